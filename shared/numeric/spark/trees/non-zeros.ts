// Reads a features column one feature at a time, as its values other than 0.
import type { DenseColumn, SparseColumn, VectorColumn } from "../../../frame/column.ts";
import { bySlot } from "../../../frame/vector-layout.ts";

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

function* ofSparse(column: SparseColumn): Generator<NonZeros> {
  const { starts, rows, values } = bySlot(column, { dropZeros: true });
  for (let slot = 0; slot < column.size; slot++) {
    const [start, end] = [starts[slot], starts[slot + 1]];
    if (end > start) yield { slot, rows: rows.subarray(start, end), values: values.subarray(start, end) };
  }
}

/** Goes through the features that are not all 0, alike for both layouts. `values` lasts only until the next step. */
export const nonZerosByFeature = (column: VectorColumn): Iterable<NonZeros> =>
  column.kind === "dense" ? ofDense(column) : ofSparse(column);
