import type { DenseColumn, SparseColumn, VectorColumn } from "../frame/column.ts";
import { slotStatistics } from "./slot-statistics.ts";

/** Centring this many rows at a time keeps the copy small enough for the processor's cache. */
const BLOCK_ROWS = 256;

function addDenseProducts({ length, size, slots }: DenseColumn, mean: Float64Array, sums: Float64Array): void {
  const block = new Float64Array(size * BLOCK_ROWS);
  for (let start = 0; start < length; start += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, length - start);
    for (let i = 0; i < size; i++) {
      for (let row = 0; row < rows; row++) block[i * rows + row] = slots[i][start + row] - mean[i];
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let row = 0; row < rows; row++) sum += block[i * rows + row] * block[j * rows + row];
        sums[i * size + j] += sum;
      }
    }
  }
}

function addSparseProducts(
  { length, size, offsets, indices, values }: SparseColumn,
  mean: Float64Array,
  sums: Float64Array,
): void {
  // A slot that is stored in every row may lie far from 0, where taking the mean off afterwards would lose digits.
  const stored = new Int32Array(size);
  for (const slot of indices) stored[slot]++;
  const origins = mean.map((centre, slot) => (stored[slot] === length ? centre : 0));
  for (let row = 0; row < length; row++) {
    for (let i = offsets[row]; i < offsets[row + 1]; i++) {
      const value = values[i] - origins[indices[i]];
      for (let j = offsets[row]; j <= i; j++)
        sums[indices[i] * size + indices[j]] += value * (values[j] - origins[indices[j]]);
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) sums[i * size + j] -= length * (mean[i] - origins[i]) * (mean[j] - origins[j]);
  }
}

/** The unbiased covariance of the slots, `size` × `size`. There must be two rows or more. */
export function covariance(column: VectorColumn): Float64Array {
  const { length, size } = column;
  const { mean } = slotStatistics(column);
  const cells = new Float64Array(size * size);
  if (column.kind === "dense") addDenseProducts(column, mean, cells);
  else addSparseProducts(column, mean, cells);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      cells[i * size + j] /= length - 1;
      cells[j * size + i] = cells[i * size + j];
    }
  }
  return cells;
}
