// Builds the lists of ratings by user and by item, over which ALS alternates.
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import { finiteNumbers } from "../../../frame/checked.ts";
import { type Column, derive } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { groupRows, placesAmong, readIds } from "./ids.ts";

/** The ratings by user, or by item. Those of `ids[i]` lie from `offsets[i]` up to `offsets[i + 1]`. */
export interface RatingLists {
  /** The ids, in ascending order. */
  readonly ids: Int32Array;
  readonly offsets: Int32Array;
  /** Each rating's place among the ids of the other side. */
  readonly others: Int32Array;
  readonly ratings: Float32Array;
}

export interface Ratings {
  readonly byUser: RatingLists;
  readonly byItem: RatingLists;
}

interface RatingColumns {
  readonly userCol: string;
  readonly itemCol: string;
  readonly ratingCol: string;
}

/** What was last listed with a column of users, and from which other columns. */
interface Listed {
  items?: Column;
  values?: Column;
  ratings?: Ratings;
}

function ratingValues(data: DataFrame, name: string): Float32Array {
  if (!name) return new Float32Array(data.numRows).fill(1);
  const values = new Float32Array(finiteNumbers(data, name).values);
  if (values.every(Number.isFinite)) return values;
  throw new InputError(`column ${quote(name)} holds a rating too large for a 32-bit float. Scale the ratings down.`);
}

function listRatings(data: DataFrame, { userCol, itemCol, ratingCol }: RatingColumns): Ratings {
  const values = ratingValues(data, ratingCol);
  const [users, items] = [userCol, itemCol].map((name) => {
    const column = readIds(data, name);
    const ids = column.ids.toSorted();
    return { ids, places: placesAmong(ids, column) };
  });
  const listsOf = ({ ids, places }: typeof users, other: typeof users): RatingLists => {
    const { offsets, rows } = groupRows(places, ids.length);
    const ratings = new Float32Array(rows.length);
    for (let at = 0; at < rows.length; at++) ratings[at] = values[rows[at]];
    return { ids, offsets, others: rows.map((row) => other.places[row]), ratings };
  };
  return { byUser: listsOf(users, items), byItem: listsOf(items, users) };
}

/** Reads the ratings, once for all the candidates on a fold. */
export function readRatings(data: DataFrame, names: RatingColumns): Ratings {
  const items = data.column(names.itemCol);
  const values = names.ratingCol ? data.column(names.ratingCol) : undefined;
  const latest = derive(data.column(names.userCol), "ratings", (): Listed => ({}));
  if (latest.ratings && latest.items === items && latest.values === values) return latest.ratings;
  return Object.assign(latest, { items, values, ratings: listRatings(data, names) }).ratings;
}
