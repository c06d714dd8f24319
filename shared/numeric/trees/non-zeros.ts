import type { DenseColumn, SparseColumn, VectorColumn } from "../../frame/column.ts";

/** One feature's values other than 0, and their rows in ascending order. */
export interface NonZeros {
  readonly slot: number;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

function* ofDense({ length, slots }: DenseColumn): Generator<NonZeros> {
  const [rows, values] = [new Int32Array(length), new Float64Array(length)];
  let everyRow: Int32Array | undefined;
  for (const [slot, all] of slots.entries()) {
    const count = gather(all, rows, values);
    if (count === length) {
      everyRow ??= rows.slice();
      yield { slot, rows: everyRow, values: all };
    } else if (count > 0) yield { slot, rows: rows.slice(0, count), values: values.subarray(0, count) };
  }
}

function gather(all: Float64Array, rows: Int32Array, values: Float64Array): number {
  let count = 0;
  for (let row = 0; row < all.length; row++) {
    if (all[row] === 0) continue;
    rows[count] = row;
    values[count++] = all[row];
  }
  return count;
}

function transpose({ length, size, offsets, indices, values: byRow }: SparseColumn) {
  const starts = new Int32Array(size + 1);
  for (let at = 0; at < byRow.length; at++) if (byRow[at] !== 0) starts[indices[at] + 1]++;
  for (let slot = 0; slot < size; slot++) starts[slot + 1] += starts[slot];
  const [rows, values, next] = [new Int32Array(starts[size]), new Float64Array(starts[size]), starts.slice()];
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      if (byRow[at] === 0) continue;
      rows[next[indices[at]]] = row;
      values[next[indices[at]]++] = byRow[at];
    }
  }
  return { starts, rows, values };
}

function* ofSparse(column: SparseColumn): Generator<NonZeros> {
  const { starts, rows, values } = transpose(column);
  for (let slot = 0; slot < column.size; slot++) {
    const [start, end] = [starts[slot], starts[slot + 1]];
    if (end > start) yield { slot, rows: rows.subarray(start, end), values: values.subarray(start, end) };
  }
}

/** Goes through the features that are not all 0, alike for both layouts. `values` lasts only until the next step. */
export const nonZerosByFeature = (column: VectorColumn): Iterable<NonZeros> =>
  column.kind === "dense" ? ofDense(column) : ofSparse(column);
