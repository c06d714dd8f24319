// Finds where CSV fields begin and end, without making a string of any.
import { DATA_LIMITS } from "../limits.ts";
import type { DataOptions } from "../options.ts";
import type { TextRow } from "./table-edges.ts";

const [TAB, LF, CR, SPACE, QUOTE, BACKSLASH] = [9, 10, 13, 32, 34, 92];

export interface Syntax {
  readonly delimiter: string;
  /** Spaces around a field are not part of it. */
  readonly trim: boolean;
  readonly quotes: NonNullable<DataOptions["quotes"]>;
}

export interface Fields {
  bytes: Buffer;
  /** Start and end of each field. The start of a quoted field is stored as its complement, and so is negative. */
  bounds: Int32Array;
  readonly quotes: Syntax["quotes"];
}

export interface Records extends Fields {
  count: number;
  /** Record `i` is the fields from `firsts[i]` up to `firsts[i + 1]`. */
  firsts: Int32Array;
  /** The line on which each record begins, and then the line after the last. */
  lines: Int32Array;
  /** Where the first record that is not complete begins. */
  end: number;
  /** Why the scan stopped before the next record, if that is malformed. */
  fault?: "open quote" | "text after quote" | "too wide";
}

function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

export class CsvScanner {
  private readonly records: Records;
  private readonly delimiter: Buffer;
  private readonly trim: boolean;
  private ended = false;
  private fields = 0;
  private line = 0;

  constructor({ delimiter, trim, quotes }: Syntax) {
    const [bounds, firsts, lines] = [1 << 12, 1 << 8, 1 << 8].map((length) => new Int32Array(length));
    this.records = { bytes: Buffer.alloc(0), bounds, quotes, count: 0, firsts, lines, end: 0, fault: undefined };
    this.delimiter = Buffer.from(delimiter);
    this.trim = trim;
  }

  /** The complete records from `start`, which lies on `line`. The result is overwritten by the next scan. */
  scan(bytes: Buffer, start: number, line: number, ended: boolean, most = Infinity): Records {
    const { records } = this;
    Object.assign(records, { bytes, count: 0, end: start, fault: undefined });
    [this.ended, this.fields, this.line, records.lines[0]] = [ended, 0, line, line];
    while (records.end < bytes.length && records.count < most) {
      const next = this.scanRecord(records.end);
      if (next < 0) break;
      if (++records.count === records.firsts.length) {
        records.firsts = doubled(records.firsts);
        records.lines = doubled(records.lines);
      }
      records.firsts[records.count] = this.fields;
      records.lines[records.count] = ++this.line;
      records.end = next;
    }
    return records;
  }

  /** Returns where the next record begins, or -1 if this one is cut off or malformed. */
  private scanRecord(from: number): number {
    const { records, trim } = this;
    const { bytes } = records;
    const quote = records.quotes === "none" ? -1 : QUOTE;
    const { length } = bytes;
    const separator = this.delimiter[0];
    const separatorBytes = this.delimiter.length;
    const tooMany = this.fields + DATA_LIMITS.columns;
    let { fields } = this;
    for (let position = from; ; position += separatorBytes) {
      if (trim) position = this.skipSpaces(position);
      let start = position;
      let end: number;
      if (position < length && bytes[position] === quote) {
        end = this.closingQuote(position + 1);
        if (end < 0) return this.ended ? this.fail("open quote") : -1;
        start = ~(position + 1);
        position = this.skipSpaces(end + 1);
        if (!this.endsField(position)) {
          return this.ended || position + separatorBytes <= length ? this.fail("text after quote") : -1;
        }
      } else {
        for (; position < length; position++) {
          const byte = bytes[position];
          if (byte === separator ? separatorBytes === 1 || this.endsField(position) : byte === LF || byte === CR) break;
        }
        end = position;
        if (trim) while (end > start && this.isSpace(bytes[end - 1])) end--;
      }
      if (fields === tooMany) return this.fail("too wide");
      if (fields * 2 === records.bounds.length) records.bounds = doubled(records.bounds);
      records.bounds[fields * 2] = start;
      records.bounds[fields * 2 + 1] = end;
      fields++;
      if (position < length && bytes[position] === separator) continue;
      this.fields = fields;
      if (position + 1 >= length) return this.ended || bytes[position] === LF ? length : -1;
      return position + (bytes[position] === CR && bytes[position + 1] === LF ? 2 : 1);
    }
  }

  private closingQuote(from: number): number {
    const { bytes, quotes } = this.records;
    const escaper = quotes === "backslash" ? BACKSLASH : -1;
    for (let position = from; position < bytes.length; position++) {
      const byte = bytes[position];
      if (byte === QUOTE) {
        if (position + 1 === bytes.length || bytes[position + 1] !== QUOTE) return position;
        position++;
      } else if (byte === escaper) {
        if (bytes[position + 1] === QUOTE || bytes[position + 1] === BACKSLASH) position++;
      } else if (byte === LF || (byte === CR && bytes[position + 1] !== LF)) this.line++;
    }
    return -1;
  }

  private endsField(position: number): boolean {
    const { delimiter } = this;
    const { bytes } = this.records;
    if (position >= bytes.length || bytes[position] === LF || bytes[position] === CR) return true;
    for (let at = 0; at < delimiter.length; at++) if (bytes[position + at] !== delimiter[at]) return false;
    return true;
  }

  private isSpace(byte: number): boolean {
    return (byte === SPACE || byte === TAB) && byte !== this.delimiter[0];
  }

  private skipSpaces(from: number): number {
    let position = from;
    const { bytes } = this.records;
    while (position < bytes.length && this.isSpace(bytes[position])) position++;
    return position;
  }

  private fail(fault: Records["fault"]): number {
    this.records.fault = fault;
    return -1;
  }
}

export function fieldText({ bytes, bounds, quotes }: Fields, field: number): string {
  const start = bounds[field * 2];
  const text = bytes.toString("utf8", start < 0 ? ~start : start, bounds[field * 2 + 1]);
  if (start >= 0) return text;
  return quotes === "backslash" ? text.replace(/\\(["\\])|"(")/g, "$1$2") : text.replaceAll('""', '"');
}

export function rowOf(records: Records, record: number): TextRow {
  const first = records.firsts[record];
  const cells = Array.from({ length: records.firsts[record + 1] - first }, (_, at) => fieldText(records, first + at));
  return { line: records.lines[record], cells };
}
