import type { Column, ColumnType, StringColumn } from "../frame/column.ts";
import type { DataOptions } from "./options.ts";
import type { DecimalMark } from "./typing/numbers.ts";

/**
 * What a file suggests about 1.234 and 1,234, for columns that hold nothing more telling: its decimal mark,
 * that only the first is surely a fraction (`plain`), or nothing.
 */
export type NumberHabit = DecimalMark | "plain" | "unknown";

/** One column of a block, before its type is settled. */
export interface Cells {
  /** The values, where the format gives them a type other than text, or most are plainly written numbers. */
  readonly typed?: Column;
  /** The decimal mark in `typed`'s numbers. `sureRow` is a row where it cannot mark thousands, as in 1.5 but not 1.500, or -1. */
  readonly fractions?: { readonly mark: DecimalMark; readonly sureRow: number };
  /** The rows that are null in `typed` for not being plain numbers, and their text. */
  readonly rest?: { readonly rows: Int32Array; readonly text: StringColumn };
  /** The format says that these are text, whatever they look like. */
  readonly quoted?: boolean;
  /** The numbers in `typed` are of a decimal type, which may hold ids too long for a double. */
  readonly decimal?: boolean;
  /** The size of the vectors in `typed` is only the least that they need. */
  readonly widens?: boolean;
  /** Each row's value, where the format has values rather than text. */
  readonly values?: ArrayLike<unknown>;
  text(): StringColumn;
}

/** A line that cannot be split into a row of the table. */
export interface BrokenRow {
  /** How many of the block's rows lie above it. */
  readonly before: number;
  readonly place: string;
  readonly reason: string;
}

/** About how many values a block of a columnar file has with `everyRow`. Small blocks are freed sooner. */
export const STREAMED_BLOCK_VALUES = 2 ** 14;

/** Consecutive rows of one file. It is valid until the next block is asked for. */
export interface Block {
  readonly numRows: number;
  /** The columns' names, as the file spells them. */
  readonly names: readonly string[];
  /** Rows name their own columns, so that a name may be absent from the whole file. */
  readonly open?: boolean;
  readonly habit?: NumberHabit;
  /** The rows that could not be parsed. They are listed only with `everyRow`. */
  readonly broken?: readonly BrokenRow[];
  cells(column: number, declared?: ColumnType): Cells;
  /** Where a row is, for a message, such as `data.csv, line 7`. */
  place(row: number): string;
}

/** What a format's reader is given beside the bytes. */
export interface ReadContext {
  readonly uri: string;
  readonly options: DataOptions;
  /** Each row is to get an answer: none is taken for units or totals, an empty one counts, and a broken line fails alone. */
  readonly everyRow?: boolean;
  /** Given a file's column names, the positions of those that will be asked for. */
  wanted(names: readonly string[]): number[];
  /** How many of these the caller named. Undefined if it named none at all. */
  countAsked(names: readonly string[]): number | undefined;
  /** Whether a nested object is to be a column as a whole, in JSON text. */
  wantsWhole(name: string): boolean;
  /** Whether some fields of a nested object may be asked for, as `name.field`. */
  wantsFields(name: string): boolean;
  /** The file's blocks once more, with its last row and without notes. */
  readAgain(): AsyncIterable<Block>;
  /** Tells the user of a guess. */
  note(text: string): void;
}
