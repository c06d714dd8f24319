// Tells a last row of totals from a last row of data, by adding up the columns above it.
import { cellAt } from "../../frame/column.ts";
import type { ReadContext } from "../block.ts";
import { bareNumber, type DecimalMark, MARK_SHOWN, numberKind, parseNumber } from "../typing/numbers.ts";
import type { Header, TextRow } from "./table-edges.ts";

/** The end of a table. Its cells are those of the table's columns, in their order. */
export interface Foot {
  /** The last TAIL_ROWS rows, or fewer. */
  readonly rows: readonly TextRow[];
  /** The last row has a spreadsheet's formula for a sum. */
  readonly hasSumFormula?: boolean;
  place(line: number): string;
}

export const TAIL_ROWS = 10;

const LABEL = /^(?:(?:grand|sub) ?)?(?:totals?|totale|totaal|sum|summe|gesamt(?:summe)?)(?::?$| )/i;
export const SUM_FORMULA = /^=\s*(?:SUM|SUMME|SOMME|SUMA|SUBTOTAL)\(/i;
/** Without a label, fewer numbers than this could add up by chance, as 1, 2, 3 do to 6. */
const MIN_ADDENDS = 6;
const MIN_ROWS_ABOVE = 3;
const MAX_SMALL_NUMBER = 100;
/** The most by which rounded cells may miss their total, as a share of it. */
const MAX_ROUNDING = 0.005;
/** What 1.234 means is not settled yet, so sums are tried both ways. */
const MARKS: readonly DecimalMark[] = [".", ","];

/** NaN unless the cell is a finite number. */
function numberIn(cell: string, mark: DecimalMark): number {
  const text = bareNumber(cell.trim());
  const kind = numberKind(text);
  const value = kind ? parseNumber(text, MARK_SHOWN[kind] ?? mark) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** What 1 in its last digit is worth: 0.01 for 2.35. */
const lastDigitOf = (value: number) => 10 ** -(String(value).split(".")[1]?.length ?? 0);

/** The numbers of one column above the last row. */
class ColumnSum {
  sum = 0;
  /** How many of the numbers are not 0. */
  addends = 0;
  count = 0;
  largest = 0;
  signed = false;

  add(value: number): void {
    if (!Number.isNaN(value)) this.count++;
    if (!value) return;
    this.sum += value;
    this.addends++;
    this.largest = Math.max(this.largest, Math.abs(value));
    this.signed ||= value < 0;
  }

  /** Whether more rows could only take the sum further above `total`. */
  isPast(total: number): boolean {
    return !this.signed && this.addends > 0 && total < this.sum * (1 - MAX_ROUNDING);
  }

  hasMean(mean: number): boolean {
    return Math.abs(this.sum / this.count - mean) <= lastDigitOf(mean) / 2;
  }

  /** A spreadsheet adds exact values, and saves each rounded to the digits that it shows. */
  equals(total: number, mayBeRounded: boolean): boolean {
    const rounding = (lastDigitOf(total) * (1 + Math.sqrt(this.addends))) / 2;
    const slack = mayBeRounded || !Number.isInteger(total) ? Math.min(rounding, Math.abs(total) * MAX_ROUNDING) : 0;
    return Math.abs(this.sum - total) <= slack + this.largest * this.addends * 1e-12;
  }
}

/** The numbers of the last row under one decimal mark, each beside the sum of its column. */
class Sums {
  private readonly columns: { at: number; total: number; above: ColumnSum }[];

  constructor(
    last: TextRow,
    private readonly mark: DecimalMark,
  ) {
    this.columns = last.cells
      .map((cell, at) => ({ at, total: numberIn(cell, mark), above: new ColumnSum() }))
      .filter(({ total }) => !Number.isNaN(total));
  }

  addRow(cellOf: (at: number) => string): void {
    for (const { at, above } of this.columns) above.add(numberIn(cellOf(at), this.mark));
  }

  /** Whether, going by a sample of the rows, every number may be a total. Only then is the file read again to add them up. */
  mayAllMatch(): boolean {
    const unsigned = this.columns.filter(({ above }) => !above.signed && above.addends > 0);
    if (unsigned.length > 0) return !unsigned.some(({ total, above }) => above.isPast(total));
    return this.columns.filter(({ total, above }) => Math.abs(total) > above.largest).length * 2 > this.columns.length;
  }

  /**
   * How sure it is that the row holds totals. With a label such as "Total" one matching sum will do; without, all must
   * match.
   */
  evidence(labelled: boolean): "strong" | "weak" | undefined {
    const matching = this.columns.filter(({ total, above }) => above.equals(total, labelled));
    // Small numbers of both signs, such as labels of -1 and 1, often add up to one of themselves.
    const telling = matching.filter(
      ({ total, above }) =>
        above.addends > 1 && (Math.abs(total) > above.largest || (labelled && above.largest > MAX_SMALL_NUMBER)),
    );
    const addends = telling.reduce((count, { above }) => count + above.addends, 0);
    if (addends === 0 || (!labelled && matching.length < this.columns.length)) return undefined;
    if (addends >= MIN_ADDENDS) return "strong";
    // Small counts often add up by chance, and "Total" may be a brand's name, so the row's other numbers must fit too.
    const isUnlikely = telling.some(({ total }) => !Number.isInteger(total) || Math.abs(total) > MAX_SMALL_NUMBER);
    const allFit = this.columns.every((column) => matching.includes(column) || column.above.hasMean(column.total));
    return labelled && (isUnlikely || allFit) ? "strong" : "weak";
  }

  /** Whether, going by a sample of the rows, some number may be a total. A total cannot be below the sample's sum. */
  oneMayMatch(): boolean {
    return this.columns.some(
      ({ total, above }) => above.addends > 1 && total > above.largest && total >= above.sum * (1 - MAX_ROUNDING),
    );
  }
}

/** Whether a number in the last row is too small to be a total. It stops at the first, which is mostly the first column. */
function fallsShort(last: TextRow, rows: readonly TextRow[], mark: DecimalMark): boolean {
  return last.cells.some((cell, at) => {
    const total = numberIn(cell, mark);
    if (Number.isNaN(total)) return false;
    const above = new ColumnSum();
    for (const { cells } of rows) above.add(numberIn(cells[at] ?? "", mark));
    return above.isPast(total);
  });
}

async function sumsOfWholeFile(last: TextRow, context: ReadContext): Promise<Sums[]> {
  const sums = MARKS.map((mark) => new Sums(last, mark));
  const add = (cells: readonly string[]) => {
    for (const each of sums) each.addRow((at) => cells[at] ?? "");
  };
  // A row is added once the next is seen, which leaves the last one out.
  let previous: string[] = [];
  for await (const block of context.readAgain()) {
    const columns = block.names.map((_, at) => block.cells(at).text());
    for (let row = 0; row < block.numRows; row++) {
      add(previous);
      previous = columns.map((column) => String(cellAt(column, row) ?? ""));
    }
  }
  return sums;
}

/** Totals may also head a table, or stand above a mean or a footnote. Only a last row is left out, so these get a note. */
function noteOtherTotals(rows: readonly TextRow[], foot: Foot, context: ReadContext): void {
  const labelled = rows.filter(({ cells }) => cells.some((cell) => LABEL.test(cell.trim())));
  const [row] = labelled;
  if (labelled.length !== 1 || row === rows.at(-1)) return;
  const sums = MARKS.map((mark) => new Sums(row, mark));
  const others = row === rows[0] ? rows.slice(1) : rows.slice(0, rows.indexOf(row));
  for (const { cells } of others) for (const each of sums) each.addRow((at) => cells[at] ?? "");
  if (sums.some((each) => each.oneMayMatch()))
    context.note(`${foot.place(row.line)} may hold totals, but is kept, as it is not the last. If it does, remove it`);
}

/** Whether to leave out the last row. It says so in a note, and also where a doubtful row is kept. */
export async function holdsTotals(foot: Foot, { sample }: Header, context: ReadContext): Promise<boolean> {
  const last = foot.rows.at(-1);
  if (!last || context.options.totals !== undefined || context.everyRow) return Boolean(last && context.options.totals);
  const top = sample.filter(({ line }) => line < foot.rows[0].line);
  const seen = [...top, ...foot.rows.slice(0, -1)];
  noteOtherTotals([...seen, last], foot, context);
  const place = foot.place(last.line);
  const seenAll = sample.some(({ line }) => line >= foot.rows[0].line);
  const words = last.cells
    .map((cell, at) => ({ text: cell.trim(), at }))
    .filter(({ text }) => /[\p{L}\p{N}]/u.test(text) && Number.isNaN(numberIn(text, ".")));
  const isValueAbove = words.some(({ text, at }) => seen.some(({ cells }) => cells[at]?.trim() === text));
  const named = words.some(({ text }) => LABEL.test(text));
  const labelled = named || Boolean(foot.hasSumFormula);
  const uncalculated = words.some(({ text }) => SUM_FORMULA.test(text));
  if (
    seen.length < (labelled ? 2 : MIN_ROWS_ABOVE) ||
    (!labelled && !uncalculated && (new Set(words.map(({ text }) => text)).size > 1 || isValueAbove))
  )
    return false;
  if (!labelled && !uncalculated && MARKS.every((mark) => fallsShort(last, seen, mark))) return false;

  let sums = MARKS.map((mark) => new Sums(last, mark));
  for (const { cells } of seen) for (const each of sums) each.addRow((at) => cells[at] ?? "");
  if (!seenAll && !uncalculated) {
    if (!(labelled && !isValueAbove) && !sums.some((each) => each.mayAllMatch())) return false;
    sums = await sumsOfWholeFile(last, context);
  }
  // Where the label is also a value above, it proves nothing.
  const evidence = sums.map((each) => each.evidence(labelled && !isValueAbove));
  const formulasOnlyHere = uncalculated && !seen.some(({ cells }) => cells.some((cell) => SUM_FORMULA.test(cell)));
  if (formulasOnlyHere || evidence.includes("strong")) {
    context.note(`${place} is taken for a row of totals, and left out (data.totals)`);
    return true;
  }
  if (evidence.includes("weak"))
    context.note(`${place} is kept, though it has the sum of the rows above (data.totals)`);
  else if (named && !isValueAbove)
    context.note(`${place} is kept despite its label, as no number in it is its column's sum (data.totals)`);
  return false;
}
