// Finds a weighted quantile, which is a leaf's value under the absolute and quantile losses.

function swap(array: Float64Array, a: number, b: number): void {
  const held = array[a];
  array[a] = array[b];
  array[b] = held;
}

/**
 * The value below which `share` of the weight lies, or the middle of the two values between which it does. Found by
 * quickselect, which reorders both arrays.
 */
export function weightedQuantile(values: Float64Array, weights: Float64Array | undefined, share: number): number {
  const weightOf = (from: number, to: number) => {
    if (!weights) return to - from;
    let sum = 0;
    for (let at = from; at < to; at++) sum += weights[at];
    return sum;
  };
  let wanted = share * weightOf(0, values.length);
  let [start, end] = [0, values.length];
  for (;;) {
    const [first, middle, last] = [values[start], values[(start + end) >> 1], values[end - 1]];
    const pivot = Math.max(Math.min(first, middle), Math.min(Math.max(first, middle), last));
    // Those from `low` up to `high` end up equal to the pivot.
    let [low, high] = [start, end];
    for (let at = start; at < high; ) {
      const value = values[at];
      const other = value < pivot ? low++ : value > pivot ? --high : at;
      swap(values, at, other);
      if (weights) swap(weights, at, other);
      if (!(value > pivot)) at++;
    }
    const below = weightOf(start, low);
    const through = below + weightOf(low, high);
    if (wanted <= below && low > start) end = low;
    else if (wanted > through && high < end) [start, wanted] = [high, wanted - through];
    else if (wanted !== through || high === values.length) return pivot;
    else return pivot / 2 + values.subarray(high).reduce((least, value) => Math.min(least, value)) / 2;
  }
}
