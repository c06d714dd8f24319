// Joins pieces of columns into whole ones. The result does not depend on where the pieces were cut.
import type { Column, StringColumn, VectorColumn } from "../frame/column.ts";
import { toSparse } from "../frame/vector-layout.ts";
import type { Batch, Layout } from "./batch.ts";

interface ArrayType<T> {
  new (buffer: ArrayBufferLike): T;
  readonly BYTES_PER_ELEMENT: number;
}
type Allocate = <T>(Type: ArrayType<T>, length: number) => T;

const allocator =
  (shared: boolean): Allocate =>
  (Type, length) =>
    new Type(new (shared ? SharedArrayBuffer : ArrayBuffer)(length * Type.BYTES_PER_ELEMENT));

interface Filler {
  /** Pieces come in order. Rows that no piece covers are null. */
  write(piece: Column, start: number): void;
  skip?(start: number, end: number): void;
  finish(length: number): Column;
}

function scalarFiller(layout: Layout, capacity: number, allocate: Allocate): Filler {
  if (layout.type === "boolean") {
    const values = allocate<Uint8Array>(Uint8Array, capacity);
    return {
      write: (piece, start) => piece.kind === "boolean" && values.set(piece.values, start),
      finish: (length) => ({ kind: "boolean", length, values }),
    };
  }
  const values = allocate<Float64Array>(Float64Array, capacity);
  const integer = layout.type === "integer" || undefined;
  return {
    write: (piece, start) => piece.kind === "number" && values.set(piece.values, start),
    skip: (start, end) => values.fill(Number.NaN, start, end),
    finish: (length) => ({ kind: "number", length, integer, values: values.subarray(0, length) }),
  };
}

/** Numbers the texts in order of first appearance, and drops unused ones. */
function stringFiller(capacity: number, allocate: Allocate): Filler {
  const codes = allocate<Int32Array>(Int32Array, capacity);
  const codeOf = new Map<string, number>();
  return {
    write(piece, start) {
      const { codes: from, dictionary } = piece as StringColumn;
      const recoded = new Int32Array(dictionary.length).fill(-1);
      for (let row = 0; row < from.length; row++) {
        const code = from[row];
        if (code >= 0 && recoded[code] < 0) {
          recoded[code] = codeOf.get(dictionary[code]) ?? codeOf.size;
          codeOf.set(dictionary[code], recoded[code]);
        }
        codes[start + row] = code < 0 ? -1 : recoded[code];
      }
    },
    skip: (start, end) => codes.fill(-1, start, end),
    finish: (length) => ({ kind: "string", length, codes: codes.subarray(0, length), dictionary: [...codeOf.keys()] }),
  };
}

function denseFiller({ size }: Layout, capacity: number, allocate: Allocate): Filler {
  const block = allocate<Float64Array>(Float64Array, capacity * size);
  const slots = Array.from({ length: size }, (_, slot) => block.subarray(slot * capacity, (slot + 1) * capacity));
  return {
    write(piece, start) {
      if (piece.kind === "dense") for (const [slot, values] of piece.slots.entries()) slots[slot].set(values, start);
    },
    finish: (length) => ({ kind: "dense", length, size, slots }),
  };
}

class Offsets {
  total = 0;
  constructor(readonly values: Int32Array) {}

  /** Returns where the piece's entries go. */
  append(piece: Int32Array, start: number): number {
    const { values, total } = this;
    for (let row = 1; row < piece.length; row++) values[start + row] = total + piece[row];
    this.total += piece[piece.length - 1];
    return total;
  }

  readonly skip = (start: number, end: number) => this.values.fill(this.total, start + 1, end + 1);
}

// Where only some rows are loaded, `entries` is too many; the pages that are never written take no memory.
function sparseFiller({ size, entries }: Layout, capacity: number, allocate: Allocate): Filler {
  const offsets = new Offsets(allocate<Int32Array>(Int32Array, capacity + 1));
  const indices = allocate<Int32Array>(Int32Array, entries);
  const values = allocate<Float64Array>(Float64Array, entries);
  return {
    write(piece, start) {
      const sparse = toSparse(piece as VectorColumn);
      const at = offsets.append(sparse.offsets, start);
      indices.set(sparse.indices.subarray(0, offsets.total - at), at);
      values.set(sparse.values.subarray(0, offsets.total - at), at);
    },
    skip: offsets.skip,
    finish: (length) => ({
      kind: "sparse",
      length,
      size,
      offsets: offsets.values,
      indices: indices.subarray(0, offsets.total),
      values: values.subarray(0, offsets.total),
    }),
  };
}

function arrayFiller(layout: Layout, capacity: number, allocate: Allocate): Filler {
  const offsets = new Offsets(allocate<Int32Array>(Int32Array, capacity + 1));
  const type = layout.type === "array<double>" ? "double" : "string";
  const items = new ColumnAssembler({ ...layout, type, metadata: undefined }, layout.entries, allocate);
  return {
    write(piece, start) {
      if (piece.kind !== "array") return;
      offsets.append(piece.offsets, start);
      items.append(piece.items, piece.items.length);
    },
    skip: offsets.skip,
    finish: (length) => ({ kind: "array", length, offsets: offsets.values, items: items.finish() }) as Column,
  };
}

function fillerFor(layout: Layout, capacity: number, allocate: Allocate): Filler {
  if (layout.type === "string") return stringFiller(capacity, allocate);
  if (layout.type === "vector") return (layout.sparse ? sparseFiller : denseFiller)(layout, capacity, allocate);
  return (layout.type.startsWith("array") ? arrayFiller : scalarFiller)(layout, capacity, allocate);
}

class ColumnAssembler {
  private length = 0;
  private nulls: Uint8Array | undefined;
  private readonly filler: Filler;

  constructor(
    readonly layout: Layout,
    private readonly capacity: number,
    private readonly allocate: Allocate,
  ) {
    this.filler = fillerFor(layout, capacity, allocate);
  }

  append(piece: Column | undefined, numRows: number): void {
    const [start, end] = [this.length, this.length + numRows];
    if (piece) this.filler.write(piece, start);
    else this.filler.skip?.(start, end);
    if (piece ? piece.nulls?.includes(1) : numRows > 0) {
      this.nulls ??= this.allocate<Uint8Array>(Uint8Array, this.capacity);
      if (piece?.nulls) this.nulls.set(piece.nulls, start);
      else this.nulls.fill(1, start, end);
    }
    this.length = end;
  }

  finish(): Column {
    const nulls = this.nulls?.subarray(0, this.length);
    return { ...this.filler.finish(this.length), nulls, metadata: this.layout.metadata };
  }
}

/** Sets the result's memory aside once, and copies each batch into it, so that batches can be dropped as they come. */
export class Assembler {
  private readonly columns: ColumnAssembler[];

  constructor(
    layouts: readonly Layout[],
    private readonly numRows: number,
    shared = false,
  ) {
    this.columns = layouts.map((layout) => new ColumnAssembler(layout, numRows, allocator(shared)));
  }

  append(batch: Batch): void {
    for (const column of this.columns) column.append(batch.columns.get(column.layout.name), batch.numRows);
  }

  finish(): Batch {
    return { numRows: this.numRows, columns: new Map(this.columns.map((each) => [each.layout.name, each.finish()])) };
  }
}

export const countRows = (pieces: readonly { numRows: number }[]): number =>
  pieces.reduce((sum, { numRows }) => sum + numRows, 0);

/** The piece as a whole column, with no copy. Undefined if it is stored in another way than the layout's. */
function adopted(piece: Column | undefined, { type, size, sparse, metadata }: Layout): Column | undefined {
  if (piece?.kind === "number") return { ...piece, integer: type === "integer" || undefined, metadata };
  if (piece?.kind === "sparse") return { ...piece, size, metadata };
  return piece && !sparse ? { ...piece, metadata } : undefined;
}

/** Copies nothing if there is one batch, whose dictionaries must then be in order of first appearance. */
export function joinBatches(batches: readonly Batch[], layouts: readonly Layout[]): Batch {
  const only = batches.length === 1 ? batches[0] : undefined;
  const ready = layouts.map((layout) => adopted(only?.columns.get(layout.name), layout));
  const assembler = new Assembler(
    layouts.filter((_, at) => !ready[at]),
    countRows(batches),
  );
  for (const batch of batches) assembler.append(batch);
  const { numRows, columns } = assembler.finish();
  return {
    numRows,
    columns: new Map(layouts.map(({ name }, at) => [name, ready[at] ?? (columns.get(name) as Column)])),
  };
}
