// Chooses the limits of a numeric feature's bins from a sample of its values.
import { sortValues } from "./sort";

/** How many of the last sample's values are not NaN, and how often the commonest occurs. */
export let numPresent: u32 = 0;
export let commonestCount: u32 = 0;

/** Moves the distinct values to the front, writes how often each occurs as u32, and returns their number. */
function tally(sorted: usize, count: u32, extraZeros: u32, counts: usize): u32 {
  let length: u32 = 0;
  numPresent = 0;
  commonestCount = 0;
  // Only NaN is not at most Infinity.
  for (let at: u32 = 0; at < count && load<f64>(sorted + at * 8) <= Infinity; length++) {
    const value = load<f64>(sorted + at * 8);
    const first = at++;
    while (at < count && load<f64>(sorted + at * 8) === value) at++;
    const times = at - first + (value === 0 ? extraZeros : 0);
    store<f64>(sorted + length * 8, value);
    store<u32>(counts + length * 4, times);
    numPresent += times;
    commonestCount = max(commonestCount, times);
  }
  return length;
}

function countAt(counts: usize, index: u32): f64 {
  return f64(load<u32>(counts + index * 4));
}

/** A limit between two neighbouring values: at least `low`, and below `high`. */
function between(low: f64, high: f64): f64 {
  const middle = low / 2 + high / 2;
  return middle >= low && middle < high ? middle : low;
}

/**
 * Writes each bin's highest value to `limits`, and returns the number of bins. They are of about equal size, but a heavy
 * value, which fills a bin, gets one to itself. The sample has `numZeros` more values of 0 than are given. It is
 * overwritten, and both it and `spare` need room for one value more.
 */
export function chooseLimits(
  sample: usize,
  count: u32,
  numZeros: u32,
  spare: usize,
  maxBin: u32,
  minDataInBin: f64,
  limits: usize,
): u32 {
  store<f64>(sample + count * 8, 0);
  const listed = count + u32(numZeros > 0);
  sortValues(sample, listed, spare);
  const counts = spare;
  const numDistinct = tally(sample, listed, numZeros - u32(numZeros > 0), counts);

  const allFit = numDistinct <= maxBin;
  const heavy = allFit ? Infinity : max(f64(numPresent) / maxBin, minDataInBin);
  // What the values that are not heavy have to share.
  let rowsLeft = f64(numPresent);
  let binsLeft = f64(maxBin);
  for (let at: u32 = 0; commonestCount >= heavy && at < numDistinct; at++) {
    if (countAt(counts, at) < heavy) continue;
    rowsLeft -= countAt(counts, at);
    binsLeft--;
  }

  let numLimits: u32 = 0;
  let inBin: f64 = 0;
  for (let at: u32 = 0; at + 1 < numDistinct && numLimits < maxBin - 1; at++) {
    const times = countAt(counts, at);
    inBin += times;
    const target = allFit ? minDataInBin : max(rowsLeft / max(binsLeft, 1), minDataInBin);
    const isHeavy = times >= heavy;
    if (!isHeavy && inBin < (countAt(counts, at + 1) >= heavy ? target / 2 : target)) continue;
    store<f64>(limits + 8 * numLimits++, between(load<f64>(sample + at * 8), load<f64>(sample + at * 8, 8)));
    rowsLeft -= isHeavy ? inBin - times : inBin;
    if (!isHeavy) binsLeft--;
    inBin = 0;
  }
  store<f64>(limits + 8 * numLimits, Infinity);
  return numLimits + 1;
}
