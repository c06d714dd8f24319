import { type Column, type ColumnMetadata, typeOf } from "../frame/column.ts";
import type { Field } from "../frame/schema.ts";

/** Consecutive rows. A column that is left out is null in all of them. */
export interface Batch {
  readonly numRows: number;
  readonly columns: ReadonlyMap<string, Column>;
}

/** What must be known of a column to set memory aside for it. */
export interface Layout extends Field {
  /** The number of slots, if the column holds vectors. */
  readonly size: number;
  readonly sparse: boolean;
  /** An upper bound on the number of items in all the column's arrays, or of stored entries in all its vectors. */
  readonly entries: number;
  readonly metadata?: ColumnMetadata;
}

function entriesOf(column: Column): number {
  if (column.kind === "dense") return column.length * column.size;
  return "offsets" in column ? column.offsets[column.length] : 0;
}

export const layoutsOf = ({ columns }: Batch): Layout[] =>
  Array.from(columns, ([name, column]) => ({
    name,
    type: typeOf(column),
    size: "size" in column ? column.size : 0,
    sparse: column.kind === "sparse",
    entries: entriesOf(column),
  }));

/** The layouts of pieces once they are joined. */
export function joinLayouts(pieces: readonly Layout[]): Layout[] {
  const joined = new Map<string, Layout>();
  for (const piece of pieces) {
    const { size = 0, sparse = false, entries = 0 } = joined.get(piece.name) ?? {};
    joined.set(piece.name, {
      ...piece,
      size: Math.max(size, piece.size),
      sparse: sparse || piece.sparse,
      entries: entries + piece.entries,
    });
  }
  return [...joined.values()];
}

/** The layouts of whole columns, whose types are settled, from those of their pieces. */
export function layoutsFor(fields: readonly Field[], pieces: readonly Layout[]): Layout[] {
  const joined = new Map(joinLayouts(pieces).map((layout) => [layout.name, layout]));
  return fields.map((field) => ({ size: 0, sparse: false, entries: 0, ...joined.get(field.name), ...field }));
}
