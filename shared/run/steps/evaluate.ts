import { stopwatch } from "../../base/stopwatch.ts";
import { ShardLostError } from "../../io/shards/index.ts";
import { putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { aloneSecondsOf } from "../../tuning/longest-path.ts";
import { scoreBefore } from "../../tuning/scoring/deadline.ts";
import type { Host } from "../host.ts";
import { scoreMarkKey } from "../progress/score-marks.ts";
import { isCancelled, type StoredResult } from "../records.ts";
import { runKeys } from "../run-keys.ts";
import { runPausable } from "./checkpoint.ts";
import { keepForBlend } from "./fold-store.ts";
import { putPredictions } from "./out-of-fold.ts";
import { checkSameStages } from "./same-stages.ts";
import { Session } from "./session.ts";
import { readDeadlines } from "./time-limit.ts";

export interface BatchAddress {
  readonly round: number;
  readonly batch: number;
  /** The batch's tasks that this thread is to run. Without it, the thread runs them all. */
  readonly only?: readonly number[];
}

/** Leaves word for plan to rebuild the shards, if that is what the error calls for; otherwise throws it. */
export async function noteShardsLost(store: Store, runId: string, error: unknown): Promise<void> {
  if (!(error instanceof ShardLostError)) throw error;
  // The rebuilt shards may have other keys.
  Session.forget();
  await putDocument(store, runKeys(runId).shardsLost, { cause: error.message });
}

/**
 * Fits and scores those of a batch's tasks that have no result yet. If it has `paused`, call it again. It also returns
 * early, leaving the rest to reduce, if the run is cancelled or out of time, or its shards are lost.
 */
export async function evaluate(
  store: Store,
  runId: string,
  { round, batch, only }: BatchAddress,
  host: Host,
): Promise<{ paused: boolean }> {
  const keys = runKeys(runId);
  const session = await Session.open(store, runId);
  if (host.stagesHash) checkSameStages(runId, session.plan, host);
  const { tasks, batches } = await session.round(round);
  const deadlineOf = await readDeadlines(store, session, round);
  let progressed = false;
  try {
    for (const index of only ?? batches[batch]) {
      const address = { round, index };
      if (tasks[index].optional && Date.now() >= deadlineOf(index)) continue;
      if (await store.head(keys.result(address))) continue;
      if (await isCancelled(store, runId)) break;
      if (progressed && host.shouldPause?.()) return { paused: true };

      const startedAt = Date.now();
      const task = tasks[index];
      const scorer = await session.scorerFor(task);
      const fit = await runPausable(store, host, keys.checkpoint(address), (pausing) =>
        scoreBefore(deadlineOf(index), scorer, task, pausing),
      );
      if (!fit) return { paused: true };
      if (fit.result.outOfTime) continue;

      const { result, earlierSeconds } = fit;
      const storing = stopwatch();
      const stageBytes = await keepForBlend(store, session, task, address, fit);
      if (result.error) await store.put(keys.failedMark(address), "");
      await store.put(scoreMarkKey(runId, address, task, result.metric, startedAt), "");
      const { predictions, ...scores } = result;
      const predictionPieces = predictions && (await putPredictions(store, runId, address, predictions));
      const aloneSeconds = session.loadSeconds + earlierSeconds + aloneSecondsOf(result) + storing();
      const stored: StoredResult = { ...scores, predictionPieces, aloneSeconds, stageBytes };
      if (await putDocument(store, keys.result(address), stored, { ifAbsent: true })) host.onResult?.(result);
      progressed = true;
    }
  } catch (error) {
    await noteShardsLost(store, runId, error);
  }
  return { paused: false };
}

/** For a runner that has given a batch up: the reason, which reduce reports beside the fit's name. */
export async function recordFault(
  store: Store,
  runId: string,
  { round, batch }: BatchAddress,
  cause: string,
): Promise<void> {
  await putDocument(store, runKeys(runId).fault(round, batch), { cause });
}
