// Making a run's shards again, after a fit or the refit has found one lost.

import { RunError, StoreError } from "../../base/errors.ts";
import { canonicalJson } from "../../base/json.ts";
import { countParts, type ShardManifest, shardSource } from "../../io/shards/index.ts";
import { getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { type Plan, requireDocument } from "../records.ts";
import { runKeys } from "../run-keys.ts";

const MAX_REBUILDS = 3;

/** What must be sharded again, or undefined if no shard is lost. A DataFrame's shards have no source, and so no `job`. */
export async function pendingRebuild(store: Store, runId: string) {
  const keys = runKeys(runId);
  const lost = await getDocument<{ cause: string }>(store, keys.shardsLost);
  if (!lost) return undefined;
  const { count = 0 } = (await getDocument<{ count: number }>(store, keys.rebuilds)) ?? {};
  const { sources } = await requireDocument<Plan>(store, keys.plan);
  return { cause: lost.cause, count, job: sources.data, name: `${runId}/${count}` };
}

/** In how many parts `shard` can divide the rebuilding. 0 means that plan does it all. */
export async function partsToRebuild(store: Store, runId: string): Promise<number> {
  const { job, count = 0 } = (await pendingRebuild(store, runId)) ?? {};
  const parts = job && count < MAX_REBUILDS ? countParts(job) : 0;
  return parts > 1 ? parts : 0;
}

const shapeOf = ({ numRows, fields }: ShardManifest) => canonicalJson([numRows, fields]);

/** Gives the plan with none of its shards lost or damaged. */
export async function rebuildShards(store: Store, runId: string, plan: Plan): Promise<Plan> {
  const keys = runKeys(runId);
  const rebuild = await pendingRebuild(store, runId);
  if (!rebuild) return plan;
  const { cause, count, job, name } = rebuild;
  if (!job) throw new StoreError(`${cause} It came from a DataFrame, so call fit again.`);
  if (count >= MAX_REBUILDS) throw new StoreError(`the shards were lost again after ${count} rebuilds: ${cause}`);
  await putDocument(store, keys.rebuilds, { count: count + 1 });
  const data = await shardSource(store, job, { rebuild: name });
  if (shapeOf(data) !== shapeOf(plan.data)) {
    throw new RunError(
      `the run's shards are lost, and this release reads ${job.source.uri} with other rows or types than the one that began the run. Start a new run.`,
    );
  }
  // An earlier release gave the same rows other bytes, and so other keys.
  const rebuilt = { ...plan, data: { ...plan.data, shards: data.shards } };
  await putDocument(store, keys.plan, rebuilt);
  await store.delete(keys.shardsLost);
  return rebuilt;
}
