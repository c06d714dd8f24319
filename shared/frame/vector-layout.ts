import { SparseColumnBuilder } from "./builders.ts";
import { allocateSlots, type DenseColumn, denseColumn, type SparseColumn, type VectorColumn } from "./column.ts";

/** Copies a sparse column into `length × size` numbers; a dense one is returned as it is. */
export function toDense(column: VectorColumn): DenseColumn {
  if (column.kind === "dense") return column;
  const { length, offsets, indices, values } = column;
  const slots = allocateSlots(length, column.size);
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) slots[indices[at]][row] = values[at];
  }
  return { ...denseColumn(length, slots, column.metadata), nulls: column.nulls };
}

/** Copies a dense column without its zeros; a sparse one is returned as it is. */
export function toSparse(column: VectorColumn): SparseColumn {
  if (column.kind === "sparse") return column;
  const builder = new SparseColumnBuilder();
  for (let row = 0; row < column.length; row++) {
    for (let slot = 0; slot < column.size; slot++) {
      const value = column.slots[slot][row];
      if (value !== 0) builder.push(slot, value);
    }
    builder.endRow();
  }
  return { ...builder.finish(column.size, column.metadata), nulls: column.nulls };
}

/** Writes one row, zeros included, into the first `size` places of `into`. */
export function readRow(column: VectorColumn, row: number, into: Float64Array): Float64Array {
  if (column.kind === "dense") {
    for (let slot = 0; slot < column.size; slot++) into[slot] = column.slots[slot][row];
    return into;
  }
  into.fill(0, 0, column.size);
  for (let at = column.offsets[row]; at < column.offsets[row + 1]; at++) into[column.indices[at]] = column.values[at];
  return into;
}
