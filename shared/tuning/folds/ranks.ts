import { countBelow } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { LABEL_TYPES } from "../../frame/classes.ts";
import type { BooleanColumn, NumberColumn, StringColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { compareStrings } from "../../frame/row-order.ts";
import { instantOf } from "../../io/typing/dates.ts";

/** A column's distinct values in ascending order, and each row's place among them. */
export interface Ranks {
  readonly ofRow: Int32Array;
  readonly values: ArrayLike<number | string | boolean>;
}

export function rankNumbers(numbers: ArrayLike<number>): { ofRow: Int32Array; values: Float64Array } {
  const values = Float64Array.from(numbers)
    .sort()
    .filter((value, at, sorted) => at === 0 || value !== sorted[at - 1]);
  const ofRow = new Int32Array(numbers.length);
  for (let row = 0; row < ofRow.length; row++) ofRow[row] = countBelow(values, numbers[row]);
  return { ofRow, values };
}

function completeColumn(data: DataFrame, name: string, role: string) {
  const column = data.column(name, LABEL_TYPES) as NumberColumn | StringColumn | BooleanColumn;
  const row = column.kind === "number" ? column.values.findIndex(Number.isNaN) : (column.nulls?.indexOf(1) ?? -1);
  if (row >= 0)
    throw new InputError(`the ${role} column ${quote(name)} has no value in row ${row + 1}. Fill it or drop the row.`);
  return column;
}

/** `role` says what the column is for, in errors. */
export function rankColumn(data: DataFrame, name: string, role: string): Ranks {
  const column = completeColumn(data, name, role);
  if (column.kind === "number") return rankNumbers(column.values);
  if (column.kind === "boolean") return { ofRow: Int32Array.from(column.values), values: [false, true] };
  const { codes, dictionary } = column;
  const used = [...new Set(codes)].sort((a, b) => compareStrings(dictionary[a], dictionary[b]));
  const rankOfCode = new Int32Array(dictionary.length);
  for (const [rank, code] of used.entries()) rankOfCode[code] = rank;
  return { ofRow: codes.map((code) => rankOfCode[code]), values: used.map((code) => dictionary[code]) };
}

export function rankTimes(data: DataFrame, name: string): Ranks {
  const column = completeColumn(data, name, "time");
  if (column.kind !== "string") return rankNumbers(column.values);
  const instants = column.dictionary.map(instantOf);
  const times = Float64Array.from(column.codes, (code) => instants[code]);
  const row = times.findIndex(Number.isNaN);
  if (row < 0) return rankNumbers(times);
  throw new InputError(
    `the time column ${quote(name)} holds ${quote(column.dictionary[column.codes[row]])} in row ${row + 1}. Use numbers, or dates such as 2024-03-31.`,
  );
}

/** The rows by ascending rank; `rows` gives the order among equals. `starts[r]` is where rank `r` begins. */
export function sortByRank(
  { ofRow, values }: Ranks,
  rows: Iterable<number> = ofRow.keys(),
): { order: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(values.length + 1);
  for (const rank of ofRow) starts[rank + 1]++;
  for (let rank = 0; rank < values.length; rank++) starts[rank + 1] += starts[rank];
  const next = starts.slice();
  const order = new Int32Array(ofRow.length);
  for (const row of rows) order[next[ofRow[row]]++] = row;
  return { order, starts };
}
