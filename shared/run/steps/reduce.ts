import { mapConcurrently } from "../../base/concurrency.ts";
import { RunError } from "../../base/errors.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import { counted } from "../../base/wording.ts";
import { DamagedDocumentError, getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { type BlendPlan, type Weighed, weighBlend } from "../../tuning/blend/weigh.ts";
import { slowestTasksSeconds, withPath } from "../../tuning/longest-path.ts";
import { SKIPPED } from "../../tuning/scoring/deadline.ts";
import { type Outcome, searchAndSelect } from "../../tuning/search-and-select.ts";
import { describeTask, type Finished } from "../../tuning/task.ts";
import type { Host } from "../host.ts";
import { isCancelled, requireDocument, type StoredResult } from "../records.ts";
import { reuseFits } from "../reuse/reuse-fits.ts";
import { runKeys } from "../run-keys.ts";
import { forgetLostFits, LostPredictions, measureFoldModel, predictionReader } from "./fold-store.ts";
import type { Next } from "./next.ts";
import { type PredictionsAddress, putPredictions } from "./out-of-fold.ts";
import { batchSizeOf, evaluateNext, type Round, writeRound } from "./rounds.ts";
import { Session } from "./session.ts";
import { openingSeconds, recordOpening } from "./step-times.ts";
import { settleCut } from "./time-limit.ts";

/** As many reads at once as the S3 client has sockets. */
const PARALLEL_READS = 50;

export interface Ranking extends Outcome {
  readonly blend?: BlendPlan;
  readonly predictionResults: readonly PredictionsAddress[];
}

/** A round's results without their large parts, so that later rounds read one object and not one for each task. */
interface Collected {
  readonly results: readonly (Finished & Pick<StoredResult, "reused" | "stageBytes">)[];
}

async function missingResults(
  store: Store,
  runId: string,
  { round, tasks, batches }: Round,
  missing: readonly number[],
): Promise<RunError> {
  const [index] = missing;
  const fault = await getDocument<{ cause: string }>(
    store,
    runKeys(runId).fault(
      round,
      batches.findIndex((batch) => batch.includes(index)),
    ),
  );
  return new RunError(
    `${missing.length} of ${counted(tasks.length, "fit")} did not finish. The first is ${describeTask(tasks[index])}: ` +
      `${fault?.cause ?? "it left no result."} The finished fits are kept, so resuming runs only the rest.`,
  );
}

/** A round's results, with undefined for a task that has none. A damaged one is removed, so that its task runs again. */
async function readResults(store: Store, runId: string, { round, tasks }: Round) {
  let damaged = false;
  const results = await mapConcurrently(tasks, PARALLEL_READS, async (_, index) => {
    const key = runKeys(runId).result({ round, index });
    try {
      const stored = await getDocument<StoredResult>(store, key);
      return (
        stored && { ...stored, formatVersion: undefined, diagnostics: undefined, predictions: undefined, round, index }
      );
    } catch (error) {
      if (!(error instanceof DamagedDocumentError)) throw error;
      damaged = true;
      await store.delete(key);
      return undefined;
    }
  });
  return { results, damaged };
}

/** Checks that a round is complete, then replays the search with it: that gives either the next round or the ranking. */
export async function reduce(store: Store, runId: string, round: number, host: Host): Promise<Next> {
  const elapsed = stopwatch();
  const keys = runKeys(runId);
  if (await isCancelled(store, runId)) return { step: "cancelled" };
  const session = await Session.open(store, runId);
  const { plan, tuning, run } = session;
  const current = await session.round(round);

  const { results, damaged } = await readResults(store, runId, current);
  const absent = [...results.keys()].filter((index) => !results[index]);
  const skipped = await settleCut(store, session, current, absent);
  const missing = absent.filter((index) => !skipped.has(index));
  if (missing.length > 0) {
    if (await store.head(keys.shardsLost)) return { step: "plan" };
    if (damaged) return evaluateNext(store, runId, current, plan);
    throw await missingResults(store, runId, current, missing);
  }
  const latest: Collected = {
    results: results.map((result, index) => (result && !skipped.has(index) ? result : { ...SKIPPED, round, index })),
  };
  await putDocument(store, keys.collected(round), latest);
  const earlier = await mapConcurrently(Array.from({ length: round }), PARALLEL_READS, (_, at) =>
    requireDocument<Collected>(store, keys.collected(at)),
  );

  const history = [...earlier, latest];
  const rounds = searchAndSelect(tuning, plan.survey);
  const step = history.reduce((_, collected) => rounds.next(collected.results), rounds.next([]));
  if (!step.done) {
    const next = await writeRound(store, runId, round + 1, tuning, step.value, batchSizeOf(run.experiment, host));
    await reuseFits(store, session, next);
    await recordOpening(store, runId, next.round, elapsed());
    return evaluateNext(store, runId, next, plan);
  }
  const { scoredCandidates, winnerResults } = step.value;
  let weighed: Weighed;
  try {
    weighed = await weighBlend(
      tuning,
      step.value,
      predictionReader(store, runId),
      async (at) => history[at.round].results[at.index].stageBytes ?? measureFoldModel(store, session, at),
    );
  } catch (error) {
    if (!(error instanceof LostPredictions)) throw error;
    await forgetLostFits(store, runId, error.address, scoredCandidates);
    return evaluateNext(store, runId, await session.round(error.address.round), plan);
  }
  const reusedFits = history.flatMap(({ results }) => results).filter(({ reused }) => reused).length || undefined;
  const report = { ...weighed.report, timing: { ...weighed.report.timing, reusedFits } };
  const { plan: blend, predictionsOf } = weighed;
  const predictionResults =
    tuning.validation.outOfFold && predictionsOf
      ? await mapConcurrently(winnerResults, 1, async (address, fold) => {
          const { predictions, predictedClasses } = await predictionsOf(fold);
          return {
            ...address,
            predictedClasses,
            predictionPieces: await putPredictions(store, runId, address, predictions),
          };
        })
      : step.value.predictionResults;
  const before =
    (await openingSeconds(store, runId, history.length)) + slowestTasksSeconds(history.map(({ results }) => results));
  await putDocument(store, keys.ranking, {
    report: withPath(report, before + elapsed()),
    blend,
    winnerResults,
    predictionResults,
  } satisfies Ranking);
  return { step: "refit" };
}
