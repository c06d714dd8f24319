// Writes typed arrays straight into plain, uncompressed Parquet pages, since the writer's own path visits every value.
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { type Leaf, leavesOf } from "./packed-leaves.ts";
import type { PackedField, PackedTable } from "./saved-form.ts";
import { describeColumns } from "./write-table.ts";

const GROUP_ROWS = 2 ** 18;

type ColumnChunk = ParquetWriter["row_groups"][number]["columns"][number];

interface Page {
  /** The number of values, in which an empty list counts as one. */
  readonly numValues: number;
  readonly numEmpty: number;
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  readonly values: ArrayBufferView;
}

/** Levels of one bit each, as a single bit-packed run. */
function asRun(bits: Uint8Array): Uint8Array {
  const run = new ByteWriter();
  run.appendVarInt(2 * bits.length + 1);
  run.appendBytes(bits);
  return run.getBytes();
}

function listPage(offsets: Int32Array, items: Float64Array): Page {
  const numRows = offsets.length - 1;
  const values = items.subarray(offsets[0], offsets[numRows]);
  const repeats = new Uint8Array(Math.ceil((values.length + numRows) / 8)).fill(0xff);
  const defined = repeats.slice();
  let numValues = 0;
  for (let row = 0; row < numRows; row++) {
    const length = offsets[row + 1] - offsets[row];
    repeats[numValues >> 3] ^= 1 << (numValues & 7);
    if (length === 0) defined[numValues >> 3] ^= 1 << (numValues & 7);
    numValues += length || 1;
  }
  const [repetitions, definitions] = [repeats, defined].map((bits) =>
    asRun(bits.subarray(0, Math.ceil(numValues / 8))),
  );
  return { numValues, numEmpty: numValues - values.length, repetitions, definitions, values };
}

function asLongs(numbers: Float64Array | Int32Array): Int32Array {
  const words = new Int32Array(2 * numbers.length);
  for (let at = 0; at < numbers.length; at++) {
    words[2 * at] = numbers[at];
    words[2 * at + 1] = Math.floor(numbers[at] / 2 ** 32);
  }
  return words;
}

function pageOf(field: PackedField, { type }: Leaf, start: number, end: number): Page {
  if ("offsets" in field) return listPage(field.offsets.subarray(start, end + 1), field.items);
  const numbers = field.subarray(start, end);
  const values = type === "INT64" ? asLongs(numbers) : numbers;
  return { numValues: end - start, numEmpty: 0, repetitions: new Uint8Array(), definitions: new Uint8Array(), values };
}

const sizeOf = ({ repetitions, definitions, values }: Page) =>
  repetitions.length + definitions.length + values.byteLength;

function writeChunk(writer: ByteWriter, { path, type }: Leaf, page: Page, numRows: number): ColumnChunk {
  const { numValues, repetitions, definitions, values } = page;
  const start = BigInt(writer.offset);
  writePageHeader(writer, {
    type: "DATA_PAGE_V2",
    uncompressed_page_size: sizeOf(page),
    compressed_page_size: sizeOf(page),
    data_page_header_v2: {
      num_values: numValues,
      num_nulls: page.numEmpty,
      num_rows: numRows,
      encoding: "PLAIN",
      repetition_levels_byte_length: repetitions.length,
      definition_levels_byte_length: definitions.length,
      is_compressed: false,
    },
  });
  writer.appendBytes(repetitions);
  writer.appendBytes(definitions);
  writer.appendBytes(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  const size = BigInt(writer.offset) - start;
  return {
    file_offset: start,
    meta_data: {
      type,
      encodings: ["PLAIN", "RLE"],
      path_in_schema: path,
      codec: "UNCOMPRESSED",
      num_values: BigInt(numValues),
      total_compressed_size: size,
      total_uncompressed_size: size,
      data_page_offset: start,
    },
  };
}

export function writePackedTable({ columns, numRows, fields }: PackedTable): Uint8Array {
  const { schema, kvMetadata } = describeColumns(columns);
  for (const element of schema) if (element.repetition_type === "OPTIONAL") element.repetition_type = "REQUIRED";
  const leaves = leavesOf(columns);
  const groups = Array.from({ length: Math.ceil(numRows / GROUP_ROWS) }, (_, group) => {
    const [start, end] = [group * GROUP_ROWS, Math.min((group + 1) * GROUP_ROWS, numRows)];
    return { length: end - start, pages: leaves.map((leaf) => pageOf(fields[leaf.name], leaf, start, end)) };
  });

  // With room for the headers and the footer, the buffer need never be copied.
  const writer = new ByteWriter(
    groups.flatMap(({ pages }) => pages).reduce((bytes, page) => bytes + sizeOf(page) + 1024, 0),
  );
  const file = new ParquetWriter({ writer, schema, kvMetadata });
  for (const { length, pages } of groups) {
    const start = writer.offset;
    const chunks = leaves.map((leaf, index) => writeChunk(writer, leaf, pages[index], length));
    file.row_groups.push({ columns: chunks, num_rows: BigInt(length), total_byte_size: BigInt(writer.offset - start) });
  }
  file.num_rows = BigInt(numRows);
  file.finish();
  return writer.getBytes();
}
