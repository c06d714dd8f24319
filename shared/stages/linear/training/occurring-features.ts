import { denseColumn, derive, type SparseColumn, type VectorColumn } from "../../../frame/column.ts";

/** A column less the slots that are 0 in every row. Those get the coefficient 0, and a fit spends nothing on them. */
export interface OccurringFeatures {
  readonly column: VectorColumn;
  /** Where each of its slots lies in the whole column. */
  readonly slots: Int32Array;
  readonly wholeSize: number;
}

function ofSparse(whole: SparseColumn): OccurringFeatures {
  const { size, indices } = whole;
  const places = new Int32Array(size);
  const found: number[] = [];
  for (let at = 0; at < indices.length; at++) if (places[indices[at]]++ === 0) found.push(indices[at]);
  const slots = Int32Array.from(found).sort();
  if (slots.length === size) return { column: whole, slots, wholeSize: size };
  for (let place = 0; place < slots.length; place++) places[slots[place]] = place;
  const renumbered = new Int32Array(indices.length);
  for (let at = 0; at < indices.length; at++) renumbered[at] = places[indices[at]];
  return { column: { ...whole, size: slots.length, indices: renumbered, metadata: undefined }, slots, wholeSize: size };
}

export const occurringFeatures = (whole: VectorColumn): OccurringFeatures =>
  derive(whole, "occurringFeatures", () => {
    if (whole.kind === "sparse") return ofSparse(whole);
    const slots = Int32Array.from(whole.slots.keys()).filter((slot) => whole.slots[slot].some((value) => value !== 0));
    const kept = Array.from(slots, (slot) => whole.slots[slot]);
    return { column: denseColumn(whole.length, kept), slots, wholeSize: whole.size };
  });

/** Values of the occurring slots, in their places among zeros. */
export function spreadOut({ slots, wholeSize }: OccurringFeatures, values: Float64Array): Float64Array {
  const whole = new Float64Array(wholeSize);
  for (let place = 0; place < slots.length; place++) whole[slots[place]] = values[place];
  return whole;
}
