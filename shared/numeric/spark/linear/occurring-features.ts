// Drops the features that are 0 in every row before a linear fit, and puts their coefficients back after it.
import { denseColumn, derive, type SparseColumn, type VectorColumn } from "../../../frame/column.ts";

/** A column less the slots that are 0 in every row. Those get the coefficient 0, and a fit spends nothing on them. */
export interface OccurringFeatures {
  readonly column: VectorColumn;
  /** Where each of its slots lies in the whole column. */
  readonly slots: Int32Array;
  readonly fullSize: number;
}

function distinct(indices: Int32Array, size: number): Int32Array {
  const seen = new Uint8Array(size);
  const found = new Int32Array(Math.min(size, indices.length));
  let count = 0;
  for (let at = 0; at < indices.length; at++) {
    if (seen[indices[at]] === 0) found[count++] = indices[at];
    seen[indices[at]] = 1;
  }
  return found.slice(0, count).sort();
}

function renumbered(indices: Int32Array, slots: Int32Array, size: number): Int32Array {
  const places = new Int32Array(size);
  for (let place = 0; place < slots.length; place++) places[slots[place]] = place;
  const compact = new Int32Array(indices.length);
  for (let at = 0; at < indices.length; at++) compact[at] = places[indices[at]];
  return compact;
}

function ofSparse(whole: SparseColumn): OccurringFeatures {
  const slots = distinct(whole.indices, whole.size);
  const indices = slots.length === whole.size ? whole.indices : renumbered(whole.indices, slots, whole.size);
  return { column: { ...whole, size: slots.length, indices, metadata: undefined }, slots, fullSize: whole.size };
}

export const occurringFeatures = (whole: VectorColumn): OccurringFeatures =>
  derive(whole, "occurringFeatures", () => {
    if (whole.kind === "sparse") return ofSparse(whole);
    const slots = Int32Array.from(whole.slots.keys()).filter((slot) => whole.slots[slot].some((value) => value !== 0));
    const kept = Array.from(slots, (slot) => whole.slots[slot]);
    return { column: denseColumn(whole.length, kept), slots, fullSize: whole.size };
  });

/** Puts a value for each occurring slot, `stride` apart in `values`, in its place among zeros. */
export function spreadOut(
  { slots, fullSize }: OccurringFeatures,
  values: Float64Array,
  stride = 1,
  whole: Float64Array = new Float64Array(fullSize),
): Float64Array {
  for (let place = 0; place < slots.length; place++) whole[slots[place]] = values[place * stride];
  return whole;
}
