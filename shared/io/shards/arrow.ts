// A shard is an Arrow IPC file of one record batch. Numbers, codes and offsets are read from it without a copy.
import * as arrow from "@uwdata/flechette";
import type { Column, NumberColumn, StringColumn } from "../../frame/column.ts";
import type { Batch } from "../batch.ts";

type ArrowBatch = arrow.Batch<unknown>;
type Parts = Partial<Pick<ArrowBatch, "values" | "offsets" | "children">>;

function arrowBatch(
  type: arrow.DataType,
  { length, nulls }: Pick<Column, "length" | "nulls">,
  parts: Parts,
): ArrowBatch {
  const validity = new Uint8Array(nulls ? Math.ceil(length / 8) : 0);
  let nullCount = 0;
  for (let row = 0; nulls && row < length; row++) {
    if (nulls[row]) nullCount++;
    else validity[row >> 3] |= 1 << (row & 7);
  }
  const Kind = arrow.batchType(type) as typeof arrow.Batch<unknown>;
  return new Kind({ type, length, nullCount, validity, ...parts });
}

const doubles = (values: Float64Array) => arrowBatch(arrow.float64(), { length: values.length }, { values });

function encodeTexts(texts: readonly string[]): ArrowBatch {
  const offsets = new Int32Array(texts.length + 1);
  for (const [at, text] of texts.entries()) offsets[at + 1] = offsets[at] + Buffer.byteLength(text);
  const values = Buffer.alloc(offsets[texts.length]);
  for (const [at, text] of texts.entries()) values.write(text, offsets[at]);
  return arrowBatch(arrow.utf8(), { length: texts.length }, { offsets, values });
}

function struct(rows: Pick<Column, "length" | "nulls">, names: readonly string[], children: ArrowBatch[]): ArrowBatch {
  return arrowBatch(arrow.struct(children.map(({ type }, at) => arrow.field(names[at], type))), rows, { children });
}

function encodeColumn(column: Column): ArrowBatch {
  const list = (offsets: Int32Array, items: ArrowBatch) =>
    arrowBatch(arrow.list(items.type), column, { offsets, children: [items] });
  switch (column.kind) {
    case "number":
      return arrowBatch(arrow.float64(), column, { values: column.values });
    case "boolean":
      return arrowBatch(arrow.uint8(), column, { values: column.values });
    case "string": {
      const texts = encodeTexts(column.dictionary);
      const codes = arrowBatch(arrow.dictionary(texts.type, arrow.int32()), column, { values: column.codes });
      return Object.assign(codes, { dictionary: new arrow.Column([texts]) });
    }
    case "array":
      return list(column.offsets, encodeColumn(column.items));
    case "dense":
      return struct(
        column,
        column.slots.map((_, slot) => String(slot)),
        column.slots.map(doubles),
      );
    case "sparse": {
      const entries = { length: column.indices.length };
      const indices = arrowBatch(arrow.int32(), entries, { values: column.indices });
      return list(column.offsets, struct(entries, ["index", "value"], [indices, doubles(column.values)]));
    }
  }
}

export function encodeShard({ columns }: Batch): Uint8Array {
  const table = arrow.tableFromColumns(
    Array.from(columns, ([name, column]): [string, arrow.Column<unknown>] => [
      name,
      new arrow.Column([encodeColumn(column)]),
    ]),
  );
  return arrow.tableToIPC(table, { format: "file" }) as Uint8Array;
}

function decodeNulls({ length, nullCount, validity }: ArrowBatch): Uint8Array | undefined {
  if (nullCount === 0) return undefined;
  const nulls = new Uint8Array(length);
  for (let row = 0; row < length; row++) nulls[row] = ~(validity[row >> 3] >> (row & 7)) & 1;
  return nulls;
}

// Buffer keeps a byte-order mark at the start of a text, where TextDecoder would drop it.
function decodeTexts(batch: ArrowBatch | undefined): string[] {
  if (!batch) return [];
  const bytes = Buffer.from(batch.values.buffer, batch.values.byteOffset, batch.values.byteLength);
  const offsets = batch.offsets as Int32Array;
  return Array.from({ length: batch.length }, (_, at) => bytes.toString("utf8", offsets[at], offsets[at + 1]));
}

const valuesOf = <T>({ values, length }: ArrowBatch) => values.subarray(0, length) as T;

/** The size of a sparse column is left at 0: only the manifest knows it. */
function decodeColumn(batch: ArrowBatch): Column {
  const { length, children } = batch;
  const rows = { length, nulls: decodeNulls(batch) };
  switch (batch.type.typeId) {
    case arrow.Type.Float:
      return { kind: "number", ...rows, values: valuesOf(batch) };
    case arrow.Type.Int:
      return { kind: "boolean", ...rows, values: valuesOf(batch) };
    case arrow.Type.Dictionary: {
      const [texts] = (batch as ArrowBatch & { dictionary: arrow.Column<unknown> }).dictionary.data;
      return { kind: "string", ...rows, codes: valuesOf(batch), dictionary: decodeTexts(texts) };
    }
    case arrow.Type.Struct:
      return { kind: "dense", ...rows, size: children.length, slots: children.map(valuesOf<Float64Array>) };
    default: {
      const offsets = (batch.offsets as Int32Array).subarray(0, length + 1);
      const [items] = children;
      if (items.type.typeId !== arrow.Type.Struct) {
        return { kind: "array", ...rows, offsets, items: decodeColumn(items) as NumberColumn | StringColumn };
      }
      const [indices, values] = items.children;
      return { kind: "sparse", ...rows, size: 0, offsets, indices: valuesOf(indices), values: valuesOf(values) };
    }
  }
}

export function decodeShard(bytes: Uint8Array, wanted: ReadonlySet<string>): Map<string, Column> {
  const table = arrow.tableFromIPC(bytes);
  const columns = new Map<string, Column>();
  for (const [at, { name }] of table.schema.fields.entries()) {
    if (wanted.has(name)) columns.set(name, decodeColumn(table.children[at].data[0]));
  }
  return columns;
}
