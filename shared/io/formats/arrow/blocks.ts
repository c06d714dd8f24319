// Arrow's file and stream formats. Feather is the first under another name.
import { CompressionType, type Field, setCompressionCodec, type Table, Type, tableFromIPC } from "@uwdata/flechette";
import { decompress as unzstd } from "fzstd";
import { FanfoldError, InputError, messageOf } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import { type Block, type ReadContext, STREAMED_BLOCK_VALUES } from "../../block.ts";
import { checkHeader } from "../../names.ts";
import type { SourceFile } from "../../sources/listing.ts";
import { checkDecompressedSize, type FileBytes } from "../file-bytes.ts";
import { fieldAt, flattenFields, isVectorStruct } from "../nested.ts";
import { valueCells } from "../value-cells.ts";
import { singleBatches } from "./batches.ts";
import { noteIfDuration } from "./durations.ts";
import { decodeLz4Frame } from "./lz4-frame.ts";
import { type ArrowArray, checkArray } from "./soundness.ts";
import { converterFor, withoutDictionary } from "./values.ts";

const BLOCK_VALUES = 2 ** 20;

const nameOf = ({ name }: Field) => name;

const structFields = ({ type }: Field): Field[] =>
  type.typeId === Type.Struct && !isVectorStruct(type.children.map(nameOf)) ? type.children : [];

function decode(batch: Uint8Array, { uri, size }: SourceFile): Table {
  let total = 0;
  const codec = (decompress: (bytes: Uint8Array, length: number) => Uint8Array) => ({
    encode: (bytes: Uint8Array) => bytes,
    decode(bytes: Uint8Array, length: number) {
      total += length;
      checkDecompressedSize(total, size, uri);
      const whole = decompress(bytes, length);
      if (whole.length !== length) throw new Error("a buffer is not of its stated size");
      // Typed arrays are laid over it, which must be aligned.
      return whole.byteOffset % 8 === 0 ? whole : whole.slice();
    },
  });
  setCompressionCodec(CompressionType.LZ4_FRAME, codec(decodeLz4Frame));
  setCompressionCodec(
    CompressionType.ZSTD,
    codec((bytes) => unzstd(bytes)),
  );
  const table: Table = tableFromIPC(batch, { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true });
  // A value takes a bit at least, but for those of a column that is all null, or stored as runs.
  const maxLength = Math.max(8 * (batch.length + total), BLOCK_VALUES);
  for (const array of table.children.flatMap(({ data }) => data)) checkArray(array as ArrowArray, maxLength);
  return table;
}

function unsound(uri: string, error: unknown): Error {
  if (error instanceof FanfoldError) return error;
  return new InputError(`${uri} is not sound Arrow (${messageOf(error)}). Copy or save it again.`, { cause: error });
}

/** `before` is how many rows earlier batches had. */
function* blocksOfBatch(table: Table, before: number, context: ReadContext): Iterable<Block> {
  const { uri } = context;
  const { fields } = table.schema;
  const columns = flattenFields(fields, nameOf, structFields, context);
  const names = columns.map(({ name }) => name);
  checkHeader(names, uri);
  const arrays = new Map(fields.map((field, at) => [field, table.getChildAt(at)]));
  const wanted = context.wanted(names);
  const step = Math.ceil((context.everyRow ? STREAMED_BLOCK_VALUES : BLOCK_VALUES) / (wanted.length || 1));
  for (let start = 0; start === 0 || start < table.numRows; start += step) {
    const numRows = Math.min(step, table.numRows - start);
    const place = (row: number) => `${uri}, row ${before + start + row + 1}`;
    const valuesOf = (at: number) => {
      const { path } = columns[at];
      const [array, keys] = [arrays.get(path[0]), path.slice(1).map(nameOf)];
      const convert = converterFor(path[path.length - 1]);
      return Array.from({ length: numRows }, (_, row) => convert(fieldAt(array?.at(start + row), keys) ?? null));
    };
    const values = new Map(wanted.map((at) => [at, valuesOf(at)]));
    const cells: Block["cells"] = (at, declared) => {
      const type = withoutDictionary(columns[at].path[columns[at].path.length - 1].type);
      const note = noteIfDuration(names[at], type);
      if (note) context.note(note);
      const integer = type.typeId === Type.Int || type.typeId === Type.Duration;
      const found = valueCells(
        values.get(at) ?? [],
        integer,
        declared,
        (row) => `${place(row)}, column ${quote(names[at])}`,
      );
      return { ...found, decimal: type.typeId === Type.Decimal };
    };
    yield { numRows, names, place, cells };
  }
}

export async function* arrowBlocks(bytes: FileBytes, context: ReadContext): AsyncIterable<Block> {
  try {
    let before = 0;
    for await (const batch of singleBatches(bytes)) {
      const table = decode(batch, bytes.file);
      yield* blocksOfBatch(table, before, context);
      before += table.numRows;
    }
  } catch (error) {
    throw unsound(context.uri, error);
  }
}
