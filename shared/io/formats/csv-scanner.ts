// Finds where CSV fields begin and end, without making a string of any.
import { DATA_LIMITS } from "../limits.ts";

const [TAB, LF, CR, SPACE, QUOTE] = [9, 10, 13, 32, 34];

export interface Syntax {
  readonly delimiter: string;
  /** Spaces around a field are not part of it. */
  readonly trim: boolean;
}

export interface Records {
  count: number;
  /** Start and end of each field. The start of a quoted field is stored as its complement, and so is negative. */
  bounds: Int32Array;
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
  private readonly records: Records = {
    count: 0,
    bounds: new Int32Array(1 << 12),
    firsts: new Int32Array(1 << 8),
    lines: new Int32Array(1 << 8),
    end: 0,
  };
  private readonly delimiter: Buffer;
  private readonly trim: boolean;
  private bytes: Buffer = Buffer.alloc(0);
  private ended = false;
  private fields = 0;
  private line = 0;

  constructor({ delimiter, trim }: Syntax) {
    this.delimiter = Buffer.from(delimiter);
    this.trim = trim;
  }

  /** The complete records from `start`, which lies on `line`. The result is overwritten by the next scan. */
  scan(bytes: Buffer, start: number, line: number, ended: boolean, most = Infinity): Records {
    const { records } = this;
    Object.assign(records, { count: 0, end: start, fault: undefined });
    [this.bytes, this.ended, this.fields, this.line, records.lines[0]] = [bytes, ended, 0, line, line];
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
    const { bytes, records, trim } = this;
    const { length } = bytes;
    const separator = this.delimiter[0];
    const separatorBytes = this.delimiter.length;
    const tooMany = this.fields + DATA_LIMITS.columns;
    let { fields } = this;
    for (let position = from; ; position += separatorBytes) {
      if (trim) position = this.skipSpaces(position);
      let start = position;
      let end: number;
      if (position < length && bytes[position] === QUOTE) {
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
    const { bytes } = this;
    for (let position = from; position < bytes.length; position++) {
      const byte = bytes[position];
      if (byte === QUOTE) {
        if (position + 1 === bytes.length || bytes[position + 1] !== QUOTE) return position;
        position++;
      } else if (byte === LF || (byte === CR && bytes[position + 1] !== LF)) this.line++;
    }
    return -1;
  }

  private endsField(position: number): boolean {
    const { bytes, delimiter } = this;
    if (position >= bytes.length || bytes[position] === LF || bytes[position] === CR) return true;
    for (let at = 0; at < delimiter.length; at++) if (bytes[position + at] !== delimiter[at]) return false;
    return true;
  }

  private isSpace(byte: number): boolean {
    return (byte === SPACE || byte === TAB) && byte !== this.delimiter[0];
  }

  private skipSpaces(from: number): number {
    let position = from;
    while (position < this.bytes.length && this.isSpace(this.bytes[position])) position++;
    return position;
  }

  private fail(fault: Records["fault"]): number {
    this.records.fault = fault;
    return -1;
  }
}

export function fieldText(bytes: Buffer, bounds: Int32Array, field: number): string {
  const [start, end] = [bounds[field * 2], bounds[field * 2 + 1]];
  return start < 0 ? bytes.toString("utf8", ~start, end).replaceAll('""', '"') : bytes.toString("utf8", start, end);
}

export function recordTexts(bytes: Buffer, { bounds, firsts }: Records, record: number): string[] {
  const first = firsts[record];
  return Array.from({ length: firsts[record + 1] - first }, (_, at) => fieldText(bytes, bounds, first + at));
}
