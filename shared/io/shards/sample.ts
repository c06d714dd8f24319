// A random sample of a table that is stored as shards, drawn one shard at a time.
import { canonicalJson, sha256 } from "../../base/json.ts";
import { Random } from "../../base/random.ts";
import { counted, grouped } from "../../base/wording.ts";
import { rowsWhere } from "../../frame/take.ts";
import type { Store } from "../../store/store.ts";
import { joinLayouts, type Layout, layoutsOf } from "../batch.ts";
import { decodeShard } from "./arrow.ts";
import { putManifest, type ShardManifest } from "./manifest.ts";
import { readShards } from "./read-shards.ts";
import type { Sample } from "./sample-schema.ts";
import { copyRows, ShardWriter } from "./shard-writer.ts";

function sizeOf(sample: Sample, numRows: number): number {
  if (typeof sample === "number") return sizeOf(sample <= 1 ? { fraction: sample } : { rows: sample }, numRows);
  return Math.min(numRows, "rows" in sample ? sample.rows : Math.max(1, Math.round(sample.fraction * numRows)));
}

/** Stores the sample as a table of its own, under `key`. Its rows keep their order. */
export async function sampleShards(
  store: Store,
  whole: ShardManifest,
  sample: Sample,
  key: string,
): Promise<ShardManifest> {
  const size = sizeOf(sample, whole.numRows);
  if (size === whole.numRows) return whole;
  const { seed = 0 } = typeof sample === "number" ? {} : sample;

  // Selection sampling (Knuth's Algorithm S): one draw for each row, so where the shards were cut does not matter.
  const random = new Random(seed);
  let [wanted, unseen] = [size, whole.numRows];
  const isTaken = () => random.nextDouble() * unseen-- < wanted && wanted-- > 0;

  const writer = new ShardWriter(store);
  let taken: Layout[] = [];
  let at = 0;
  for await (const bytes of readShards(store, whole.shards)) {
    const { numRows } = whole.shards[at++];
    const rows = rowsWhere(numRows, isTaken);
    if (rows.length === 0) continue;
    const batch = copyRows({ numRows, columns: decodeShard(bytes, whole.layouts) }, rows);
    taken = joinLayouts([...taken, ...layoutsOf(batch)]);
    await writer.add(batch);
  }
  const entries = new Map(taken.map((layout) => [layout.name, layout.entries]));
  const table = {
    ...whole,
    key,
    hash: sha256(canonicalJson([whole.hash, size, seed])),
    contentHash: whole.contentHash && sha256(canonicalJson([whole.contentHash, size, seed])),
    notes: [...whole.notes, `A random sample is used: ${grouped(size)} of ${counted(whole.numRows, "row")}.`],
    layouts: whole.layouts.map((layout) => ({ ...layout, entries: entries.get(layout.name) ?? 0 })),
  };
  return putManifest(store, table, [await writer.finish()]);
}
