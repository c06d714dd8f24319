import { mapConcurrently } from "../../base/concurrency.ts";
import { DeniedError, StoreError } from "../../base/errors.ts";
import type { Field } from "../../frame/schema.ts";
import { getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { countRows } from "../assemble.ts";
import type { Layout } from "../batch.ts";
import type { ColumnReadings } from "../inputs/column-readings.ts";

/** The layout of a shard's file. arrow.ts says how the two differ. */
export type ShardFormat = 1 | 2;
export const SHARD_FORMAT = 2;

export interface Shard {
  /** A shard that does not say has format 1. */
  readonly format?: ShardFormat;
  /** The hash of the shard's bytes, which also names its file. */
  readonly sha256: string;
  readonly bytes: number;
  readonly numRows: number;
}

/** A table that is stored as shards. Plain JSON. */
export interface ShardManifest {
  /** Where this document is stored. */
  readonly key: string;
  /** A hash of the files' content, the options and the wanted columns. */
  readonly hash: string;
  /** A hash of the files' content alone. A DataFrame's shards have none, and nor do early manifests. */
  readonly contentHash?: string;
  readonly numRows: number;
  readonly fields: readonly Field[];
  /** How each column was read. A DataFrame's shards have no readings, and nor do early manifests. */
  readonly readings?: ColumnReadings;
  /** The source's other columns. */
  readonly unread: readonly string[];
  /** About the memory that each column takes once it is loaded. */
  readonly columnBytes: Readonly<Record<string, number>>;
  /** What the readers guessed, in sentences for the user. */
  readonly notes: readonly string[];
  readonly layouts: readonly Layout[];
  readonly shards: readonly Shard[];
}

/** Some shards, and the bytes of each column in them. */
export interface Written {
  readonly shards: readonly Shard[];
  readonly columnBytes: readonly (readonly [name: string, bytes: number])[];
}

const ROOT = "scratch/data";
const CONCURRENT_CHECKS = 32;

/** The format is in the key, so that a release that does not know it finds no shard, and cannot misread one. */
export const shardKey = ({ sha256, format = 1 }: Shard): string =>
  `${ROOT}/shards/${sha256}${format === 1 ? "" : `.v${format}`}.arrow`;
export const manifestKey = (id: string): string => `${ROOT}/manifests/${id}.json`;
export const partKey = (id: string): string => `${ROOT}/parts/${id}.json`;

/** A stored list of shards, unless it is damaged or any of them has expired. */
export async function findIntact<T extends Pick<Written, "shards">>(store: Store, key: string): Promise<T | undefined> {
  const found = await getDocument<T & { formatVersion?: number }>(store, key).catch((error: unknown) => {
    if (!(error instanceof StoreError) || error instanceof DeniedError) throw error;
  });
  if (!found || !Array.isArray(found.shards)) return undefined;
  const present = await mapConcurrently(found.shards, CONCURRENT_CHECKS, async (shard: Shard) => {
    return (await store.head(shardKey(shard)))?.size === shard.bytes;
  });
  delete found.formatVersion;
  return present.every(Boolean) ? found : undefined;
}

export async function putManifest(
  store: Store,
  table: Pick<ShardManifest, "key" | "hash" | "contentHash" | "unread" | "notes" | "layouts" | "readings">,
  written: readonly Written[],
): Promise<ShardManifest> {
  const shards = written.flatMap((part) => part.shards);
  const bytes = new Map(table.layouts.map(({ name }) => [name, 0]));
  for (const [name, size] of written.flatMap((part) => part.columnBytes))
    bytes.set(name, (bytes.get(name) ?? 0) + size);
  const fields = table.layouts.map(({ name, type }) => ({ name, type }));
  const manifest = { ...table, numRows: countRows(shards), fields, columnBytes: Object.fromEntries(bytes), shards };
  await putDocument(store, table.key, manifest);
  return manifest;
}
