// The Arrow library decodes a whole file at once, so each record batch is handed to it as a file of its own.

import { concatenated } from "../../../base/arrays.ts";
import type { FileBytes } from "../file-bytes.ts";
import { checkFooter, checkMessage, messageType, positionOf } from "./soundness.ts";

const MAGIC = Buffer.from("ARROW1\0\0");
/** A file ends with its footer's length in four bytes, and then the six of "ARROW1". */
const TRAILER_BYTES = 10;
const BLOCK_BYTES = 24;
/** The numbers of fields in Arrow's Message.fbs and File.fbs. */
const [BODY_LENGTH, DICTIONARIES, RECORD_BATCHES] = [3, 2, 3];
const RECORD_BATCH = 3;
/** The marker that stands before each message's length, since Arrow 0.15. */
const CONTINUATION = -1;

async function read(bytes: FileBytes, start: number, length: number): Promise<Buffer> {
  const { buffer, byteOffset } = await bytes.slice(start, start + length);
  return Buffer.from(buffer, byteOffset, length);
}

/** The stream format: a schema, then dictionaries and batches, each a length, a header and a body. */
async function* ofStream(bytes: FileBytes): AsyncIterable<Uint8Array> {
  const preamble: Buffer[] = [];
  for (let start = 0; start < bytes.file.size; ) {
    const prefix = await read(bytes, start, 8);
    if (prefix.readInt32LE() !== CONTINUATION) throw new Error("a message lacks its marker");
    const headerBytes = prefix.readUInt32LE(4);
    if (headerBytes === 0) return;
    const header = await read(bytes, start + 8, headerBytes);
    checkMessage(header);
    const lengthAt = positionOf(header, BODY_LENGTH);
    const message = await read(bytes, start, 8 + headerBytes + (lengthAt && Number(header.readBigUInt64LE(lengthAt))));
    if (messageType(header) === RECORD_BATCH) yield concatenated(Uint8Array, [...preamble, message]);
    else if (preamble.push(message) === 1) yield concatenated(Uint8Array, preamble);
    start += message.length;
  }
}

/** The file format, or Feather: its footer has the schema, and lists where the dictionaries and the batches are. */
async function* ofFile(bytes: FileBytes): AsyncIterable<Uint8Array> {
  const { size } = bytes.file;
  const trailer = await read(bytes, size - TRAILER_BYTES, TRAILER_BYTES);
  if (!trailer.includes(MAGIC.subarray(0, 6))) throw new Error("it is cut short");
  const footer = await read(bytes, size - TRAILER_BYTES - trailer.readUInt32LE(), trailer.readUInt32LE());
  checkFooter(footer);
  const listOf = (field: number) => {
    const at = positionOf(footer, field);
    const countAt = at && at + footer.readUInt32LE(at);
    return {
      countAt,
      count: countAt && footer.readUInt32LE(countAt),
      entryAt: (index: number) => countAt + 4 + index * BLOCK_BYTES,
    };
  };
  const messageAt = async (entry: number) => {
    const length = footer.readUInt32LE(entry + 8) + Number(footer.readBigUInt64LE(entry + 16));
    const message = await read(bytes, Number(footer.readBigUInt64LE(entry)), length);
    const start = message.readInt32LE() === CONTINUATION ? 8 : 4;
    checkMessage(message.subarray(start, start + message.readUInt32LE(start - 4)));
    return message;
  };
  const [dictionaries, batches] = [listOf(DICTIONARIES), listOf(RECORD_BATCHES)];

  const rewritten = Buffer.from(footer);
  const preamble: Buffer[] = [MAGIC];
  let end = MAGIC.length;
  for (let index = 0; index < dictionaries.count; index++) {
    const message = await messageAt(dictionaries.entryAt(index));
    rewritten.writeBigUInt64LE(BigInt(end), dictionaries.entryAt(index));
    preamble.push(message);
    end += message.length;
  }
  if (batches.count === 0) return yield concatenated(Uint8Array, [...preamble, rewritten, trailer]);
  rewritten.writeUInt32LE(1, batches.countAt);
  rewritten.writeBigUInt64LE(BigInt(end), batches.entryAt(0));
  for (let index = 0; index < batches.count; index++)
    yield concatenated(Uint8Array, [...preamble, await messageAt(batches.entryAt(index)), rewritten, trailer]);
}

/** Arrow data of at most one record batch each. There is at least one, which has the schema. */
export async function* singleBatches(bytes: FileBytes): AsyncIterable<Uint8Array> {
  yield* ((await read(bytes, 0, MAGIC.length)).equals(MAGIC) ? ofFile : ofStream)(bytes);
}
