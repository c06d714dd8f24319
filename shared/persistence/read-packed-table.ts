// Reads Parquet pages straight into typed arrays. An object for each row would take many times the time and the memory.
import type { ColumnMetaData, FileMetaData } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage, readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { getMaxDefinitionLevel, getSchemaPath } from "hyparquet/src/schema.js";
import { sumOf } from "../base/arrays.ts";
import { rangeOfPages } from "./check-pages.ts";
import { type Leaf, leavesOf } from "./packed-leaves.ts";
import { type OpenTable, openTable, unsoundTable } from "./read-table.ts";
import type { PackedField, PackedTable } from "./saved-form.ts";
import type { SparkColumns } from "./spark-types.ts";

type DataPageHeaderV2 = NonNullable<ReturnType<typeof parquetHeader>["data_page_header_v2"]>;
type Numbers = ArrayLike<number | bigint>;

interface Page {
  readonly numValues: number;
  /** Parquet's repetition levels of a list column: 0 for each entry that begins a row. */
  readonly repetitions: ArrayLike<number>;
  /**
   * Parquet's definition levels of a list column: below `defined` for an entry that marks an empty list. Empty if there
   * is none.
   */
  readonly definitions: ArrayLike<number>;
  readonly defined: number;
  copyValues(into: Float64Array | Int32Array, start: number): void;
}

function chunksOf({ row_groups }: FileMetaData, { path, isList }: Leaf): ColumnMetaData[] {
  // Writers differ in what they call the inner levels of a list.
  const named = isList ? path.slice(0, -2) : path;
  return row_groups.map(({ columns }) => {
    const chunk = columns.find(({ meta_data }) => named.every((name, at) => meta_data?.path_in_schema[at] === name));
    if (chunk?.meta_data && /^(INT32|INT64|DOUBLE|FLOAT)$/.test(chunk.meta_data.type)) return chunk.meta_data;
    throw new Error(`it has no numbers under ${named.join(".")}`);
  });
}

/** A page as `writePackedTable` makes it, whose values are copied as bytes. The general reader would copy them twice. */
function packedPage(bytes: Uint8Array, header: DataPageHeaderV2, type: ColumnMetaData["type"]): Page {
  const { num_values: numEntries, num_nulls: numEmpty } = header;
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  const [repetitions, definitions] = [header.repetition_levels_byte_length, header.definition_levels_byte_length].map(
    (length) => {
      const levels = new Uint8Array(length > 0 ? numEntries : 0);
      readRleBitPackedHybrid(reader, 1, levels, length);
      return levels;
    },
  );
  const numValues = numEntries - numEmpty;
  const copyValues: Page["copyValues"] = (into, start) => {
    const { view, offset } = reader;
    const size = into.BYTES_PER_ELEMENT;
    if (bytes.length - offset !== numValues * size) throw new Error("a page has not the size of its values");
    if (type !== "INT64") new Uint8Array(into.buffer).set(bytes.subarray(offset), start * size);
    else {
      for (let at = 0, byte = offset; at < numValues; at++, byte += size)
        into[start + at] = view.getInt32(byte + 4, true) * 2 ** 32 + view.getUint32(byte, true);
    }
  };
  return { numValues, repetitions, definitions, defined: 1, copyValues };
}

function copyDecoded(values: Numbers, dictionary: Numbers | undefined, into: Float64Array | Int32Array, start: number) {
  for (let at = 0; at < values.length; at++) {
    const value = dictionary ? dictionary[values[at] as number] : values[at];
    if (value === undefined) throw new Error("a value is missing from its dictionary");
    into[start + at] = Number(value);
  }
}

function* pagesOf({ file, metadata, compressors }: OpenTable, chunk: ColumnMetaData, leaf: Leaf): Iterable<Page> {
  const { type, codec, path_in_schema: pathInSchema } = chunk;
  const schemaPath = getSchemaPath(metadata.schema, pathInSchema);
  const { element } = schemaPath[schemaPath.length - 1];
  const decoder = { type, codec, element, schemaPath, compressors } as Parameters<typeof readDataPage>[2];
  const defined = getMaxDefinitionLevel(schemaPath);
  const [start, end] = rangeOfPages(chunk, file.byteLength);
  const reader = { view: new DataView(file, 0, end), offset: start };
  let dictionary: Numbers | undefined;
  while (reader.offset < end) {
    const header = parquetHeader(reader);
    const bytes = new Uint8Array(file, reader.offset, header.compressed_page_size);
    reader.offset += bytes.length;
    const { data_page_header: first, data_page_header_v2: second, dictionary_page_header: words } = header;
    const whole = () => decompressPage(bytes, header.uncompressed_page_size, codec, compressors);
    if (words) {
      const { buffer, byteOffset, length } = whole();
      const plain = { view: new DataView(buffer, byteOffset, length), offset: 0 };
      dictionary = readPlain(plain, type, words.num_values, undefined) as Numbers;
      continue;
    }
    if (
      second?.encoding === "PLAIN" &&
      codec === "UNCOMPRESSED" &&
      type === leaf.type &&
      defined === Number(leaf.isList)
    ) {
      yield packedPage(bytes, second, type);
      continue;
    }
    const page = first ? readDataPage(whole(), first, decoder) : readDataPageV2(bytes, header, decoder);
    const { dataPage: values, repetitionLevels: repetitions, definitionLevels: definitions = [] } = page;
    const known = (first ?? second)?.encoding.endsWith("_DICTIONARY") ? (dictionary ?? []) : undefined;
    const copyValues: Page["copyValues"] = (into, start) => copyDecoded(values as Numbers, known, into, start);
    yield { numValues: values.length, repetitions, definitions, defined, copyValues };
  }
}

class FieldReader {
  private readonly values: Float64Array | Int32Array;
  private readonly offsets: Int32Array | undefined;
  private numValues = 0;
  private numRows = 0;

  /** `numEntries` counts an empty list as one. */
  constructor(
    private readonly leaf: Leaf,
    private readonly allRows: number,
    numEntries: number,
  ) {
    if (leaf.isList ? allRows > numEntries : allRows !== numEntries) throw this.misfit();
    this.values = new (leaf.type === "INT32" ? Int32Array : Float64Array)(numEntries);
    this.offsets = leaf.isList ? new Int32Array(allRows + 1) : undefined;
  }

  add({ numValues, repetitions, definitions, defined, copyValues }: Page): void {
    const { offsets } = this;
    copyValues(this.values, this.numValues);
    let row = this.numRows + (offsets ? 0 : numValues);
    for (let entry = 0, end = this.numValues; offsets && entry < repetitions.length; entry++) {
      if (repetitions[entry] === 0) row++;
      if (definitions.length === 0 || definitions[entry] === defined) end++;
      offsets[row] = end;
    }
    this.numRows = row;
    this.numValues += numValues;
  }

  finish(): PackedField {
    const { values, offsets, numRows, numValues } = this;
    if (numRows !== this.allRows || (offsets && offsets[numRows] !== numValues)) throw this.misfit();
    return offsets ? { offsets, items: values.subarray(0, numValues) as Float64Array } : values;
  }

  private misfit(): Error {
    return new Error(`${this.leaf.name} does not have ${this.leaf.isList ? "a list" : "a number"} in each row`);
  }
}

/** The rows of all the files of one table. `uri` is its folder. */
export async function readPackedTable(
  parts: readonly { bytes: Uint8Array; uri: string }[],
  columns: SparkColumns,
  uri: string,
): Promise<PackedTable> {
  const tables = await Promise.all(parts.map((part) => openTable(part.bytes, part.uri)));
  const numRows = sumOf(tables.flatMap(({ metadata }) => metadata.row_groups.map((group) => Number(group.num_rows))));
  try {
    const fields = leavesOf(columns).map((leaf) => {
      const chunks = tables.flatMap((table) => chunksOf(table.metadata, leaf).map((chunk) => ({ table, chunk })));
      const reader = new FieldReader(leaf, numRows, sumOf(chunks.map(({ chunk }) => Number(chunk.num_values))));
      for (const { table, chunk } of chunks) for (const page of pagesOf(table, chunk, leaf)) reader.add(page);
      return [leaf.name, reader.finish()];
    });
    return { columns, numRows, fields: Object.fromEntries(fields) };
  } catch (error) {
    throw unsoundTable(parts.length === 1 ? parts[0].uri : uri, error);
  }
}
