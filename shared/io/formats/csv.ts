import { counted, quote } from "../../wording.ts";
import type { Block, ReadContext } from "../block.ts";
import { DATA_LIMITS } from "../limits.ts";
import { checkColumnCount } from "../names.ts";
import { csvCells } from "./csv-cells.ts";
import { findDialect } from "./csv-dialect.ts";
import { CsvScanner, fieldText, type Records, recordTexts } from "./csv-scanner.ts";
import { findHeader, type Header } from "./header.ts";
import type { TextWindow } from "./text-window.ts";

const SPACE = 32;

function checkSyntax(window: TextWindow, { fault, lines, count }: Records): void {
  if (!fault) return;
  if (fault === "too wide") checkColumnCount(DATA_LIMITS.columns + 1, window.place(lines[count]));
  const cause = fault === "open quote" ? "a quote is never closed" : "text follows the closing quote of a field";
  throw window.fault(lines[count], `${cause}. Put the whole field in quotes, and double each quote inside it.`);
}

/** Where the given line begins, or the text's end. */
function startOfLine(bytes: Buffer, line: number): number {
  const [text, lineEnd] = [bytes.toString("latin1", 0, line > 1 ? undefined : 0), /\r\n?|\n/g];
  for (let at = 1; at < line; at++) if (!lineEnd.test(text)) return bytes.length;
  return lineEnd.lastIndex;
}

function areBlank(bytes: Buffer, bounds: Int32Array, first: number, end: number): boolean {
  for (let field = first; field < end; field++) {
    const start = bounds[field * 2];
    for (let at = start < 0 ? ~start : start; at < bounds[field * 2 + 1]; at++) if (bytes[at] > SPACE) return false;
  }
  return true;
}

/** The records that are rows of the table: not the header, blank, or the header again where files were joined. */
function dataRecords(window: TextWindow, records: Records, header: Header, delimiter: string): Int32Array {
  const { bytes } = window;
  const { count, bounds, firsts, lines } = records;
  const width = header.names.length;
  const named = header.names.findLastIndex((name) => name.trim() !== "") + 1;
  const lastName = Buffer.from(header.names[named - 1] ?? "");
  const kept = new Int32Array(count);
  let numRows = 0;
  for (let record = 0; record < count; record++) {
    const first = firsts[record];
    const fields = firsts[record + 1] - first;
    if (lines[record] <= header.line) continue;
    // In a table of one column, "" is how a missing value is told from a blank line.
    if (areBlank(bytes, bounds, first, first + fields) && !(width === 1 && bounds[first * 2] < 0)) continue;
    if (fields !== width && (fields < (named || width) || !areBlank(bytes, bounds, first + width, first + fields))) {
      const remedy =
        fields > width
          ? `The first extra one is ${quote(fieldText(bytes, bounds, first + width))}. Put quotes around any field that holds ${quote(delimiter)}.`
          : `Column ${quote(header.names[fields] || `_c${fields}`)} is missing. Complete the line, or remove it.`;
      throw window.fault(lines[record], `${counted(fields, "field")} where the header has ${width}. ${remedy}`);
    }
    const mayRepeat = named > 1 && bytes[bounds[(first + named) * 2 - 1] - 1] === lastName[lastName.length - 1];
    if (mayRepeat && repeatsHeader(bytes, records, record, header)) continue;
    kept[numRows++] = record;
  }
  return kept.subarray(0, numRows);
}

function repeatsHeader(bytes: Buffer, records: Records, record: number, { names }: Header): boolean {
  const second = records.firsts[record] + 1;
  if (fieldText(bytes, records.bounds, second) !== names[1]) return false;
  return recordTexts(bytes, records, record).every((text, at) => text.replace(/^\ufeff"?|"$/g, "") === names[at]);
}

export async function* csvBlocks(window: TextWindow, context: ReadContext): AsyncIterable<Block> {
  // Excel's way to name the delimiter.
  const declared = /^"?sep=([^"\r\n])"?[\r\n]/.exec(window.bytes.toString("utf8", 0, 8))?.[1];
  let line = typeof context.options.header === "number" ? context.options.header : declared ? 2 : 1;
  let start = startOfLine(window.bytes, line);
  const dialect = findDialect(window, start, line, context, declared);
  const scanner = new CsvScanner(dialect);
  const header = findHeader(dialect.sample, context, (at) => window.place(at));
  for (; ; start = 0) {
    const { bytes } = window;
    const records = scanner.scan(bytes, start, line, window.ended);
    if (header) {
      const kept = dataRecords(window, records, header, dialect.delimiter);
      const grid = { bytes, bounds: records.bounds, rows: kept.map((record) => records.firsts[record]) };
      checkSyntax(window, records);
      yield {
        numRows: kept.length,
        names: header.names,
        habit: dialect.habit,
        cells: (column) => csvCells(grid, column),
        place: (row) => window.place(records.lines[kept[row]]),
      };
    }
    checkSyntax(window, records);
    line = records.lines[records.count];
    if (!(await window.advance(records.end, line))) return;
  }
}
