import { type FileMetaData, parquetMetadata, parquetReadObjects } from "hyparquet";
import { InputError, messageOf } from "../base/errors.ts";
import { checkPages } from "./check-pages.ts";
import { SAVE_AGAIN } from "./manifest.ts";

/** Loads the codecs beyond Snappy, if the file uses any. */
export async function compressorsFor({ row_groups }: FileMetaData) {
  const codecs = row_groups.flatMap((group) => group.columns.map((column) => column.meta_data?.codec));
  const builtIn = codecs.every((codec) => codec === "SNAPPY" || codec === "UNCOMPRESSED");
  return builtIn ? undefined : (await import("hyparquet-compressors")).compressors;
}

export const unsoundTable = (uri: string, cause: unknown): InputError =>
  new InputError(`${uri} is not sound Parquet (${messageOf(cause)}). ${SAVE_AGAIN}`, { cause });

export interface OpenTable {
  readonly file: ArrayBuffer;
  readonly metadata: FileMetaData;
  readonly compressors: Awaited<ReturnType<typeof compressorsFor>>;
}

/** One Parquet file of a saved model, with its pages checked. */
export async function openTable(bytes: Uint8Array, uri: string): Promise<OpenTable> {
  try {
    const fillsBuffer = bytes.buffer instanceof ArrayBuffer && bytes.length === bytes.buffer.byteLength;
    const file = fillsBuffer ? (bytes.buffer as ArrayBuffer) : new Uint8Array(bytes).buffer;
    const metadata = parquetMetadata(file);
    checkPages(file, metadata);
    return { file, metadata, compressors: await compressorsFor(metadata) };
  } catch (error) {
    throw unsoundTable(uri, error);
  }
}

/** Reads a saved table's rows, without checking their types. */
export async function readTable(bytes: Uint8Array, uri: string): Promise<Record<string, unknown>[]> {
  const table = await openTable(bytes, uri);
  try {
    return await parquetReadObjects(table);
  } catch (error) {
    throw unsoundTable(uri, error);
  }
}
