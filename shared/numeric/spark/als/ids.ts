// Reads the ids of users and items from columns, and finds their places among those that a model knows.
import { countBelow } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import { type ArrayColumn, derive, type NumberColumn, numberColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";

/** A column of users or items. */
export interface IdColumn {
  /** The distinct ids, in order of first appearance. */
  readonly ids: Int32Array;
  /** Each row's place in `ids`. */
  readonly places: Int32Array;
}

export function readIds(data: DataFrame, name: string): IdColumn {
  const column = data.numbers(name);
  return derive(column, "ids", () => {
    const placeOf = new Map<number, number>();
    const places = new Int32Array(column.length);
    for (let row = 0; row < places.length; row++) {
      const id = column.values[row] | 0;
      if (id !== column.values[row]) {
        throw new InputError(
          `column ${quote(name)} holds ${column.values[row]}, but an id is a whole number that fits in 32 bits. Index it with a StringIndexer.`,
        );
      }
      const place = placeOf.get(id);
      places[row] = place ?? placeOf.size;
      if (place === undefined) placeOf.set(id, placeOf.size);
    }
    return { ids: Int32Array.from(placeOf.keys()), places };
  });
}

/** The place of `id` among ascending ids, or -1. */
export function placeAmong(sortedIds: Int32Array, id: number): number {
  const place = countBelow(sortedIds, id);
  return sortedIds[place] === id ? place : -1;
}

/** Each row's place among ascending ids, or -1. */
export function placesAmong(sortedIds: Int32Array, { ids, places }: IdColumn): Int32Array {
  const found = ids.map((id) => placeAmong(sortedIds, id));
  return places.map((place) => found[place]);
}

/** Group `g` is the `rows` from `offsets[g]` up to `offsets[g + 1]`, in their own order. */
export function groupRows(groupOf: Int32Array, numGroups: number): { offsets: Int32Array; rows: Int32Array } {
  const offsets = new Int32Array(numGroups + 1);
  for (let row = 0; row < groupOf.length; row++) offsets[groupOf[row] + 1]++;
  for (let group = 0; group < numGroups; group++) offsets[group + 1] += offsets[group];
  const next = offsets.slice();
  const rows = new Int32Array(groupOf.length);
  for (let row = 0; row < groupOf.length; row++) rows[next[groupOf[row]]++] = row;
  return { offsets, rows };
}

export const idColumn = (ids: Int32Array): NumberColumn => ({ ...numberColumn(Float64Array.from(ids)), integer: true });

export const listColumn = (offsets: Int32Array, items: ArrayLike<number>): ArrayColumn<NumberColumn> => ({
  kind: "array",
  length: offsets.length - 1,
  offsets,
  items: numberColumn(Float64Array.from(items)),
});
