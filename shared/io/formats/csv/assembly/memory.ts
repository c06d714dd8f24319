// The caller lays the memory out: the text at TEXT with a line feed after it, and then the arrays below.

export const TEXT: usize = 1024;

/** Start and end of each field in the text. The start of a quoted field is stored as its complement. */
export let bounds: usize = 0;
/** The first field of each record, and then the number of fields. */
export let firsts: usize = 0;
/** The line on which each record begins, and then the line after the last. */
export let lines: usize = 0;

export function place(boundsAt: usize, firstsAt: usize, linesAt: usize): void {
  bounds = boundsAt;
  firsts = firstsAt;
  lines = linesAt;
}

export function byteAt(position: i32): i32 {
  return load<u8>(<usize>position, TEXT);
}

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function isQuoted(field: i32): bool {
  return intAt(bounds, field << 1) < 0;
}

export function startOf(field: i32): i32 {
  const start = intAt(bounds, field << 1);
  return start ^ (start >> 31);
}

export function endOf(field: i32): i32 {
  return intAt(bounds, (field << 1) + 1);
}
