/** Adds from first to last. */
export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum;
}

/** The parts one after another, in a new array. Its bytes start their buffer, and so are aligned for any typed array. */
export function concatenated<T extends Uint8Array | Int32Array | Float32Array | Float64Array>(
  Type: new (length: number) => T,
  parts: readonly ArrayLike<number>[],
): T {
  const all = new Type(sumOf(parts.map(({ length }) => length)));
  let start = 0;
  for (const part of parts) {
    all.set(part, start);
    start += part.length;
  }
  return all;
}

export function squaredLength(values: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at] * values[at];
  return sum;
}

export function countNonZeros(values: Float64Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) count++;
  return count;
}

/** How many of the ascending `limits` lie below `value`, by binary search. Only those from `start` to `end` count. */
export function countBelow(limits: ArrayLike<number>, value: number, start = 0, end = limits.length): number {
  let low = start;
  for (let length = end - start; length > 0; length >>= 1) {
    const half = length >> 1;
    low += (length - half) & -Number(limits[low + half] < value);
  }
  return low - start;
}

/** A copy without NaN, and so without nulls, and without any further value that stands for a missing one. */
export function presentValues(values: Float64Array, missingValue = Number.NaN): Float64Array {
  const present = new Float64Array(values.length);
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row]) && values[row] !== missingValue) present[count++] = values[row];
  }
  return present.subarray(0, count);
}
