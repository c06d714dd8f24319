// Finds the header among the first rows of a CSV file or a sheet.
import { InputError } from "../../errors.ts";
import { counted, quote } from "../../wording.ts";
import type { ReadContext } from "../block.ts";
import { checkHeader } from "../names.ts";
import { numberKind } from "../typing/numbers.ts";

export interface SampleRow {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Header {
  readonly names: readonly string[];
  /** The line of the header. The data begins below it. */
  readonly line: number;
}

/** How many rows are looked at to find the delimiter and the header. */
export const SAMPLE_ROWS = 100;

export const countFilled = ({ cells }: SampleRow): number => cells.filter((cell) => cell.trim() !== "").length;

/** The commonest value; of several, the largest. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || b - a)[0]?.[0] ?? 0;
}

const isNumber = (cell: string) => numberKind(cell.trim()) !== undefined;

/** Titles and remarks fill few of the table's columns, even where a spreadsheet pads them to its width. */
function firstTableRow(rows: readonly SampleRow[]): SampleRow {
  const width = commonest(rows.map(({ cells }) => cells.length));
  const filled = commonest(rows.map(countFilled));
  const isTitle = (row: SampleRow, at: number) => {
    const count = countFilled(row);
    const below = rows[at + 1];
    if (!below) return false;
    if (row.cells[0].startsWith("#") && row.cells.length !== width) return true;
    if (count * 2 > filled && row.cells.length >= width - 1 && count > 1) return false;
    if (count >= filled && row.cells.length >= width) return false;
    // A sparse row with data right below it is a header that leaves columns unnamed, or a damaged one.
    return rows.slice(at + 1).some((later) => countFilled(later) > count && isHeading(later));
  };
  return rows.find((row, at) => !isTitle(row, at)) ?? rows[0];
}

const isHeading = ({ cells }: SampleRow) => cells.filter(isNumber).length * 2 < countFilled({ line: 0, cells });

/** Fractions are no names, and nor are numbers that repeat. Others may be: years, or pandas' 0, 1, 2. */
function looksLikeData({ cells }: SampleRow): boolean {
  const numbers = cells.filter(isNumber);
  return (
    numbers.length * 2 >= cells.length &&
    (numbers.some((cell) => /[.,]/.test(cell)) || new Set(numbers).size < numbers.length)
  );
}

/** Undefined if there are only blank rows. */
export function findHeader(
  sample: readonly SampleRow[],
  context: ReadContext,
  place: (line: number) => string,
): Header | undefined {
  const { header } = context.options;
  const rows = sample.filter(countFilled);
  if (rows.length === 0) return undefined;
  if (header === false) return { names: rows[0].cells.map(() => ""), line: rows[0].line - 1 };
  const row = header === undefined ? firstTableRow(rows) : rows.find(({ line }) => header === true || line === header);
  if (!row) throw new InputError(`${place(Number(header))}: there is no header here. Correct data.header.`);
  if (header === undefined && looksLikeData(row) && context.wanted(row.cells).length % row.cells.length === 0) {
    throw new InputError(
      `${place(row.line)}: ${quote(row.cells.join(", "))} looks like data, not column names. Add a header, or set data.header to false (or to true if these are names).`,
    );
  }
  if (header === undefined && row !== rows[0]) {
    context.note(`the header is taken to be below ${counted(row.line - 1, "line")} of title (data.header)`);
  }
  checkHeader(row.cells, place(row.line));
  return { names: row.cells, line: row.line };
}
