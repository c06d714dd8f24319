import { InputError } from "../../errors.ts";
import { counted, quote } from "../../wording.ts";
import type { Block, ReadContext } from "../block.ts";
import { DATA_LIMITS, mebibytes } from "../limits.ts";
import { checkColumnCount } from "../names.ts";
import { csvCells } from "./csv-cells.ts";
import { type Dialect, findDialect } from "./csv-dialect.ts";
import { CsvScanner, type Fields, fieldText, type Records, rowOf } from "./csv-scanner.ts";
import { findHeader, type Header, holdsTotals, SAMPLE_ROWS } from "./table-edges.ts";
import type { TextWindow } from "./text-window.ts";

const SPACE = 32;

function areBlank({ bytes, bounds }: Fields, first: number, end: number): boolean {
  for (let field = first; field < end; field++) {
    const start = bounds[field * 2];
    for (let at = start < 0 ? ~start : start; at < bounds[field * 2 + 1]; at++) if (bytes[at] > SPACE) return false;
  }
  return true;
}

/** As happens where files were joined. */
function repeatsHeader(records: Records, record: number, names: readonly string[]): boolean {
  if (fieldText(records, records.firsts[record] + 1) !== names[1]) return false;
  return rowOf(records, record).cells.every((text, at) => text.replace(/^\ufeff"?|"$/g, "") === (names[at] ?? ""));
}

/** Scans the window for the rows of a table. */
class CsvTable {
  private scanner: CsvScanner;
  /** Without the empty columns that a delimiter at the end of each line makes. */
  readonly names: readonly string[];

  constructor(
    private readonly window: TextWindow,
    private readonly dialect: Dialect,
    private readonly header: Header,
    private readonly context: ReadContext,
  ) {
    this.scanner = new CsvScanner(dialect);
    const isUsed = (name: string, at: number) =>
      name.trim() !== "" || header.sample.some(({ cells }) => cells[at]?.trim());
    this.names = header.names.slice(0, header.names.findLastIndex(isUsed) + 1);
  }

  /** Spark writes a quote as \" unless told otherwise. That shows only where the standard reading breaks down. */
  scan(start: number, line: number): { records: Records; kept: Int32Array } {
    try {
      return this.scanWith(this.scanner, start, line);
    } catch (error) {
      if (!(error instanceof InputError) || this.context.options.quotes || !this.window.bytes.includes('\\"'))
        throw error;
      this.scanner = new CsvScanner({ ...this.dialect, quotes: "backslash" });
      this.context.note('quotes inside fields are taken to be written as \\" (data.quotes)');
      return this.scanWith(this.scanner, start, line);
    }
  }

  private scanWith(scanner: CsvScanner, start: number, line: number) {
    const { window, header, context } = this;
    const records = scanner.scan(window.bytes, start, line, window.ended);
    const kept = this.dataRecords(records);
    checkSyntax(window, records);
    const last = window.ended && kept.length > 0 ? rowOf(records, kept[kept.length - 1]) : undefined;
    return {
      records,
      kept: last && holdsTotals(last, header, context, window.place(last.line)) ? kept.subarray(0, -1) : kept,
    };
  }

  private dataRecords(records: Records): Int32Array {
    const { bytes, count, bounds, firsts, lines } = records;
    const { names } = this;
    const headerLine = this.header.line;
    const width = names.length;
    const telltale = width > 1 ? Buffer.from(names[1]).at(-1) : undefined;
    const kept = new Int32Array(count);
    let numRows = 0;
    for (let record = 0; record < count; record++) {
      const first = firsts[record];
      const end = firsts[record + 1];
      if (lines[record] <= headerLine) continue;
      // In a table of one column, "" is how a missing value is told from a blank line.
      if (areBlank(records, first, end) && !(width === 1 && bounds[first * 2] < 0)) continue;
      if (end - first < width || !areBlank(records, first + width, end)) throw this.ragged(records, record);
      if (telltale && bytes[bounds[first * 2 + 3] - 1] === telltale && repeatsHeader(records, record, names)) continue;
      kept[numRows++] = record;
    }
    return kept.subarray(0, numRows);
  }

  private ragged(records: Records, record: number): InputError {
    const { line, cells } = rowOf(records, record);
    const { names } = this;
    const remedy =
      cells.length > names.length
        ? `Column ${names.length + 1} holds ${quote(cells[names.length])}. Put quotes around any field that has a ${quote(this.dialect.delimiter)} in it.`
        : `It ends with ${quote(cells.at(-1))}, before column ${quote(names[cells.length] || cells.length + 1)}. Complete the line, or remove it.`;
    return this.window.fault(
      line,
      `the line has ${counted(cells.length, "field")}, but the table has ${counted(names.length, "column")}. ${remedy}`,
    );
  }
}

function checkSyntax(window: TextWindow, { fault, lines, count }: Records): void {
  if (!fault) return;
  if (fault === "too wide") checkColumnCount(DATA_LIMITS.columns + 1, window.place(lines[count]));
  const cause = fault === "open quote" ? "a quote is never closed" : "text follows the closing quote of a field";
  throw window.fault(
    lines[count],
    `${cause}. Put the whole field in quotes and double each quote inside it, or set data.quotes to "none".`,
  );
}

export async function* csvBlocks(window: TextWindow, context: ReadContext): AsyncIterable<Block> {
  const dialect = findDialect(window, context);
  const header = findHeader(dialect.sample, context, (line) => window.place(line));
  if (!header) {
    const records = new CsvScanner(dialect).scan(window.bytes, dialect.start, dialect.line, window.ended);
    checkSyntax(window, records);
    if (window.ended && areBlank(records, 0, records.firsts[records.count])) return;
    throw window.fault(
      dialect.line,
      `there is no header within the first ${SAMPLE_ROWS} lines and ${mebibytes(window.bytes.length)}. Set data.header to its line.`,
    );
  }
  const table = new CsvTable(window, dialect, header, context);
  for (let { start, line } = dialect, more = true; more; start = 0) {
    const { records, kept } = table.scan(start, line);
    const grid = { ...records, rows: kept.map((record) => records.firsts[record]) };
    yield {
      numRows: kept.length,
      names: table.names,
      habit: dialect.habit,
      cells: (column) => csvCells(grid, column),
      place: (row) => window.place(records.lines[kept[row]]),
    };
    line = records.lines[records.count];
    more = await window.advance(records.end, line);
  }
}
