// What the options `replace` and `dropMissing` do to rows that have been read.
import type { Column, StringColumn } from "../frame/column.ts";
import { rowsWhere, takeColumn } from "../frame/take.ts";
import type { Batch } from "./batch.ts";
import type { DataOptions } from "./options.ts";
import { recoded } from "./typing/convert.ts";

/** Words for a missing value in any column. "None" and "-" count only among numbers, as they may well be classes. */
const NO_VALUE = /^(?:|n\/?a|#n\/a|<na>|-?nan|null|\\n|\?|[+-]?inf(?:inity)?)$/i;

export const isNoValue = (text: string): boolean => NO_VALUE.test(text.trim());

/** Whether a row has no usable value. Words such as NA count, unless `missing` lists the words for a missing value. */
export function missingTest(column: Column, { missing }: DataOptions): (row: number) => boolean {
  if (column.kind === "number") return (row) => !Number.isFinite(column.values[row]);
  if (column.kind !== "string") return (row) => column.nulls?.[row] === 1;
  const isMissing = column.dictionary.map((text) => (missing ? text.trim() === "" : isNoValue(text)));
  return (row) => column.codes[row] < 0 || isMissing[column.codes[row]];
}

const respelt = (column: StringColumn, spellings: Readonly<Record<string, string>>) =>
  recoded(
    column,
    column.dictionary.map((text) => (Object.hasOwn(spellings, text) ? spellings[text] : text)),
  );

/** A column that the batch lacks is null in all its rows, so the caller leaves out the names that are not being read. */
export function cleanRows(batch: Batch, options: DataOptions, required: readonly string[]): Batch {
  const columns = new Map(batch.columns);
  for (const [name, spellings] of Object.entries(options.replace ?? {})) {
    const column = columns.get(name);
    if (column?.kind === "string") columns.set(name, respelt(column, spellings));
  }
  if (required.length === 0) return { ...batch, columns };
  const tests = required.map((name) => {
    const column = columns.get(name);
    return column ? missingTest(column, options) : () => true;
  });
  const rows = rowsWhere(batch.numRows, (row) => !tests.some((isMissing) => isMissing(row)));
  if (rows.length < batch.numRows) for (const [name, column] of columns) columns.set(name, takeColumn(column, rows));
  return { ...batch, numRows: rows.length, columns };
}
