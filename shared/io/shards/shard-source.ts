import { mapConcurrently } from "../../base/concurrency.ts";
import { canonicalJson, sha256 } from "../../base/json.ts";
import { putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { layoutsFor } from "../batch.ts";
import { type Readings, type ReadJob, type Survey, scanFiles } from "../scan.ts";
import { readingsAgree, settle } from "../settle.ts";
import type { SourceFile } from "../sources/listing.ts";
import {
  findIntact,
  manifestKey,
  partKey,
  putManifest,
  SHARD_FORMAT,
  type ShardManifest,
  type Written,
} from "./manifest.ts";
import { ShardLostError } from "./read-shards.ts";
import { sampleShards } from "./sample.ts";
import type { Sample } from "./sample-schema.ts";
import { DEFAULT_SHARD_BYTES, ShardWriter } from "./shard-writer.ts";

export interface ShardJob extends ReadJob {
  /** About the memory that one shard's columns take. Parts are sized by it too. */
  readonly shardBytes?: number;
  readonly sample?: Sample;
}

export interface ShardOptions {
  /** Writes the shards again, which mends damaged ones. Calls that give the same name share that work. */
  readonly rebuild?: string | true;
}

interface Part extends Written {
  readonly survey: Survey;
}

const MAX_PARTS = 256;
const SHARDS_PER_PART = 4;
/** Opening a file takes about as long as reading this much of one. */
const FILE_OVERHEAD_BYTES = 2 ** 18;
const CONCURRENT_LOOKUPS = 16;

/** Runs of consecutive files, of about equal size. */
function partsOf({ source, shardBytes = DEFAULT_SHARD_BYTES }: ShardJob): SourceFile[][] {
  const cost = (file: SourceFile) => file.size + FILE_OVERHEAD_BYTES;
  const total = source.files.reduce((sum, file) => sum + cost(file), 0);
  const target = Math.max(shardBytes * SHARDS_PER_PART, total / MAX_PARTS);
  const parts: SourceFile[][] = [];
  let filled = Infinity;
  for (const file of source.files) {
    if (filled >= target) {
      parts.push([]);
      filled = 0;
    }
    parts[parts.length - 1].push(file);
    filled += cost(file);
  }
  return parts;
}

const requestOf = ({ options, columns, uses, inputs }: ShardJob) => ({
  options,
  inputs,
  uses,
  columns: columns && [...new Set(columns)].sort(),
});

/** Names the work on these versions of these files, so that it is found again without reading them. */
const workId = (job: ShardJob, files: readonly SourceFile[], variant?: unknown) =>
  sha256(canonicalJson([job.source.uri, files, requestOf(job), job.shardBytes, SHARD_FORMAT, variant]));

async function writePart(store: Store, job: ShardJob, files: readonly SourceFile[], settled?: Readings): Promise<Part> {
  const writer = new ShardWriter(store, job.shardBytes);
  const survey = await scanFiles(job, files, (batch) => writer.add(batch), settled);
  return { ...(await writer.finish()), survey };
}

/** Into how many parts `shardPart` divides the source. */
export const countParts = (job: ShardJob): number => partsOf(job).length;

/** Shards one part of the source, so that `shardSource` finds it done. Parts can run at once, anywhere. */
export async function shardPart(
  store: Store,
  job: ShardJob,
  index: number,
  { rebuild }: ShardOptions = {},
): Promise<void> {
  const files = partsOf(job)[index];
  const key = partKey(workId(job, files, rebuild));
  if (!rebuild && (await findIntact(store, manifestKey(workId(job, job.source.files))))) return;
  if (!(await findIntact(store, key))) await putDocument(store, key, await writePart(store, job, files));
}

/** Streams a source into shards, unless that is done and they are all still there. Gives its sample, if it has one. */
export async function shardSource(store: Store, job: ShardJob, options: ShardOptions = {}): Promise<ShardManifest> {
  const { sample } = job;
  if (sample === undefined) return shardAllRows(store, job, options);
  const key = manifestKey(workId(job, job.source.files, { sample }));
  const existing = options.rebuild ? undefined : await findIntact<ShardManifest>(store, key);
  try {
    return existing ?? (await sampleShards(store, await shardAllRows(store, job, options), sample, key));
  } catch (error) {
    if (!(error instanceof ShardLostError) || options.rebuild) throw error;
    return shardSource(store, job, { rebuild: true });
  }
}

async function shardAllRows(store: Store, job: ShardJob, { rebuild }: ShardOptions): Promise<ShardManifest> {
  const key = manifestKey(workId(job, job.source.files));
  const existing = rebuild ? undefined : await findIntact<ShardManifest>(store, key);
  if (existing) return existing;
  const groups = partsOf(job);
  const found = await mapConcurrently(groups, CONCURRENT_LOOKUPS, (files) =>
    findIntact<Part>(store, partKey(workId(job, files, rebuild))),
  );
  const parts: Part[] = [];
  for (const [at, files] of groups.entries()) parts.push(found[at] ?? (await writePart(store, job, files)));
  const { fields, readings, columnReadings, unread, notes } = settle(
    parts.map((part) => part.survey),
    job,
  );
  for (const [at, { survey }] of parts.entries()) {
    if (!readingsAgree(survey, readings)) parts[at] = await writePart(store, job, groups[at], readings);
  }
  const digests = parts.flatMap(({ survey }) => survey.digests);
  const hash = sha256(canonicalJson([digests, requestOf(job)]));
  const contentHash = sha256(canonicalJson(digests));
  const layouts = layoutsFor(
    fields,
    parts.flatMap(({ survey }) => survey.layouts),
  );
  return putManifest(store, { key, hash, contentHash, unread, notes, layouts, readings: columnReadings }, parts);
}
