import {
  type AsyncBuffer,
  type FileMetaData,
  type ParquetParsers,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from "hyparquet";
import { FanfoldError, InputError, messageOf } from "../../errors.ts";
import { counted, quote } from "../../wording.ts";
import type { Block, ReadContext } from "../block.ts";
import { DATA_LIMITS } from "../limits.ts";
import { checkHeader } from "../names.ts";
import { isoText } from "../typing/dates.ts";
import { checkExpansion, type FileBytes } from "./file-bytes.ts";
import { valueCells } from "./value-cells.ts";

/** About how many values a block has. */
const BLOCK_VALUES = 2 ** 20;

const timestampIn = (digits: number) => (count: bigint) => {
  const unit = 10n ** BigInt(digits);
  const fraction = ((count % unit) + unit) % unit;
  return isoText(Number((count - fraction) / unit), String(fraction).padStart(digits, "0"));
};

const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: timestampIn(3),
  timestampFromMicroseconds: timestampIn(6),
  timestampFromNanoseconds: timestampIn(9),
  dateFromDays: (days) => isoText(days * 86_400),
};

const isInteger = ({ type, converted_type, logical_type }: SchemaElement) =>
  (type === "INT32" || type === "INT64") && converted_type !== "DECIMAL" && logical_type?.type !== "DECIMAL";

function asyncBuffer(bytes: FileBytes): AsyncBuffer {
  const byteLength = bytes.file.size;
  return {
    byteLength,
    async slice(start, end = byteLength) {
      const slice = await bytes.slice(start, end);
      return (slice.length === slice.buffer.byteLength ? slice : slice.slice()).buffer as ArrayBuffer;
    },
  };
}

async function compressorsFor({ row_groups }: FileMetaData) {
  const codecs = row_groups.flatMap((group) => group.columns.map((column) => column.meta_data?.codec));
  const builtIn = codecs.every((codec) => codec === "SNAPPY" || codec === "UNCOMPRESSED");
  return builtIn ? undefined : (await import("hyparquet-compressors")).compressors;
}

async function* readGroups(bytes: FileBytes, context: ReadContext): AsyncIterable<Block> {
  const { uri } = context;
  const file = asyncBuffer(bytes);
  const metadata = await parquetMetadataAsync(file);
  const elements = parquetSchema(metadata).children.map((child) => child.element);
  const names = elements.map((element) => element.name);
  checkHeader(names, uri);
  const columns = context.wanted(names).map((at) => names[at]);
  const wanted = new Set(columns);
  const compressors = await compressorsFor(metadata);
  yield { numRows: 0, names, cells: () => valueCells([], false, undefined, String), place: () => uri };
  let groupStart = 0;
  for (const group of metadata.row_groups) {
    const chunks = group.columns.flatMap(({ meta_data }) =>
      meta_data && wanted.has(meta_data.path_in_schema[0]) ? [meta_data] : [],
    );
    const groupRows = Number(group.num_rows);
    const groupValues = Math.max(
      groupRows,
      chunks.reduce((sum, chunk) => sum + Number(chunk.num_values), 0),
    );
    checkExpansion(
      chunks.reduce((sum, chunk) => sum + Number(chunk.total_uncompressed_size), 0),
      bytes.file.size,
      uri,
    );
    if (groupValues > DATA_LIMITS.rowGroupValues) {
      throw new InputError(
        `${uri} has a row group of more than ${counted(DATA_LIMITS.rowGroupValues, "value")}. Save it with smaller row groups.`,
      );
    }
    const pages = new Map<string, { rowStart: number; columnData: ArrayLike<unknown> }[]>(
      columns.map((name) => [name, []]),
    );
    const [rowStart, rowEnd] = [groupStart, groupStart + groupRows];
    if (columns.length > 0) {
      await parquetRead({
        file,
        metadata,
        columns,
        compressors,
        parsers: PARSERS,
        rowStart,
        rowEnd,
        onChunk: (chunk) => pages.get(chunk.columnName)?.push(chunk),
      });
    }
    const step = Math.ceil((groupRows * BLOCK_VALUES) / groupValues);
    for (let start = rowStart; start < rowEnd; start += step) {
      const numRows = Math.min(step, rowEnd - start);
      const place = (row: number) => `${uri}, row ${start + row + 1}`;
      yield {
        numRows,
        names,
        place,
        cells(at, declared) {
          const values = gather(pages.get(names[at]) ?? [], start, numRows);
          if (values.length !== numRows) throw unsound(uri, `column ${quote(names[at])} is too short`);
          return valueCells(
            values,
            isInteger(elements[at]),
            declared,
            (row) => `${place(row)}, column ${quote(names[at])}`,
          );
        },
      };
    }
    groupStart = rowEnd;
  }
}

function gather(
  pages: readonly { rowStart: number; columnData: ArrayLike<unknown> }[],
  start: number,
  count: number,
): unknown[] {
  const values: unknown[] = [];
  for (const { rowStart, columnData } of pages) {
    const end = Math.min(columnData.length, start + count - rowStart);
    for (let at = Math.max(0, start - rowStart); at < end; at++) values.push(columnData[at]);
  }
  return values;
}

const unsound = (uri: string, cause: string) =>
  new InputError(`${uri} is not sound Parquet (${cause}). Copy or save it again.`);

export async function* parquetBlocks(bytes: FileBytes, context: ReadContext): AsyncIterable<Block> {
  try {
    yield* readGroups(bytes, context);
  } catch (error) {
    throw error instanceof FanfoldError ? error : unsound(context.uri, messageOf(error));
  }
}
