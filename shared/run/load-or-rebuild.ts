import type { DataFrame } from "../frame/data-frame.ts";
import { loadShards, type ShardJob, ShardLostError, type ShardManifest, shardSource } from "../io/shards/index.ts";
import type { Store } from "../store/store.ts";

/** For a step that may read the source. Others leave a lost shard to plan. */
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
