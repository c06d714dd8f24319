import { allocateSlots, denseColumn, type VectorColumn } from "../../frame/column.ts";
import { DenseVector, denseValues, type Vector } from "../../frame/vector.ts";
import { toDense } from "../../frame/vector-layout.ts";
import { checkExpansion } from "../size-limits.ts";

/** Multiplies each slot by its factor. Sparse stays sparse, and the metadata, which no longer holds, is dropped. */
export function scaled(column: VectorColumn, factors: Float64Array): VectorColumn {
  if (column.kind === "dense") return shiftedAndScaled(column, new Float64Array(column.size), factors, "");
  const { indices, values: given } = column;
  const values = new Float64Array(given.length);
  for (let at = 0; at < values.length; at++) values[at] = given[at] * factors[indices[at]];
  return { ...column, values, metadata: undefined };
}

/** (value - origin) × factor + base, which is dense. `remedy` tells how to avoid that if it is too large. */
export function shiftedAndScaled(
  column: VectorColumn,
  origins: Float64Array,
  factors: Float64Array,
  remedy: string,
  bases?: Float64Array,
): VectorColumn {
  const { length, size } = column;
  if (column.kind === "sparse") checkExpansion(length * size, "shifting the zeros of sparse vectors", remedy);
  const source = toDense(column).slots;
  const slots = column.kind === "sparse" ? source : allocateSlots(length, size);
  for (let slot = 0; slot < size; slot++) {
    const [from, to] = [source[slot], slots[slot]];
    const [origin, factor, base] = [origins[slot], factors[slot], bases?.[slot] ?? 0];
    for (let row = 0; row < length; row++) to[row] = (from[row] - origin) * factor + base;
  }
  return denseColumn(length, slots);
}

/** The factors that divide by each spread, and turn a slot that has none into 0. */
export const reciprocals = (spreads: DenseVector): Float64Array =>
  spreads.values.map((spread) => (spread === 0 ? 0 : 1 / spread));

/** A scaler's saved vectors, which must have one size. */
export function savedVectors(...vectors: Vector[]): DenseVector[] {
  if (vectors.some(({ size }) => size !== vectors[0].size)) throw new RangeError("its vectors differ in size");
  return vectors.map((vector) => new DenseVector(denseValues(vector)));
}
