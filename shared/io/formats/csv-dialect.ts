// Works out how a CSV file is written, from its first rows.
import { quote } from "../../wording.ts";
import type { NumberHabit, ReadContext } from "../block.ts";
import { MARK_SHOWN, numberKind } from "../typing/numbers.ts";
import { CsvScanner, recordTexts, type Syntax } from "./csv-scanner.ts";
import { commonest, countFilled, SAMPLE_ROWS, type SampleRow } from "./header.ts";
import type { TextWindow } from "./text-window.ts";

export interface Dialect extends Syntax {
  readonly habit: NumberHabit;
  readonly sample: readonly SampleRow[];
}

const DELIMITERS = [",", ";", "\t", "|", "::"];
const SAMPLE_CELLS = 2000;

/** The rows from the line of `data.header` on. Whatever stands above that line need not be CSV. */
function sampleRows({ bytes, ended }: TextWindow, syntax: Syntax, start: number, line: number): SampleRow[] {
  const records = new CsvScanner(syntax).scan(bytes, start, line, ended, SAMPLE_ROWS);
  let count = 0;
  while (count < records.count && (count < 10 || records.firsts[count] < SAMPLE_CELLS)) count++;
  return Array.from({ length: count }, (_, at) => ({
    line: records.lines[at],
    cells: recordTexts(bytes, records, at),
  }));
}

/**
 * How well a delimiter explains the rows: the share that have the usual number of fields, if that is two or more.
 * It counts for little unless the first such row could be a header, which tells 1,5;2,5 from a file of commas.
 */
function fitness(sample: readonly SampleRow[], mostRows: number): number {
  const rows = sample.filter(countFilled);
  const width = commonest(rows.map(({ cells }) => cells.length));
  if (width < 2) return 0;
  const regular = rows.filter(({ cells }) => cells.length === width);
  const headed =
    regular[0] === rows[0] || !regular[0].cells.some((cell) => /^\s*-?\d|\d\s*$/.test(cell) && !/^\w+$/.test(cell));
  const enough = Math.min(mostRows, 10);
  return (regular.length / Math.max(rows.length, enough)) * (headed ? 1 : 0.5);
}

function guessDelimiter(sampleWith: (delimiter: string) => SampleRow[]): string {
  const samples = DELIMITERS.map(sampleWith);
  const mostRows = Math.max(...samples.map((sample) => sample.filter(countFilled).length));
  const scores = samples.map((sample) => fitness(sample, mostRows));
  const best = Math.max(...scores);
  if (best === 0)
    return DELIMITERS[
      Math.max(
        0,
        samples.findIndex(([first]) => first?.cells.length > 1),
      )
    ];
  // Commas occur inside names and numbers far more often than the others do.
  const rare = scores.lastIndexOf(best);
  return DELIMITERS[rare];
}

/** As in `a, b, c`, or in columns that are lined up. */
function isPadded(sample: readonly SampleRow[]): boolean {
  const width = commonest(sample.map(({ cells }) => cells.length));
  const rows = sample.filter(({ cells }) => cells.length === width);
  const padded = (cells: readonly string[]) =>
    cells.slice(1).every((cell, at) => /^ |^$/.test(cell) || cells[at].endsWith(" "));
  return (
    width > 1 &&
    rows.length > 1 &&
    rows.every(({ cells }) => padded(cells)) &&
    rows.some(({ cells }) => cells.some((cell) => cell !== cell.trim()))
  );
}

function habitOf(sample: readonly SampleRow[], delimiter: string): NumberHabit {
  const marks = new Set(sample.flatMap(({ cells }) => cells.map((cell) => MARK_SHOWN[numberKind(cell.trim()) ?? ""])));
  if (delimiter === ",") return marks.has(",") ? "plain" : ".";
  if (marks.has(".") !== marks.has(",")) return marks.has(".") ? "." : ",";
  return delimiter === ";" ? "unknown" : "plain";
}

/** `start`, which lies on `line`, is where the table or its title begins. */
export function findDialect(
  window: TextWindow,
  start: number,
  line: number,
  context: ReadContext,
  declared?: string,
): Dialect {
  const { options, note } = context;
  const given = options.delimiter ?? declared;
  const delimiter = given ?? guessDelimiter((each) => sampleRows(window, { delimiter: each, trim: true }, start, line));
  if (!given && delimiter !== ",") note(`fields are taken to be separated by ${quote(delimiter)} (data.delimiter)`);
  const untrimmed = sampleRows(window, { delimiter, trim: false }, start, line);
  const trim = options.trim ?? isPadded(untrimmed);
  if (trim && !options.trim) note("the spaces around fields are dropped (data.trim)");
  const sample = trim ? sampleRows(window, { delimiter, trim }, start, line) : untrimmed;
  return { delimiter, trim, sample, habit: habitOf(sample, delimiter) };
}
