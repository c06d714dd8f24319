// Numbers the distinct fields of a column, so that the caller makes a string of each only once.
import { endOf, intAt, isQuoted, setInt, startOf, TEXT } from "./memory";

/** Up to eight bytes of a field, with zeros after its end. */
function wordAt(position: i32, end: i32): u64 {
  const word = load<u64>(<usize>position, TEXT);
  return end - position >= 8 ? word : word & (((<u64>1) << ((<u64>(end - position)) << 3)) - 1);
}

function hashOf(field: i32): i32 {
  const end = endOf(field);
  let hash: u64 = 0;
  for (let position = startOf(field); position < end; position += 8) {
    hash = (hash ^ wordAt(position, end)) * 0x1f3d5b79a2c4e687;
    hash ^= hash >> 32;
  }
  return <i32>((hash * 0x1f3d5b79a2c4e687) >> 33);
}

function areEqual(field: i32, other: i32): bool {
  const end = endOf(field);
  const shift = startOf(other) - startOf(field);
  if (endOf(other) !== end + shift || isQuoted(field) !== isQuoted(other)) return false;
  for (let position = startOf(field); position < end; position += 8) {
    if (wordAt(position, end) !== wordAt(position + shift, end + shift)) return false;
  }
  return true;
}

/**
 * Gives each row a code, by first appearance, or -1 if it is empty; and lists the first field with each code.
 * `table` is working space for four integers a row. Returns the number of codes.
 */
export function listDistinct(rows: usize, numRows: i32, column: i32, codes: usize, distinct: usize, table: usize): i32 {
  const slots = 2 << (32 - clz(numRows));
  memory.fill(table, 0xff, (<usize>slots) << 2);
  let count = 0;
  for (let row = 0; row < numRows; row++) {
    const field = intAt(rows, row) + column;
    let code = -1;
    if (startOf(field) < endOf(field)) {
      let slot = hashOf(field) & (slots - 1);
      while (intAt(table, slot) >= 0 && !areEqual(field, intAt(distinct, intAt(table, slot))))
        slot = (slot + 1) & (slots - 1);
      if (intAt(table, slot) < 0) {
        setInt(table, slot, count);
        setInt(distinct, count++, field);
      }
      code = intAt(table, slot);
    }
    setInt(codes, row, code);
  }
  return count;
}
