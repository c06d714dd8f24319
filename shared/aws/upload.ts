import { createHash } from "node:crypto";
import { mapConcurrently } from "../base/concurrency.ts";
import { sha256 } from "../base/json.ts";
import { listSource } from "../io/source.ts";
import { copyLayout } from "../io/sources/copy-layout.ts";
import type { SourceFile } from "../io/sources/listing.ts";
import { UPLOADS } from "../run/run-keys.ts";
import { joinKey } from "../store/keys.ts";
import { locate } from "../store/locate.ts";
import type { S3Store } from "../store/s3-store.ts";

const PARALLEL_FILES = 4;

/** Pinned to the listed version, so that what is sent is what was hashed. */
async function* bytesOf({ uri, version, copy }: SourceFile): AsyncIterable<Uint8Array> {
  const { store, key } = await locate(copy ?? uri);
  yield* store.stream(key, { version });
}

async function hashOf(file: SourceFile): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of bytesOf(file)) hash.update(chunk);
  return hash.digest("hex");
}

/** Copies a source's files to a place that their names and content decide, unless they are there. */
export async function uploadData(target: S3Store, uri: string): Promise<string> {
  const { files, paths: names, entry } = copyLayout(await listSource(uri));
  const hashes = await mapConcurrently(files, PARALLEL_FILES, hashOf);
  const folder = joinKey(UPLOADS, sha256(JSON.stringify([names, hashes])).slice(0, 32));

  const present = new Set((await target.list(folder)).map(({ key }) => key));
  await mapConcurrently(files, PARALLEL_FILES, async (file, at) => {
    const key = joinKey(folder, names[at]);
    if (!present.has(key)) await target.putStream(key, bytesOf(file), file.size);
  });
  return target.uri(joinKey(folder, entry));
}
