import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { InputError, messageOf } from "../errors.ts";
import { checkPages } from "./check-pages.ts";

/** The rows of one Parquet file of a saved model, unchecked. */
export async function readTable(bytes: Uint8Array, uri: string): Promise<Record<string, unknown>[]> {
  try {
    const file = new Uint8Array(bytes).buffer;
    const metadata = parquetMetadata(file);
    checkPages(file, metadata);
    const codecs = metadata.row_groups.flatMap((group) => group.columns.map((column) => column.meta_data?.codec));
    const builtIn = codecs.every((codec) => codec === "SNAPPY" || codec === "UNCOMPRESSED");
    const compressors = builtIn ? undefined : (await import("hyparquet-compressors")).compressors;
    return await parquetReadObjects({ file, metadata, compressors });
  } catch (error) {
    throw new InputError(`${uri} is not sound Parquet (${messageOf(error)}). Copy or save the model again.`, {
      cause: error,
    });
  }
}
