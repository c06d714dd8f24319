import { Decompress } from "fzstd";

/** How much is decompressed at a time. It is small, as all the output of one push is held in memory. */
const PUSH_BYTES = 1 << 16;

/** `onChunk` sees each chunk as it is made, and may throw. Node 20 has no zstd of its own. */
export async function* unzstd(
  chunks: AsyncIterable<Uint8Array>,
  onChunk: (chunk: Uint8Array) => void,
): AsyncGenerator<Uint8Array> {
  const made: Uint8Array[] = [];
  const stream = new Decompress((chunk) => {
    onChunk(chunk);
    made.push(chunk);
  });
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PUSH_BYTES) {
      stream.push(chunk.subarray(at, at + PUSH_BYTES));
      yield* made.splice(0);
    }
  }
  stream.push(new Uint8Array(), true);
  yield* made;
}
