import { createHash } from "node:crypto";
import { InputError } from "../../base/errors.ts";
import { sha256 } from "../../base/json.ts";
import { type Location, locate } from "../../store/locate.ts";
import { changedWhileRead } from "../../store/store.ts";
import { DATA_LIMITS, mebibytes } from "../limits.ts";
import type { SourceFile } from "../sources/listing.ts";

/** The bytes of one version of a file, and a digest of those that were read. */
export class FileBytes {
  private readonly streamed = createHash("sha256");
  private whole = false;
  private readonly slices = new Set<string>();

  private constructor(
    readonly file: SourceFile,
    private readonly location: Location,
  ) {}

  static async open(file: SourceFile): Promise<FileBytes> {
    return new FileBytes(file, await locate(file.copy ?? file.uri));
  }

  async *stream(): AsyncGenerator<Uint8Array> {
    const { store, key } = this.location;
    let size = 0;
    for await (const chunk of store.stream(key, { version: this.file.version })) {
      this.streamed.update(chunk);
      size += chunk.length;
      yield chunk;
    }
    if (size !== this.file.size) throw changedWhileRead(this.file.uri);
    this.whole = true;
  }

  async slice(start: number, end: number): Promise<Uint8Array> {
    const { store, key } = this.location;
    if (!(start >= 0 && start <= end && end <= this.file.size)) throw new RangeError("it points past its own end");
    const bytes = await store.get(key, { range: { start, end }, version: this.file.version });
    if (bytes?.length !== end - start) throw changedWhileRead(this.file.uri);
    this.slices.add(`${start} ${sha256(bytes)}`);
    return bytes;
  }

  /** A hash of the whole file if it was streamed to its end, and otherwise of the slices. */
  digest(): string {
    return this.whole ? this.streamed.digest("hex") : sha256([...this.slices].sort().join());
  }
}

/** Joins and cuts chunks to one size, so that nothing downstream depends on how the bytes arrived. */
export async function* rechunk(chunks: AsyncIterable<Uint8Array>, size: number): AsyncGenerator<Buffer> {
  let held: Uint8Array[] = [];
  let heldBytes = 0;
  for await (let chunk of chunks) {
    while (heldBytes + chunk.length >= size) {
      const needed = size - heldBytes;
      yield Buffer.concat([...held, chunk.subarray(0, needed)]);
      [held, heldBytes, chunk] = [[], 0, chunk.subarray(needed)];
    }
    held.push(chunk);
    heldBytes += chunk.length;
  }
  if (heldBytes > 0) yield Buffer.concat(held);
}

/** The first chunk, and all chunks again. Whoever does not read them must `close`. */
export async function peek(chunks: AsyncGenerator<Buffer>) {
  const first = await chunks.next();
  const head: Buffer = first.done ? Buffer.alloc(0) : first.value;
  async function* all() {
    if (!first.done) yield head;
    yield* chunks;
  }
  return { head, chunks: all(), close: () => chunks.return(undefined) };
}

export function checkDecompressedSize(bytes: number, compressedBytes: number, uri: string): void {
  const { decompressedBytes, expansion } = DATA_LIMITS;
  if (bytes <= Math.max(decompressedBytes, compressedBytes * expansion)) return;
  throw new InputError(
    `${uri} decompresses to more than ${mebibytes(decompressedBytes)} and ${expansion} times its size. If that is right, save it without compression.`,
  );
}
