// Turns a feature's values into the numbers of their bins.

function step(at: usize, bytes: u32, value: f64): usize {
  return at + (bytes & -u32(load<f64>(at + bytes - 8) < value));
}

/** Only NaN is not at most Infinity. */
function storeBin<Bin>(bins: usize, index: u32, bytes: u32, value: f64, missingBin: u32): void {
  store<Bin>(bins + index * sizeof<Bin>(), select<u32>(bytes >> 3, missingBin, value <= Infinity));
}

function findBins<Bin>(values: usize, count: u32, limits: usize, numLimits: u32, missingBin: u32, bins: usize): void {
  // Four binary searches side by side, as each alone would wait on its loads.
  for (let index: u32 = 0; index < count; index += 4) {
    const a = load<f64>(values + index * 8);
    const b = load<f64>(values + index * 8, 8);
    const c = load<f64>(values + index * 8, 16);
    const d = load<f64>(values + index * 8, 24);
    let atA = limits;
    let atB = limits;
    let atC = limits;
    let atD = limits;
    for (let bytes = numLimits * 4; bytes >= 8; bytes >>= 1) {
      atA = step(atA, bytes, a);
      atB = step(atB, bytes, b);
      atC = step(atC, bytes, c);
      atD = step(atD, bytes, d);
    }
    storeBin<Bin>(bins, index, atA - limits, a, missingBin);
    storeBin<Bin>(bins, index + 1, atB - limits, b, missingBin);
    storeBin<Bin>(bins, index + 2, atC - limits, c, missingBin);
    storeBin<Bin>(bins, index + 3, atD - limits, d, missingBin);
  }
}

/**
 * Writes how many of the ascending `limits` lie below each value, or `missingBin` for NaN. The limits are padded with
 * Infinity to a power of two, and `count` is rounded up to a multiple of 4.
 */
export function binValues(
  values: usize,
  count: u32,
  limits: usize,
  numLimits: u32,
  missingBin: u32,
  bins: usize,
  isWide: bool,
): void {
  if (isWide) findBins<u16>(values, count, limits, numLimits, missingBin, bins);
  else findBins<u8>(values, count, limits, numLimits, missingBin, bins);
}
