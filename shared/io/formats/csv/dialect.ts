// Works out how a CSV file is written, from its first rows.
import { quote } from "../../../base/wording.ts";
import type { NumberHabit, ReadContext } from "../../block.ts";
import { commonest, countFilled, decimalMarksIn, habitShownBy, SAMPLE_ROWS, type TextRow } from "../table-edges.ts";
import { type CsvScanner, rowOf, type Syntax } from "./scanner.ts";

interface Dialect extends Syntax {
  readonly habit: NumberHabit;
  readonly sample: readonly TextRow[];
  /** Where the table or its title begins. Whatever stands above it need not be CSV. */
  readonly start: number;
  readonly line: number;
}

export const HIVE_DELIMITER = "\x01";
/** If two delimiters fit equally well, the later wins: commas occur inside names and numbers far more often than the others. */
const DELIMITERS = [",", ";", "\t", "|", "::", HIVE_DELIMITER];
const TOP_BYTES = 1 << 14;
const SAMPLE_CELLS = 500;
const MIN_SAMPLE_ROWS = 20;

/** Where the given line begins, or the text's end. */
function startOfLine(bytes: Buffer, line: number): number {
  const [text, lineEnd] = [line > 1 ? bytes.toString("latin1") : "", /\r\n?|\n/g];
  for (let at = 1; at < line; at++) if (!lineEnd.test(text)) return bytes.length;
  return lineEnd.lastIndex;
}

/**
 * How well a delimiter explains the rows: the share that have the usual number of fields, if that is two or more.
 * It counts for half unless the first such row could be a header, which tells 1,5;2,5 from a file of commas.
 */
function fitness(rows: readonly TextRow[], mostRows: number): number {
  const width = commonest(rows.map(({ cells }) => cells.length));
  if (width < 2) return 0;
  const regular = rows.filter(({ cells }) => cells.length === width);
  const headed = regular[0] === rows[0] || !regular[0].cells.some((cell) => /^-?\d|\W\d+$/.test(cell));
  // A wrong delimiter may meet a misplaced quote at once, and so fit the few rows that it finds.
  return (regular.length / Math.max(rows.length, Math.min(mostRows, MIN_SAMPLE_ROWS / 2))) * (headed ? 1 : 0.5);
}

function guessDelimiter(candidates: readonly string[], sampleWith: (delimiter: string) => TextRow[]): string {
  if (candidates.length === 1) return candidates[0];
  const samples = candidates.map(sampleWith);
  const mostRows = Math.max(...samples.map((rows) => rows.length));
  const scores = samples.map((rows) => fitness(rows, mostRows));
  // If no delimiter fits most rows, as with one column or a damaged row, take the one that best splits the first line.
  const firstWidths = samples.map(([first]) => first?.cells.length ?? 0);
  const best = Math.max(...scores);
  return candidates[best > 0.5 ? scores.lastIndexOf(best) : firstWidths.indexOf(Math.max(...firstWidths))];
}

/**
 * Whether the header and the rows have spaces around their fields, as in `a, b, c`. `byHeaderAlone` ignores the rows,
 * for predictions, where one row's answer must not depend on the others.
 */
function isPadded(sample: readonly TextRow[], byHeaderAlone = false): boolean {
  const width = commonest(sample.map(({ cells }) => cells.length));
  const [first, ...rest] = sample.filter(({ cells }) => cells.length === width);
  const padding = (rows: readonly TextRow[]) => {
    const padded = rows.flatMap(({ cells }) =>
      cells.slice(1).map((cell, at) => cell[0] === " " || cells[at].endsWith(" ")),
    );
    return padded.filter(Boolean).length / padded.length;
  };
  if (byHeaderAlone && first) return padding([first]) >= 0.5;
  return rest.length > 0 && padding([first]) >= 0.5 && padding(rest) >= 0.5;
}

function habitOf(sample: readonly TextRow[], delimiter: string): NumberHabit {
  const marks = decimalMarksIn(sample);
  // Between commas, "1,2" may as well be a list.
  if (delimiter === ",") return marks.includes(",") ? "plain" : ".";
  return marks.length === 0 && delimiter === ";" ? "unknown" : habitShownBy(marks);
}

/** `scanner` has loaded the `bytes`. */
export function findDialect(bytes: Buffer, scanner: CsvScanner, { options, note, everyRow }: ReadContext): Dialect {
  // Excel's way to name the delimiter.
  const declared = /^"?sep=([^"\r\n])"?[\r\n]/.exec(bytes.toString("latin1", 0, 8))?.[1];
  const line = typeof options.header === "number" ? options.header : declared ? 2 : 1;
  const start = startOfLine(bytes, line);
  // Hive quotes nothing. Spark does, but only where it was told this delimiter, as the user then tells us.
  const quotesWith = (delimiter: string) =>
    options.quotes ?? (delimiter === HIVE_DELIMITER && !options.delimiter ? "none" : "doubled");
  const sampleWith = (delimiter: string, trim: boolean) => {
    const scan = (style: Syntax["quotes"]) =>
      scanner.scan({ delimiter, trim, quotes: style }, start, line, SAMPLE_ROWS);
    const first = scan(quotesWith(delimiter));
    const records = first.fault && !options.quotes ? scan("backslash") : first;
    const rows: TextRow[] = [];
    for (let at = 0; at < records.count && (at < MIN_SAMPLE_ROWS || records.firsts[at] < SAMPLE_CELLS); at++)
      rows.push(rowOf(records, at));
    return rows.filter(countFilled);
  };
  const top = bytes.subarray(start, start + TOP_BYTES);
  const candidates = DELIMITERS.filter((each) => each === "," || top.includes(each));
  const given = options.delimiter || declared;
  const delimiter = given ?? guessDelimiter(candidates, (each) => sampleWith(each, true));
  if (!given && delimiter !== ",") note(`fields are taken to be separated by ${quote(delimiter)} (data.delimiter)`);
  const untrimmed = sampleWith(delimiter, false);
  const trim = options.trim ?? isPadded(untrimmed, everyRow);
  if (trim && !options.trim) note("the spaces around fields are dropped (data.trim)");
  const sample = trim ? sampleWith(delimiter, trim) : untrimmed;
  return { delimiter, trim, quotes: quotesWith(delimiter), sample, start, line, habit: habitOf(sample, delimiter) };
}
