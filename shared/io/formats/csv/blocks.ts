import { InputError } from "../../../base/errors.ts";
import { counted, quote } from "../../../base/wording.ts";
import type { Block, BrokenRow, ReadContext } from "../../block.ts";
import { DATA_LIMITS, mebibytes } from "../../limits.ts";
import { checkColumnCount } from "../../names.ts";
import { dropsRepeatedHeader, findHeader, type Header, repeatsHeader, SAMPLE_ROWS } from "../table-edges.ts";
import type { TextWindow } from "../text-window.ts";
import { holdsTotals, TAIL_ROWS } from "../totals.ts";
import { csvCells } from "./cells.ts";
import { findDialect, HIVE_DELIMITER } from "./dialect.ts";
import { CsvScanner, fieldText, type Records, rowOf, type Syntax } from "./scanner.ts";

const [LF, CR, SPACE] = [10, 13, 32];

function areBlank({ bytes, bounds }: Records, first: number, end: number): boolean {
  for (let field = first; field < end; field++) {
    const start = bounds[field * 2];
    for (let at = start < 0 ? ~start : start; at < bounds[field * 2 + 1]; at++) if (bytes[at] > SPACE) return false;
  }
  return true;
}

/** The values less those at the `dropped` positions, which must ascend. */
function without(values: Int32Array, dropped: Int32Array): Int32Array {
  const kept = new Int32Array(values.length - dropped.length);
  for (let at = 0, start = 0; at <= dropped.length; start = dropped[at++] + 1)
    kept.set(values.subarray(start, dropped[at]), start - at);
  return kept;
}

/** The first field and the line of each record that is a row of the table. */
interface Rows {
  readonly records: Records;
  readonly firsts: Int32Array;
  readonly lines: Int32Array;
  readonly broken: readonly BrokenRow[];
  /** Where to scan on in the same window, if a misplaced quote stopped the scan at the last of `broken`. */
  readonly resume?: number;
}

/** Scans the window for the rows of a table. */
class CsvTable {
  /** The columns' names, without the empty columns that a delimiter at the end of each line makes. */
  readonly names: readonly string[];

  constructor(
    private readonly window: TextWindow,
    private readonly scanner: CsvScanner,
    private syntax: Syntax,
    private readonly header: Header,
    private readonly context: ReadContext,
  ) {
    const isUsed = (name: string, at: number) =>
      name.trim() !== "" || header.sample.some(({ cells }) => cells[at]?.trim());
    this.names = header.names.slice(0, header.names.findLastIndex(isUsed) + 1);
  }

  /** Spark writes a quote as \" unless told otherwise. That shows only where the standard reading breaks down. */
  scan(start: number, line: number): Rows {
    try {
      return this.scanRows(start, line);
    } catch (error) {
      if (!(error instanceof InputError && this.takeBackslashes())) throw error;
      return this.scanRows(start, line);
    }
  }

  /** Switches to reading \" as an escaped quote if the window holds one, and says whether it switched. */
  private takeBackslashes(): boolean {
    if (this.context.options.quotes || this.syntax.quotes === "backslash" || !this.window.bytes.includes('\\"'))
      return false;
    this.syntax = { ...this.syntax, quotes: "backslash" };
    this.context.note('quotes inside fields are taken to be written as \\" (data.quotes)');
    return true;
  }

  /** Given the file's last rows, leaves out a row of totals. */
  async withoutTotals({ records, firsts, lines, broken }: Rows): Promise<Rows> {
    const tailLines = lines.subarray(-TAIL_ROWS);
    const rows = Array.from(firsts.subarray(-TAIL_ROWS), (first, row) => ({
      line: tailLines[row],
      cells: this.names.map((_, at) => fieldText(records, first + at)),
    }));
    const place = (line: number) => this.window.place(line);
    const end = (await holdsTotals({ rows, place }, this.header, this.context)) ? -1 : undefined;
    return { records, firsts: firsts.subarray(0, end), lines: lines.subarray(0, end), broken };
  }

  private scanRows(start: number, line: number): Rows {
    const { window, header, context } = this;
    const records = this.scanner.scan(this.syntax, start, line);
    const resume = context.everyRow ? endOfMisquotedLine(window, records) : undefined;
    if (resume !== undefined && this.takeBackslashes()) return this.scanRows(start, line);
    const skipped = new Set<number>();
    while (skipped.size < records.count && records.lines[skipped.size] <= header.line) skipped.add(skipped.size);
    const broken: BrokenRow[] = [];
    for (const record of this.scanner.irregularRecords(records, this.names)) {
      const kind = skipped.has(record) ? "other" : this.kindOf(records, record);
      if (kind === "ragged") {
        const [line, reason] = [records.lines[record], this.raggedness(records, record)];
        if (!context.everyRow) throw window.fault(line, reason);
        broken.push({ before: record - skipped.size, place: window.place(line), reason });
      }
      if (kind !== "row") skipped.add(record);
    }
    if (resume !== undefined) {
      const place = window.place(records.lines[records.count]);
      broken.push({ before: records.count - skipped.size, place, reason: quoteFault(records) });
    } else if (!context.everyRow || records.fault === "too wide") checkSyntax(window, records);
    const dropped = Int32Array.from(skipped).sort();
    const [firsts, lines] = [records.firsts, records.lines].map((all) =>
      without(all.subarray(0, records.count), dropped),
    );
    return { records, firsts, lines, broken, resume };
  }

  private kindOf(records: Records, record: number): "row" | "ragged" | "other" {
    const width = this.names.length;
    const [first, end] = [records.firsts[record], records.firsts[record + 1]];
    // In a table of one column, "" is how a missing value is told from a blank line.
    const countsIfBlank = this.context.everyRow
      ? width === 1 || end - first > 1
      : width === 1 && records.bounds[first * 2] < 0;
    if (!countsIfBlank && areBlank(records, first, end)) return "other";
    if (end - first < width || !areBlank(records, first + width, end)) return "ragged";
    if (width === 1 || fieldText(records, first + 1) !== this.names[1]) return "row";
    return repeatsHeader(rowOf(records, record).cells, this.names) && dropsRepeatedHeader(this.context)
      ? "other"
      : "row";
  }

  private raggedness(records: Records, record: number): string {
    const { cells } = rowOf(records, record);
    const { names } = this;
    const remedy =
      cells.length > names.length
        ? `Column ${names.length + 1} holds ${quote(cells[names.length])}. Put quotes around any field that has a ${quote(this.syntax.delimiter)} in it.`
        : `It ends with ${quote(cells.at(-1))}, before column ${quote(names[cells.length] || cells.length + 1)}. Complete the line, or remove it.`;
    return `the line has ${counted(cells.length, "field")}, but the table has ${counted(names.length, "column")}. ${remedy}`;
  }
}

function quoteFault({ fault }: Records): string {
  const cause = fault === "open quote" ? "a quote is never closed" : "text follows the closing quote of a field";
  return `${cause}. Put the whole field in quotes and double each quote inside it, or set data.quotes to "none".`;
}

/** Where the first line ends of the record that stopped the scan. Undefined if none did, or that line ends in the next chunk. */
function endOfMisquotedLine({ bytes, ended }: TextWindow, { fault, end: start }: Records): number | undefined {
  if (!fault || fault === "too wide") return undefined;
  let end = start;
  while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
  end += bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1;
  return end < bytes.length ? end : ended ? bytes.length : undefined;
}

function checkSyntax(window: TextWindow, records: Records): void {
  const { fault, lines, count } = records;
  if (!fault) return;
  if (fault === "too wide") checkColumnCount(DATA_LIMITS.columns + 1, window.place(lines[count]));
  throw window.fault(lines[count], quoteFault(records));
}

async function* scanBlocks(window: TextWindow, scanner: CsvScanner, context: ReadContext): AsyncIterable<Block> {
  scanner.load(window.bytes, window.ended);
  const dialect = findDialect(window.bytes, scanner, context);
  const header = findHeader(dialect.sample, context, (line) => window.place(line));
  if (!header) {
    const records = scanner.scan(dialect, dialect.start, dialect.line);
    checkSyntax(window, records);
    if (window.ended && areBlank(records, 0, records.firsts[records.count])) return;
    throw window.fault(
      dialect.line,
      `there is no header within the first ${SAMPLE_ROWS} lines and ${mebibytes(window.bytes.length)}. Set data.header to its line.`,
    );
  }
  // Hive, Athena and database dumps write null as \N, and write no header.
  const { options } = context;
  const isDump = dialect.delimiter === HIVE_DELIMITER || (options.header === false && !options.missing);
  const onHiveNull = isDump ? () => context.note("\\N is read as null, as Hive writes it") : undefined;
  const table = new CsvTable(window, scanner, dialect, header, context);
  for (let { start, line } = dialect; ; ) {
    const rows = table.scan(start, line);
    const isLast = window.ended && rows.resume === undefined;
    const { records, firsts, lines, broken } = isLast ? await table.withoutTotals(rows) : rows;
    yield {
      numRows: firsts.length,
      names: table.names,
      habit: dialect.habit,
      broken,
      cells: (column) => csvCells(scanner, records, firsts, column, dialect.habit, onHiveNull),
      place: (row) => window.place(lines[row]),
    };
    line = records.lines[records.count];
    start = rows.resume ?? 0;
    if (rows.resume !== undefined) {
      line++;
      continue;
    }
    if (!(await window.advance(records.end, line))) return;
    scanner.load(window.bytes, window.ended);
  }
}

export async function* csvBlocks(window: TextWindow, context: ReadContext): AsyncIterable<Block> {
  const scanner = CsvScanner.borrow();
  try {
    yield* scanBlocks(window, scanner, context);
  } finally {
    scanner.release();
  }
}
