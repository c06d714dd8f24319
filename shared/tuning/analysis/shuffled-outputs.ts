// What a model makes of held-out rows when some of their columns are shuffled.
import { sumOf } from "../../base/arrays.ts";
import type { Column } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { rowsWhere, takeColumn } from "../../frame/take.ts";
import type { Transformer } from "../../pipeline/stage.ts";

/** The most cells that one call of the model is given. */
const MAX_STACKED_CELLS = 2 ** 20;

/** A model, and rows that it was not fitted on. */
export interface HeldOut {
  readonly model: Transformer;
  readonly rows: DataFrame;
}

/** Each row takes its values in `columns` from the row that `donors` gives for it. */
export interface Shuffle {
  readonly columns: readonly string[];
  readonly donors: Int32Array;
}

export function shuffledOutput({ model, rows }: HeldOut, { columns, donors }: Shuffle): DataFrame {
  const isShuffled = new Set(columns);
  const columnOf = (name: string) => (isShuffled.has(name) ? takeColumn(rows.column(name), donors) : rows.column(name));
  return model.transform(DataFrame.fromColumns(rows.columns.map((name) => [name, columnOf(name)] as const)));
}

/** Whether two rows surely hold the same value. Vectors and lists count as different, which only costs a prediction. */
function areEqual(column: Column, row: number, other: number): boolean {
  if (column.nulls?.[row] || column.nulls?.[other]) return column.nulls[row] === column.nulls[other];
  if (column.kind === "string") return column.codes[row] === column.codes[other];
  return (column.kind === "number" || column.kind === "boolean") && column.values[row] === column.values[other];
}

function changedRows(rows: DataFrame, { columns, donors }: Shuffle): Int32Array {
  const shuffled = columns.map((name) => rows.column(name));
  return rowsWhere(rows.numRows, (row) => !shuffled.every((column) => areEqual(column, row, donors[row])));
}

/** One call of the model on the rows as they are, followed by those that each shuffle changes. */
function stackedOutputs(heldOut: HeldOut, shuffles: readonly Shuffle[], wanted: ReadonlySet<unknown>): DataFrame[] {
  const { model, rows } = heldOut;
  const unchanged = new Int32Array(rows.numRows).map((_, row) => row);
  const changes = shuffles.map((shuffle) => changedRows(rows, shuffle));
  const owners = new Int32Array(rows.numRows + sumOf(changes.map(({ length }) => length)));
  owners.set(unchanged);
  let next = rows.numRows;
  const placesByShuffle = changes.map((changed) => {
    const places = unchanged.slice();
    for (const row of changed) {
      places[row] = next;
      owners[next++] = row;
    }
    return places;
  });
  const sources = new Map<string, Int32Array>();
  for (const [at, { columns, donors }] of shuffles.entries()) {
    for (const name of columns) {
      const source = sources.get(name) ?? owners.slice();
      for (const row of changes[at]) source[placesByShuffle[at][row]] = donors[row];
      sources.set(name, source);
    }
  }
  const stack = rows.columns.map((name) => [name, takeColumn(rows.column(name), sources.get(name) ?? owners)] as const);
  const output = model.transform(DataFrame.fromColumns(stack));
  if (output.numRows !== owners.length) return shuffles.map((shuffle) => shuffledOutput(heldOut, shuffle));
  const narrow = output.select(output.columns.filter((name) => wanted.has(name) || !rows.schema.has(name)));
  return placesByShuffle.map((places) => narrow.takeRows(places));
}

/**
 * The same outputs as `shuffledOutput` gives, for a model that answers each row by itself, in far fewer calls and rows.
 * Of the input columns, they may hold only those that are `wanted`.
 */
export function* shuffledOutputs(
  heldOut: HeldOut,
  shuffles: readonly Shuffle[],
  wanted: ReadonlySet<unknown>,
): Iterable<DataFrame> {
  const { rows } = heldOut;
  const widthOf = (column: Column) =>
    column.kind === "dense" ? column.size : "offsets" in column ? column.offsets[column.length] / column.length : 1;
  // Stages make many numbers of one text or category, so even a narrow table counts as this wide.
  const width = Math.max(sumOf(rows.columns.map((name) => widthOf(rows.column(name)))), 64);
  const step = Math.floor(MAX_STACKED_CELLS / width / rows.numRows);
  if (step < 3) for (const shuffle of shuffles) yield shuffledOutput(heldOut, shuffle);
  else
    for (let start = 0; start < shuffles.length; start += step)
      yield* stackedOutputs(heldOut, shuffles.slice(start, start + step), wanted);
}
