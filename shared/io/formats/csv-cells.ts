// Makes one column of scanned CSV records: numbers if all are plain, and otherwise each distinct text once.
import type { NumberColumn, StringColumn } from "../../frame/column.ts";
import type { Cells } from "../block.ts";
import { type Fields, fieldText } from "./csv-scanner.ts";
import { FRACTION, GROUP_LIKE, IDENTIFIER, NOT_PLAIN, readPlainNumber, WHOLE } from "./plain-number.ts";

export interface Grid extends Fields {
  /** The first field of each row. */
  readonly rows: Int32Array;
}

function plainNumbers({ bytes, bounds, rows }: Grid, column: number): Omit<Cells, "text"> {
  const { length } = rows;
  const values = new Float64Array(length);
  let nulls: Uint8Array | undefined;
  let sureFraction = -1;
  let shapes = 0;
  for (let row = 0; row < length; row++) {
    const at = (rows[row] + column) * 2;
    const start = bounds[at] < 0 ? ~bounds[at] : bounds[at];
    if (start === bounds[at + 1]) {
      nulls ??= new Uint8Array(length);
      nulls[row] = 1;
      values[row] = Number.NaN;
      continue;
    }
    const shape = readPlainNumber(bytes, start, bounds[at + 1], values, row);
    if (shape === NOT_PLAIN || shape === IDENTIFIER) return {};
    if (shape === FRACTION && sureFraction < 0) sureFraction = row;
    shapes |= shape;
  }
  const typed: NumberColumn = { kind: "number", length, values, nulls, integer: shapes <= WHOLE };
  return { typed, sureFraction: shapes & (FRACTION | GROUP_LIKE) ? sureFraction : undefined };
}

/** A cache of the codes of recent fields, by a hash of their bytes. A miss costs a string and a Map look-up. */
const CACHE_SLOTS = 1 << 12;

function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
  return hash ^ (hash >>> 12);
}

function sameBytes(bytes: Buffer, start: number, end: number, other: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== bytes[other + at - start]) return false;
  return true;
}

function texts(grid: Grid, column: number): StringColumn {
  const { bytes, bounds, rows } = grid;
  const { length } = rows;
  const codes = new Int32Array(length);
  const codeOf = new Map<string, number>();
  const mask = length < CACHE_SLOTS ? 63 : CACHE_SLOTS - 1;
  const cachedRows = new Int32Array(mask + 1).fill(-1);
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < length; row++) {
    const field = rows[row] + column;
    const quoted = bounds[field * 2] < 0;
    const start = quoted ? ~bounds[field * 2] : bounds[field * 2];
    const end = bounds[field * 2 + 1];
    if (start === end) {
      nulls ??= new Uint8Array(length);
      nulls[row] = 1;
      codes[row] = -1;
      continue;
    }
    const slot = hashOf(bytes, start, end) & mask;
    const twin = cachedRows[slot];
    if (twin >= 0) {
      const at = (rows[twin] + column) * 2;
      const other = quoted ? ~bounds[at] : bounds[at];
      if (other >= 0 && bounds[at + 1] - other === end - start && sameBytes(bytes, start, end, other)) {
        codes[row] = codes[twin];
        continue;
      }
    }
    const text = fieldText(grid, field);
    codes[row] = codeOf.get(text) ?? codeOf.size;
    codeOf.set(text, codes[row]);
    cachedRows[slot] = row;
  }
  return { kind: "string", length, codes, dictionary: [...codeOf.keys()], nulls };
}

export const csvCells = (grid: Grid, column: number): Cells => ({
  ...plainNumbers(grid, column),
  text: () => texts(grid, column),
});
