import { InputError } from "../../base/errors.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import { countParts, shardPart } from "../../io/shards/index.ts";
import { loadComponent } from "../../persistence/load.ts";
import { getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { searchAndSelect } from "../../tuning/search-and-select.ts";
import type { Task } from "../../tuning/task.ts";
import { usesCustomStage } from "../../tuning/tuning.ts";
import { checkExperiment } from "../estimate.ts";
import { tuningOf } from "../experiment/to-tuning.ts";
import type { Host } from "../host.ts";
import { inspect, listSources } from "../inspect.ts";
import { isCancelled, type Plan, readRun, requireDocument, type Sources } from "../records.ts";
import { reuseFits } from "../reuse/reuse-fits.ts";
import { runKeys } from "../run-keys.ts";
import type { Next } from "./next.ts";
import { partsToRebuild, pendingRebuild, rebuildShards } from "./rebuild.ts";
import { batchSizeOf, evaluateNext, latestRound, writeRound } from "./rounds.ts";
import { checkSameStages } from "./same-stages.ts";
import { recordOpening, recordShardPart, slowestShardPartSeconds } from "./step-times.ts";
import { startClock } from "./time-limit.ts";

/**
 * Optional, ahead of plan: checks the experiment, pins the source's files, and says in how many parts `shard` can
 * divide the work. 0 means that plan does it all.
 */
export async function prepare(store: Store, runId: string, host: Host): Promise<{ parts: number }> {
  const keys = runKeys(runId);
  if (await store.head(keys.plan)) return { parts: await partsToRebuild(store, runId) };
  const { experiment } = await readRun(store, runId);
  const sources = await listSources(store, experiment, checkExperiment(experiment, host.capacity).tuning);
  await putDocument(store, keys.sources, sources);
  const parts = sources.data ? countParts(sources.data) : 0;
  return { parts: parts > 1 ? parts : 0 };
}

export async function shard(store: Store, runId: string, part: number): Promise<void> {
  if (await isCancelled(store, runId)) return;
  const elapsed = stopwatch();
  const rebuild = await pendingRebuild(store, runId);
  const job = rebuild?.job ?? (await requireDocument<Sources>(store, runKeys(runId).sources)).data;
  if (job) await shardPart(store, job, part, { rebuild: rebuild?.name });
  if (!rebuild) await recordShardPart(store, runId, part, elapsed());
}

/** A report whose model has since been damaged or deleted is taken back, so that the refit runs again. */
async function isFinished(store: Store, runId: string): Promise<boolean> {
  const keys = runKeys(runId);
  if (!(await getDocument(store, keys.report))) return false;
  try {
    await loadComponent({ store, key: keys.model });
    return true;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await store.delete(keys.report);
    return false;
  }
}

/** Checks, shards and folds, and opens the first round; or, for a run that was begun, finds where it stands. */
export async function plan(store: Store, runId: string, host: Host, inspected?: Plan): Promise<Next> {
  const keys = runKeys(runId);
  // Only a local run is ever started twice, so only there is the model checked. A stack's plan function cannot read models.
  if (await (host.capacity.lambda ? store.head(keys.report) : isFinished(store, runId))) return { step: "done" };
  if (await isCancelled(store, runId)) return { step: "cancelled" };
  const run = await readRun(store, runId);
  const { experiment } = run;

  let stored = inspected ? undefined : await getDocument<Plan>(store, keys.plan);
  if (!stored) {
    const found =
      inspected ?? (await inspect(store, experiment, host.capacity, await getDocument<Sources>(store, keys.sources)));
    stored = { ...found, stagesHash: usesCustomStage(tuningOf(experiment)) ? host.stagesHash : undefined };
    await putDocument(store, keys.plan, stored);
  }
  checkSameStages(runId, stored, host);
  stored = await rebuildShards(store, runId, stored);
  if (await store.head(keys.ranking)) return { step: "refit" };

  const elapsed = stopwatch();
  await startClock(store, runId, experiment.limits?.maxSeconds);
  const tuning = tuningOf(experiment);
  let round = await latestRound(store, runId);
  const isFirst = !round;
  if (!round) {
    const tasks = searchAndSelect(tuning, stored.survey).next([]).value as readonly Task[];
    round = await writeRound(store, runId, 0, tuning, tasks, batchSizeOf(experiment, host));
  }
  await reuseFits(store, { run, tuning, plan: stored }, round);
  if (isFirst) {
    const { data } = stored.sources;
    const sharding = data && countParts(data) > 1 ? await slowestShardPartSeconds(store, runId) : 0;
    await recordOpening(store, runId, 0, sharding + (stored.seconds ?? 0) + elapsed());
  }
  return evaluateNext(store, runId, round, stored);
}
