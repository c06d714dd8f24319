import { InputError } from "../../errors.ts";
import { SparseColumnBuilder } from "../../frame/builders.ts";
import { denseColumn, type VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { quote } from "../../wording.ts";

/** The given distinct slots, in the given order, with their metadata. A dense column's arrays are shared. */
export function takeSlots(column: VectorColumn, chosen: readonly number[]): VectorColumn {
  const attributes = column.metadata?.slots;
  const metadata = attributes && { slots: chosen.map((slot) => attributes[slot]) };
  if (column.kind === "dense")
    return denseColumn(
      column.length,
      chosen.map((slot) => column.slots[slot]),
      metadata,
    );
  const { length, offsets, indices, values } = column;
  const placeOf = new Int32Array(column.size).fill(-1);
  for (const [place, slot] of chosen.entries()) placeOf[slot] = place;
  const ascending = chosen.every((slot, place) => place === 0 || slot > chosen[place - 1]);
  const taken = new SparseColumnBuilder();
  for (let row = 0; row < length; row++) {
    const entries: number[] = [];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) if (placeOf[indices[at]] >= 0) entries.push(at);
    if (!ascending) entries.sort((a, b) => placeOf[indices[a]] - placeOf[indices[b]]);
    for (const at of entries) taken.push(placeOf[indices[at]], values[at]);
    taken.endRow();
  }
  return taken.finish(chosen.length, metadata);
}

/** As `takeSlots`, on a user's column, which may be too narrow. */
export function selectSlots(data: DataFrame, name: string, chosen: readonly number[]): VectorColumn {
  const column = data.vectors(name);
  if (column.length === 0) return denseColumn(0, new Array(chosen.length).fill(new Float64Array()));
  const absent = chosen.find((slot) => slot < 0 || slot >= column.size);
  if (absent === undefined) return takeSlots(column, chosen);
  throw new InputError(
    `column ${quote(name)} holds vectors of size ${column.size}, which have no slot ${absent}. Check the stages that make it.`,
  );
}
