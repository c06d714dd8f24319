import { pipeline } from "node:stream";
import { createGunzip, createInflateRaw } from "node:zlib";
import { FanfoldError, InputError, messageOf } from "../../base/errors.ts";
import type { SourceFile } from "../sources/listing.ts";
import { checkDecompressedSize } from "./file-bytes.ts";

export async function* decompress(
  chunks: AsyncIterable<Uint8Array>,
  method: "gzip" | "deflate" | "zstd",
  { uri, size }: SourceFile,
): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  const count = (chunk: Uint8Array) => {
    bytes += chunk.length;
    checkDecompressedSize(bytes, size, uri);
  };
  try {
    if (method === "zstd") return yield* (await import("./zstd.ts")).unzstd(chunks, count);
    const inflater = (method === "gzip" ? createGunzip : createInflateRaw)({ chunkSize: 1 << 18 });
    // A failure on either side destroys the inflater, and so is thrown by the loop.
    for await (const chunk of pipeline(chunks, inflater, () => {}) as AsyncIterable<Uint8Array>) {
      count(chunk);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof FanfoldError) throw error;
    throw new InputError(`${uri} cannot be decompressed (${messageOf(error)}). Copy it again.`, { cause: error });
  }
}
