import type { BooleanColumn, NumberColumn, StringColumn } from "../frame/column.ts";

export type ScalarColumn = NumberColumn | StringColumn | BooleanColumn;

/** How many rows hold each value or, of text, each code. Missing values are not counted, and counting ends at `limit` values. */
export function countValues(column: ScalarColumn, limit = Infinity): Map<number, number> {
  const keys = column.kind === "string" ? column.codes : column.values;
  const counts = new Map<number, number>();
  for (let row = 0; row < keys.length && counts.size < limit; row++) {
    if (Number.isFinite(keys[row]) && !column.nulls?.[row]) counts.set(keys[row], (counts.get(keys[row]) ?? 0) + 1);
  }
  return counts;
}

/** How many rows hold each text of the dictionary. */
export function countCodes({ codes, dictionary }: StringColumn): Int32Array {
  const counts = new Int32Array(dictionary.length);
  for (const code of codes) if (code >= 0) counts[code]++;
  return counts;
}

/** A name's words in lower case, each between spaces: "storeID" and "store_id" both give " store id ". */
export const wordsOfName = (name: string): string =>
  ` ${name
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
    .replace(/[^\p{L}]+/gu, " ")
    .trim()
    .toLowerCase()} `;
