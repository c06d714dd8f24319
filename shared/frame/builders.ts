import type { ColumnMetadata, SparseColumn, StringColumn } from "./column.ts";

/** A typed array that grows as values are pushed. */
export class Growable<T extends Float64Array | Int32Array | Uint8Array> {
  length = 0;
  private buffer: T;

  constructor(
    private readonly Type: new (length: number) => T,
    capacity = 1024,
  ) {
    this.buffer = new Type(Math.max(capacity, 1));
  }

  push(value: number): void {
    if (this.length === this.buffer.length) {
      const larger = new this.Type(this.length * 2);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer[this.length++] = value;
  }

  finish(): T {
    return (this.length === this.buffer.length ? this.buffer : this.buffer.slice(0, this.length)) as T;
  }
}

export class StringColumnBuilder {
  private readonly codes = new Growable(Int32Array);
  private readonly codeOf = new Map<string, number>();
  private hasNulls = false;

  get length(): number {
    return this.codes.length;
  }

  push(text: string | null): void {
    if (text === null) {
      this.hasNulls = true;
      this.codes.push(-1);
      return;
    }
    let code = this.codeOf.get(text);
    if (code === undefined) {
      code = this.codeOf.size;
      this.codeOf.set(text, code);
    }
    this.codes.push(code);
  }

  finish(): StringColumn {
    const codes = this.codes.finish();
    const nulls = this.hasNulls ? Uint8Array.from(codes, (code) => (code < 0 ? 1 : 0)) : undefined;
    return { kind: "string", length: codes.length, codes, dictionary: [...this.codeOf.keys()], nulls };
  }
}

/** Push each row's entries by ascending index, then end the row. */
export class SparseColumnBuilder {
  private readonly offsets = new Growable(Int32Array);
  private readonly indices: Growable<Int32Array>;
  private readonly values: Growable<Float64Array>;

  constructor(expectedEntries?: number) {
    this.indices = new Growable(Int32Array, expectedEntries);
    this.values = new Growable(Float64Array, expectedEntries);
    this.offsets.push(0);
  }

  push(index: number, value: number): void {
    this.indices.push(index);
    this.values.push(value);
  }

  endRow(): void {
    this.offsets.push(this.indices.length);
  }

  finish(size: number, metadata?: ColumnMetadata): SparseColumn {
    const [offsets, indices, values] = [this.offsets.finish(), this.indices.finish(), this.values.finish()];
    return { kind: "sparse", length: offsets.length - 1, size, offsets, indices, values, metadata };
  }
}
