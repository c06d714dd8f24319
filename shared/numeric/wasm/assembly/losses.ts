// The linear models' losses and their gradients. Each loss runs in several short passes, since a processor overlaps the
// turns of a short loop better than a long one's.
import { exp, log1p, ones } from "./exp-log";
import { addTo, bytes, pairAt, plusProduct, total } from "./lanes";

/** A value is below the number of classes, so this many of them have a finite product. */
const JOINED_PAIRS = 32;

function weightedLog1p(values: usize, weights: usize, rows: i32): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0, end = bytes(rows); at < end; at += 16) {
    sum = plusProduct(sum, pairAt(weights + at), log1p(pairAt(values + at)));
  }
  return total(sum);
}

/**
 * Sums log(1 + value) where every weight is 1 or 0, with one logarithm for many rows: (1 + a)(1 + b) = 1 + a(1 + b) +
 * b.
 */
function summedLog1p(values: usize, weights: usize, rows: i32): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0, end = bytes(rows); at < end; ) {
    let joined = f64x2.splat(0);
    for (const stop = min(at + 16 * JOINED_PAIRS, end); at < stop; at += 16) {
      const value = f64x2.mul(pairAt(weights + at), pairAt(values + at));
      joined = plusProduct(value, joined, f64x2.add(ones(), value));
    }
    sum = f64x2.add(sum, log1p(joined));
  }
  return total(sum);
}

function totalLog1p(values: usize, weights: usize, rows: i32, weighted: bool): f64 {
  return weighted ? weightedLog1p(values, weights, rows) : summedLog1p(values, weights, rows);
}

function exponentiate(values: usize, count: i32): void {
  for (let at = values, end = values + bytes(count); at < end; at += 16) v128.store(at, inline.always(exp(pairAt(at))));
}

export function logisticLoss(
  scores: usize,
  labels: usize,
  weights: usize,
  weighted: bool,
  spare: usize,
  rows: i32,
): f64 {
  const end = bytes(rows);
  const zero = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const score = pairAt(scores + at);
    v128.store(spare + at, f64x2.pmin(score, f64x2.sub(zero, score)));
  }
  exponentiate(spare, rows);
  let linearPart = zero;
  for (let at: usize = 0; at < end; at += 16) {
    const score = pairAt(scores + at);
    const weight = pairAt(weights + at);
    const odds = pairAt(spare + at);
    const positive = f64x2.gt(score, zero);
    // The error of the hard prediction, and the probability of the class that was not predicted.
    const miss = f64x2.sub(v128.and(ones(), positive), pairAt(labels + at));
    const doubt = f64x2.div(odds, f64x2.add(ones(), odds));
    linearPart = plusProduct(linearPart, weight, f64x2.mul(miss, score));
    v128.store(scores + at, f64x2.mul(weight, f64x2.add(miss, v128.xor(doubt, i64x2.shl(positive, 63)))));
  }
  return total(linearPart) + totalLog1p(spare, weights, rows, weighted);
}

function labelOffset(labels: usize, row: i32): usize {
  return bytes(i32(load<f64>(labels + bytes(row))));
}

function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

export function softmaxLoss(
  scores: usize,
  labels: usize,
  weights: usize,
  weighted: bool,
  spare: usize,
  rows: i32,
  width: i32,
): f64 {
  const step = bytes(width);
  let linearPart: f64 = 0;
  for (let row = 0, start = scores; row < rows; row++, start += step) {
    let largest = pairAt(start);
    for (let at = start + 16; at < start + step; at += 16) largest = f64x2.pmax(largest, pairAt(at));
    largest = f64x2.pmax(largest, swapped(largest));
    const shortfall = f64x2.extract_lane(largest, 0) - load<f64>(start + labelOffset(labels, row));
    linearPart += load<f64>(weights + bytes(row)) * shortfall;
    for (let at = start; at < start + step; at += 16) v128.store(at, f64x2.sub(pairAt(at), largest));
  }
  exponentiate(scores, rows * width);
  for (let row = 0, start = scores; row < rows; row++, start += step) {
    let sums = pairAt(start);
    for (let at = start + 16; at < start + step; at += 16) sums = f64x2.add(sums, pairAt(at));
    const sum = total(sums);
    const weight = load<f64>(weights + bytes(row));
    const share = f64x2.splat(weight / sum);
    for (let at = start; at < start + step; at += 16) v128.store(at, f64x2.mul(pairAt(at), share));
    addTo(start + labelOffset(labels, row), -weight);
    store<f64>(spare + bytes(row), sum - 1);
  }
  return linearPart + totalLog1p(spare, weights, rows, weighted);
}
