import type { DataFrame } from "../frame/data-frame.ts";
import { loadShards, type ShardJob, ShardLostError, type ShardManifest, shardSource } from "../io/shards/index.ts";
import type { Store } from "../store/store.ts";

/** Loads the data, and shards the source again if a shard is lost. Steps that may not read the source leave that to plan. */
export async function loadOrRebuild(
  store: Store,
  manifest: ShardManifest,
  job: ShardJob | undefined,
  columns?: readonly string[],
): Promise<DataFrame> {
  try {
    return await loadShards(store, manifest, { columns });
  } catch (error) {
    if (!(error instanceof ShardLostError) || !job) throw error;
    return loadShards(store, await shardSource(store, job, { rebuild: true }), { columns });
  }
}
