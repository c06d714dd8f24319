// Finds the table in a CSV file or a sheet: below a title, and without a row of units or a repeated header.
import { InputError } from "../../base/errors.ts";
import { counted, quote } from "../../base/wording.ts";
import type { NumberHabit, ReadContext } from "../block.ts";
import { checkHeader } from "../names.ts";
import { dateKind } from "../typing/dates.ts";
import { type DecimalMark, MARK_SHOWN, numberKind } from "../typing/numbers.ts";
import { isMissingWord } from "../typing/spellings.ts";
import { judgeUnits } from "./units.ts";

export interface TextRow {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Header {
  readonly names: readonly string[];
  /** The data begins below this line. */
  readonly line: number;
  /** The first rows of data. */
  readonly sample: readonly TextRow[];
}

/** How many rows are looked at to find the delimiter and the header. */
export const SAMPLE_ROWS = 100;

const isFilled = (cell: string) => cell.trim() !== "";
const isNumber = (cell = "") => numberKind(cell.trim()) !== undefined;

export const countFilled = ({ cells }: TextRow): number => cells.filter(isFilled).length;

/** The commonest value; of several, the largest. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, ofA], [b, ofB]) => ofB - ofA || b - a)[0]?.[0] ?? 0;
}

export function decimalMarksIn(rows: readonly TextRow[]): DecimalMark[] {
  const marked = rows.flatMap(({ cells }) => cells.filter((cell) => /[.,]/.test(cell)));
  return [...new Set(marked.flatMap((cell) => MARK_SHOWN[numberKind(cell.trim()) ?? ""] ?? []))];
}

export const habitShownBy = (marks: readonly DecimalMark[]): NumberHabit =>
  marks.length > 1 ? "unknown" : (marks[0] ?? "plain");

/** Names may be numbers, but then they count up evenly: years, or pandas' 0, 1, 2. */
function countsUp(numbers: readonly number[]): boolean {
  const step = numbers[1] - numbers[0];
  return (
    (step === 1 || (step > 1 && numbers.length > 2)) && numbers.every((number, at) => number === numbers[0] + at * step)
  );
}

const numbersIn = ({ cells }: TextRow) => cells.filter(isNumber).map(Number);

function shapeOf(cell = ""): "date" | "fraction" | "integer" | "word" {
  if (isNumber(cell)) return /[.,]/.test(cell) ? "fraction" : "integer";
  return dateKind(cell.trim()) ? "date" : "word";
}

/** What words of one kind have in common: $5 and $12, 9:30 and 10:45, C001 and C002, or true and false. */
const patternOf = (word: string) =>
  word
    .trim()
    .replace(/^(?:true|false)$/i, "true")
    .replace(/\d[\d.,]*/g, "0");

/** Whether a row that would be the header is more like the rows below it: `surely`, or only `perhaps`. */
function likenessToData(row: TextRow, below: readonly TextRow[]): "surely" | "perhaps" | undefined {
  const numbers = numbersIn(row);
  if (numbers.length * 2 >= countFilled(row) && !countsUp(numbers)) return "surely";
  const alike = new Set<string>();
  const others = below.filter((each) => !repeatsHeader(each.cells, row.cells));
  for (const [at, cell] of row.cells.entries()) {
    if (!isFilled(cell) || isMissingWord(cell.trim())) continue;
    const shape = shapeOf(cell);
    const column = others.map(({ cells }) => cells[at] ?? "").filter(isFilled);
    const shapes = column.map(shapeOf);
    const mostAre = (fits: (each: string) => boolean) => shapes.filter(fits).length * 2 > shapes.length;
    // A word or a date above numbers is a name.
    if (shape === "word" ? mostAre((each) => each !== "word") : shape === "date" && !mostAre((each) => each === "date"))
      return undefined;
    if (shape === "word" ? column.includes(cell) : mostAre((each) => each !== "word"))
      alike.add(mostAre((each) => each === shape) ? shape : "integer");
    else if (column.filter((each) => patternOf(each) === patternOf(cell)).length * 2 > column.length)
      alike.add("pattern");
  }
  // Names may be fractions too, such as quantiles, so one fraction alone does not settle it.
  if (alike.has("date") || (alike.has("fraction") && alike.has("word"))) return "surely";
  return alike.size > 0 ? "perhaps" : undefined;
}

/** Whether a row repeats the header, as happens where files were joined. Each file may have brought its byte-order mark. */
export const repeatsHeader = (cells: readonly string[], names: readonly string[]): boolean =>
  names.length > 1 &&
  cells.length > 1 &&
  cells.every((text, at) => text.replace(/^\ufeff"?|"$/g, "") === (names[at] ?? ""));

/** Whether to leave out a row that repeats the header. One note serves a whole file. */
export function dropsRepeatedHeader({ options, uri, note, everyRow }: ReadContext): boolean {
  if (options.repeatedHeader === undefined && !everyRow)
    note(`${uri}: rows that repeat the header are left out (data.repeatedHeader)`);
  return options.repeatedHeader ?? !everyRow;
}

/** Titles and remarks fill few of the table's columns, even where a spreadsheet pads them to its width. */
function firstTableRow(rows: readonly TextRow[]): TextRow {
  const width = commonest(rows.map(({ cells }) => cells.length));
  const filled = commonest(rows.map(countFilled));
  const isSlight = (row: TextRow) =>
    countFilled(row) * 2 <= filled ||
    row.cells.length < width - 1 ||
    (row.cells.length !== width && row.cells[0][0] === "#");
  const first = rows.find((row) => !isSlight(row));
  // A mostly empty row with data right below it is no title, but a header that is damaged or leaves columns unnamed.
  const numbers = first ? numbersIn(first) : [];
  return first && (numbers.length === 0 || (numbers.length > 2 && countsUp(numbers))) ? first : rows[0];
}

function guessHeader(rows: readonly TextRow[], { countAsked }: ReadContext): TextRow {
  const likely = firstTableRow(rows);
  const ofLikely = countAsked(likely.cells) ?? 0;
  const counts = rows.map(({ cells }) => (cells.length > ofLikely && countAsked(cells)) || 0);
  const most = Math.max(...counts);
  const best = rows[counts.indexOf(most)];
  // One of the caller's names could be a mere value further down.
  return most > ofLikely && (most > 1 || best.line < likely.line) ? best : likely;
}

/** Whether a row holds units, as `, kg, m/s, -` does: known units above numbers, and nothing above text. */
function holdsUnits(
  { cells }: TextRow,
  below: readonly TextRow[],
  names: readonly string[],
  { options }: ReadContext,
  place: string,
): boolean {
  const filled = [...cells.keys()].filter((at) => isFilled(cells[at]));
  const standsOut = (at: number) => {
    const cell = cells[at].trim();
    const column = below.map((row) => row.cells[at]?.trim());
    const isValue = isNumber(cell) || options.missing?.includes(cell) || (/\p{L}/u.test(cell) && column.includes(cell));
    return !isValue && column.filter((each) => isNumber(each)).length * 2 > below.length;
  };
  if (filled.length < 2 || !filled.every(standsOut)) return false;
  const verdict = judgeUnits(filled.map((at) => cells[at].trim()));
  if (verdict !== "unclear") return verdict === "units";
  throw new InputError(
    `${place}, column ${quote(names[filled[0]])}: ${quote(cells[filled[0]])} is not a number, and nor is any cell beside it. Set data.units to true if this is a row of units, or to false if it is data.`,
  );
}

function checkIsHeader(row: TextRow, below: readonly TextRow[], context: ReadContext, place: string): void {
  const likeness = context.countAsked(row.cells) ? undefined : likenessToData(row, below);
  const shown = `${place}: ${quote(row.cells.join(", "))}`;
  if (likeness === "perhaps") context.note(`${shown} is taken for the header, though it could be data (data.header)`);
  if (likeness !== "surely") return;
  throw new InputError(
    `${shown} looks like data, not column names. Add a header, or set data.header to false (or to true if these are names).`,
  );
}

/** Finds the header among a file's first rows. Gives undefined if they are all blank. */
export function findHeader(
  sample: readonly TextRow[],
  context: ReadContext,
  place: (line: number) => string,
): Header | undefined {
  const { header, units } = context.options;
  const rows = sample.filter(countFilled);
  if (rows.length === 0) return undefined;
  if (header === false) return { names: rows[0].cells.map(() => ""), line: rows[0].line - 1, sample: rows };
  const row =
    header === undefined ? guessHeader(rows, context) : rows.find(({ line }) => header === true || line === header);
  if (!row) throw new InputError(`${place(Number(header))}: there is no header here. Correct data.header.`);
  const below = rows.slice(rows.indexOf(row) + 1);
  if (header === undefined) checkIsHeader(row, below, context, place(row.line));
  checkHeader(row.cells, place(row.line));
  if (header === undefined && row !== rows[0])
    context.note(`the header is taken to be below ${counted(row.line - 1, "line")} of title (data.header)`);
  const [next, ...rest] = below;
  const mayGuess = header === undefined && units === undefined && !context.everyRow;
  if (!next || !(mayGuess ? holdsUnits(next, rest, row.cells, context, place(next.line)) : units))
    return { names: row.cells, line: row.line, sample: below };
  if (mayGuess) context.note(`${place(next.line)} is taken for a row of units, and left out (data.units)`);
  return { names: row.cells, line: next.line, sample: rest };
}
