import { derive, type SparseColumn, type VectorColumn } from "../frame/column.ts";

/** Of each slot of a vector column, counting the zeros that a sparse one leaves out. */
export interface SlotStatistics {
  readonly mean: Float64Array;
  /** The unbiased estimate. It is exactly 0 for a constant slot. */
  readonly variance: Float64Array;
  /** These two pass over NaN, and are NaN only for a slot that holds nothing else. */
  readonly min: Float64Array;
  readonly max: Float64Array;
}

/** A sparse column turned around: slot `j` has the entries from `starts[j]` up to `starts[j + 1]`, by ascending row. */
function bySlot(column: SparseColumn): { starts: Int32Array; rows: Int32Array; values: Float64Array } {
  const { length, size, offsets, indices } = column;
  const starts = new Int32Array(size + 1);
  for (let at = 0; at < offsets[length]; at++) starts[indices[at] + 1]++;
  for (let slot = 0; slot < size; slot++) starts[slot + 1] += starts[slot];
  const next = starts.slice(0, size);
  const [rows, values] = [new Int32Array(offsets[length]), new Float64Array(offsets[length])];
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      rows[next[indices[at]]] = row;
      values[next[indices[at]]++] = column.values[at];
    }
  }
  return { starts, rows, values };
}

/** Visits each slot's stored values. `rows` says where they lie in a sparse column; the other rows hold 0. */
export function forEachSlot(
  column: VectorColumn,
  visit: (slot: number, values: Float64Array, rows?: Int32Array) => void,
): void {
  if (column.kind === "dense") {
    for (const [slot, values] of column.slots.entries()) visit(slot, values);
    return;
  }
  const { starts, rows, values } = bySlot(column);
  const [noValues, noRows] = [new Float64Array(), new Int32Array()];
  for (let slot = 0; slot < column.size; slot++) {
    const [start, end] = [starts[slot], starts[slot + 1]];
    if (start === end) visit(slot, noValues, noRows);
    else visit(slot, values.subarray(start, end), rows.subarray(start, end));
  }
}

function measure(column: VectorColumn): SlotStatistics {
  const { length, size } = column;
  const [mean, variance, min, max] = Array.from({ length: 4 }, () => new Float64Array(size));
  forEachSlot(column, (slot, values) => {
    const zeros = length - values.length;
    let sum = 0;
    let least = zeros > 0 ? 0 : Infinity;
    let most = zeros > 0 ? 0 : -Infinity;
    for (let at = 0; at < values.length; at++) {
      sum += values[at];
      if (values[at] < least) least = values[at];
      if (values[at] > most) most = values[at];
    }
    // A sum's rounding must not give a constant slot a spread, which a scaler would blow up.
    const centre = least === most && !Number.isNaN(sum) ? least : sum / length;
    let squares = zeros * centre * centre;
    for (let at = 0; at < values.length; at++) squares += (values[at] - centre) * (values[at] - centre);
    mean[slot] = centre;
    variance[slot] = length > 1 ? squares / (length - 1) : 0;
    min[slot] = least <= most ? least : Number.NaN;
    max[slot] = least <= most ? most : Number.NaN;
  });
  return { mean, variance, min, max };
}

/** Computed once for each column, so the arrays are shared: do not change them. */
export const slotStatistics = (column: VectorColumn): SlotStatistics =>
  derive(column, "slotStatistics", () => measure(column));
