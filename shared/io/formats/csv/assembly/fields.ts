// Finds where fields begin and end.
import { bounds, byteAt, endOf, firsts, intAt, lines, setInt, startOf, TEXT } from "./memory";

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;

/** The ways in which a record can be malformed. */
enum Fault {
  None = 0,
  OpenQuote = 1,
  TextAfterQuote = 2,
  TooWide = 3,
}

/** Why the last scan stopped before the next record. */
export let fault = Fault.None;
/** Where the first record that the last scan left begins. */
export let scanEnd = 0;

let length = 0;
let line = 0;
/** Up to four bytes, the first of them lowest. */
let delimiter: u32 = 0;
let delimiterBytes = 0;

function isSpace(byte: i32): bool {
  return (byte === SPACE || byte === TAB) && byte !== <i32>(delimiter & 0xff);
}

function skipSpaces(from: i32): i32 {
  let position = from;
  while (isSpace(byteAt(position))) position++;
  return position;
}

function endsField(position: i32): bool {
  const byte = byteAt(position);
  const mask = <u32>-1 >> (32 - 8 * delimiterBytes);
  return byte === LF || byte === CR || (load<u32>(<usize>position, TEXT) & mask) === delimiter;
}

/** The next line end, or byte that is `one` or `other`. The line feed after the text stops the search. */
function find(from: i32, one: i32, other: i32): i32 {
  let position = from - 16;
  let hits = 0;
  while (hits === 0) {
    position += 16;
    const bytes = v128.load(<usize>position, TEXT);
    const lineEnds = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
    const others = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>one)), i8x16.eq(bytes, i8x16.splat(<i8>other)));
    hits = i8x16.bitmask(v128.or(lineEnds, others));
  }
  return position + ctz(hits);
}

/** The position of the quote that closes a field, or -1 if there is none. */
function closingQuote(from: i32, escaper: i32): i32 {
  for (let position = find(from, QUOTE, escaper); position < length; position = find(position + 1, QUOTE, escaper)) {
    const byte = byteAt(position);
    const next = byteAt(position + 1);
    if (byte === LF || byte === CR) line += i32(byte === LF || next !== LF);
    else if (next === QUOTE || (next === byte && byte === escaper)) position++;
    else if (byte === QUOTE) return position;
  }
  return -1;
}

function fail(cause: Fault): i32 {
  fault = cause;
  return -1;
}

/** Returns where the next record begins, or -1 if this one is cut off or malformed. */
function scanRecord(record: i32, ended: bool, trim: bool, escaper: i32, mostFields: i32): i32 {
  const separator = <i32>(delimiter & 0xff);
  let field = intAt(firsts, record);
  let position = scanEnd - delimiterBytes;
  do {
    position += delimiterBytes;
    if (trim) position = skipSpaces(position);
    let start = position;
    let end = 0;
    if (byteAt(position) === QUOTE && escaper !== 0) {
      end = closingQuote(position + 1, escaper);
      if (end < 0) return fail(ended ? Fault.OpenQuote : Fault.None);
      start = ~(position + 1);
      position = skipSpaces(end + 1);
      if (!endsField(position))
        return fail(ended || position + delimiterBytes <= length ? Fault.TextAfterQuote : Fault.None);
    } else {
      position = find(position, separator, separator);
      while (delimiterBytes > 1 && !endsField(position)) position = find(position + 1, separator, separator);
      end = position;
      while (trim && end > start && isSpace(byteAt(end - 1))) end--;
    }
    if (field - intAt(firsts, record) === mostFields) return fail(Fault.TooWide);
    setInt(bounds, field << 1, start);
    setInt(bounds, (field << 1) + 1, end);
    field++;
  } while (byteAt(position) === separator);
  setInt(firsts, record + 1, field);
  // A carriage return at the very end may yet be followed by a line feed.
  const next = position + (byteAt(position) === CR && byteAt(position + 1) === LF ? 2 : 1);
  return next <= length ? next : ended ? length : -1;
}

/** Counts the whole records. `escaper` is what stands before a quote inside a field, or 0 if quotes are plain text. */
export function scan(
  start: i32,
  firstLine: i32,
  textBytes: i32,
  ended: bool,
  packedDelimiter: u32,
  trim: bool,
  escaper: i32,
  mostFields: i32,
  mostRecords: i32,
): i32 {
  length = textBytes;
  line = firstLine;
  delimiter = packedDelimiter;
  delimiterBytes = max(1, 4 - <i32>(clz(packedDelimiter) >> 3));
  fault = Fault.None;
  scanEnd = start;
  setInt(firsts, 0, 0);
  setInt(lines, 0, line);
  let count = 0;
  while (scanEnd < length && count < mostRecords) {
    const next = scanRecord(count, ended, trim, escaper, mostFields);
    if (next < 0) break;
    scanEnd = next;
    setInt(lines, ++count, ++line);
  }
  return count;
}

/**
 * Lists the records that need a closer look: those of another width, those that begin with a blank, and those whose
 * second field has the given first and last byte. Returns their number.
 */
export function listIrregular(count: i32, width: i32, firstByte: i32, lastByte: i32, into: usize): i32 {
  let found = 0;
  for (let record = 0; record < count; record++) {
    const field = intAt(firsts, record);
    const regular =
      intAt(firsts, record + 1) - field === width &&
      startOf(field) < endOf(field) &&
      byteAt(startOf(field)) > SPACE &&
      (width === 1 || byteAt(startOf(field + 1)) !== firstByte || byteAt(endOf(field + 1) - 1) !== lastByte);
    if (!regular) setInt(into, found++, record);
  }
  return found;
}
