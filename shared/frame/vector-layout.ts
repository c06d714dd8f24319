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

/** Adds 1 to the count of each row that is not 0 in this slot, and returns how many those are. */
export function countSlot(slot: Float64Array, counts: Int32Array): number {
  let total = 0;
  for (let row = 0; row < slot.length; row++) {
    if (slot[row] === 0) continue;
    counts[row]++;
    total++;
  }
  return total;
}

/** Adds each row's number of entries to its count. */
export function countBlock({ length, offsets }: SparseColumn, counts: Int32Array): void {
  for (let row = 0; row < length; row++) counts[row] += offsets[row + 1] - offsets[row];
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

/** A sparse column turned around: slot `j` has the entries from `starts[j]` up to `starts[j + 1]`, by ascending row. */
export function bySlot({ length, size, offsets, indices, values: byRow }: SparseColumn, { dropZeros = false } = {}) {
  const starts = new Int32Array(size + 1);
  for (let at = 0; at < offsets[length]; at++) if (byRow[at] !== 0 || !dropZeros) starts[indices[at] + 1]++;
  for (let slot = 0; slot < size; slot++) starts[slot + 1] += starts[slot];
  const [rows, values, next] = [new Int32Array(starts[size]), new Float64Array(starts[size]), starts.slice()];
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      if (byRow[at] === 0 && dropZeros) continue;
      rows[next[indices[at]]] = row;
      values[next[indices[at]]++] = byRow[at];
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
