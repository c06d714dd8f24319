// Columns are plain, immutable data, so that they cross threads without a copy when their buffers are shared.
import { DenseVector, SparseVector, type Vector } from "./vector.ts";

export const COLUMN_TYPES = [
  "double",
  "integer",
  "boolean",
  "string",
  "vector",
  "array<double>",
  "array<string>",
] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

/** What is known of a number column, or of one slot of a vector column. */
export interface Attribute {
  readonly name?: string;
  /** Present if the values are category indices, from 0 to this count less one. */
  readonly categories?: number;
  /** The two categories are a flag's off and on, so the value also serves as a number. */
  readonly binary?: boolean;
  /** What each index stands for. */
  readonly labels?: readonly (string | boolean)[];
}

export interface ColumnMetadata extends Attribute {
  /** A vector column has one entry for each slot, unless nothing is known of any. */
  readonly slots?: readonly Attribute[];
}

interface Rows {
  readonly length: number;
  /** 1 where the row is null. Left out where no row is. */
  readonly nulls?: Uint8Array;
  readonly metadata?: ColumnMetadata;
}

/** A null row holds NaN. */
export interface NumberColumn extends Rows {
  readonly kind: "number";
  /** Whole numbers, which Spark prints as "1", not "1.0". */
  readonly integer?: boolean;
  readonly values: Float64Array;
}

export interface BooleanColumn extends Rows {
  readonly kind: "boolean";
  readonly values: Uint8Array;
}

/** Entries of the dictionary are distinct, in no set order, and some may be unused. A null row has the code -1. */
export interface StringColumn extends Rows {
  readonly kind: "string";
  readonly codes: Int32Array;
  readonly dictionary: readonly string[];
}

/** Row `i` is the items from `offsets[i]` up to `offsets[i + 1]`. */
export interface ArrayColumn<Items extends NumberColumn | StringColumn = NumberColumn | StringColumn> extends Rows {
  readonly kind: "array";
  readonly offsets: Int32Array;
  readonly items: Items;
}

/** One array per slot, so that assembling and slicing copy nothing: `slots[j][i]` is slot `j` of row `i`. */
export interface DenseColumn extends Rows {
  readonly kind: "dense";
  readonly size: number;
  readonly slots: readonly Float64Array[];
}

/** Compressed sparse rows: row `i` is the entries from `offsets[i]` up to `offsets[i + 1]`, by ascending index. */
export interface SparseColumn extends Rows {
  readonly kind: "sparse";
  readonly size: number;
  readonly offsets: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export type VectorColumn = DenseColumn | SparseColumn;
export type Column = NumberColumn | BooleanColumn | StringColumn | ArrayColumn | VectorColumn;
export type Cell = number | boolean | string | Vector | readonly (number | null)[] | readonly (string | null)[] | null;

export const numberColumn = (values: Float64Array, metadata?: ColumnMetadata): NumberColumn => ({
  kind: "number",
  length: values.length,
  values,
  metadata,
});

export const denseColumn = (
  length: number,
  slots: readonly Float64Array[],
  metadata?: ColumnMetadata,
): DenseColumn => ({
  kind: "dense",
  length,
  size: slots.length,
  slots,
  metadata,
});

/** Zeroed slots for a dense column, in one allocation. */
export function allocateSlots(length: number, size: number): Float64Array[] {
  const block = new Float64Array(length * size);
  return Array.from({ length: size }, (_, slot) => block.subarray(slot * length, (slot + 1) * length));
}

export function typeOf(column: Column): ColumnType {
  switch (column.kind) {
    case "number":
      return column.integer ? "integer" : "double";
    case "array":
      return column.items.kind === "number" ? "array<double>" : "array<string>";
    case "dense":
    case "sparse":
      return "vector";
    default:
      return column.kind;
  }
}

/** Allocates for arrays and vectors: scan a column through its typed arrays instead. */
export function cellAt(column: Column, row: number): Cell {
  if (column.nulls?.[row]) return null;
  switch (column.kind) {
    case "number":
      return column.values[row];
    case "boolean":
      return column.values[row] === 1;
    case "string":
      return column.dictionary[column.codes[row]];
    case "array": {
      const start = column.offsets[row];
      return Array.from({ length: column.offsets[row + 1] - start }, (_, at) =>
        cellAt(column.items, start + at),
      ) as Cell;
    }
    case "dense":
      return new DenseVector(Float64Array.from(column.slots, (slot) => slot[row]));
    case "sparse": {
      const [start, end] = [column.offsets[row], column.offsets[row + 1]];
      return new SparseVector(column.size, column.indices.slice(start, end), column.values.slice(start, end));
    }
  }
}

export function countNulls({ nulls }: Column): number {
  let count = 0;
  for (let row = 0; nulls && row < nulls.length; row++) count += nulls[row];
  return count;
}

/** Roughly the memory that a column holds. */
export function byteSizeOf(column: Column): number {
  switch (column.kind) {
    case "number":
    case "boolean":
      return column.values.byteLength;
    case "string":
      return column.dictionary.reduce((bytes, text) => bytes + 24 + text.length, column.codes.byteLength);
    case "array":
      return column.offsets.byteLength + byteSizeOf(column.items);
    case "dense":
      return column.length * column.size * 8;
    case "sparse":
      return column.offsets.byteLength + column.indices.byteLength + column.values.byteLength;
  }
}

const derived = new WeakMap<object, Map<string, unknown>>();

/**
 * Computes a value from a column once, for as long as the column lives. Candidates on one fold are handed the same
 * column objects, so this is how they share bins, moments and the like. `key` must name all else that the value depends on.
 */
export function derive<T>(column: Column, key: string, compute: () => T): T {
  const known = derived.get(column) ?? new Map<string, unknown>();
  derived.set(column, known);
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as T;
}
