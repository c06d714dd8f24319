// A run takes the results of equal tasks from earlier runs. It copies them, so that either run can be deleted.
import { mapConcurrently } from "../../base/concurrency.ts";
import { DamagedDocumentError, getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { isBlendable, needsFoldModel } from "../../tuning/blend/fold-predictions.ts";
import type { Task, TaskAddress } from "../../tuning/task.ts";
import { type Tuning, usesCustomStage } from "../../tuning/tuning.ts";
import { recordsEnoughForReuse } from "../format-1-runs.ts";
import { scoreMarkKey } from "../progress/score-marks.ts";
import type { Plan, RunRecord, StoredResult } from "../records.ts";
import { indexKey, REUSE_INDEX, runIdOfIndexKey, runKeys } from "../run-keys.ts";
import { finishedTasks, type Round } from "../steps/rounds.ts";
import { familyKey, fitKeys } from "./fit-keys.ts";

/** Only the latest runs of a family are looked through, which bounds the requests of each round. */
const MAX_EARLIER_RUNS = 20;
const PARALLEL_REQUESTS = 32;
/** A fold's model may be large. */
const PARALLEL_BLEND_COPIES = 4;

/** A round's fit keys, in the order of its tasks. It lies at `reuse/FAMILY/TIME_RUN/ROUND.json`, newest run first. */
interface Offer {
  /** Keys made from all of a candidate's stages, which runs without a blend and older releases look for. */
  readonly fitKeys: readonly string[];
  /** In a run with a blend: keys made from only the stages that the candidate runs. */
  readonly prunedKeys?: readonly string[];
}

type Source = TaskAddress & { readonly runId: string };

interface Reuser {
  readonly run: RunRecord;
  readonly tuning: Tuning;
  readonly plan: Plan;
}

const entryOf = ({ runId, createdAt }: RunRecord) => indexKey(runId, createdAt).split("/")[1];

const getIntact = <T extends object>(store: Store, key: string) =>
  getDocument<T>(store, key).catch((error: unknown) =>
    error instanceof DamagedDocumentError ? undefined : Promise.reject(error),
  );

/** The keys of all that a run has offered. */
export const offersOf = async (store: Store, run: RunRecord): Promise<string[]> =>
  (await store.list(REUSE_INDEX)).map(({ key }) => key).filter((key) => key.split("/")[2] === entryOf(run));

/** Where other runs of the family have a task with each of the wanted keys. */
async function findSources(store: Store, family: string, own: RunRecord, wanted: ReadonlySet<string>) {
  const offers = (await store.list(family)).map(({ key }) => {
    const [entry, name] = key.slice(family.length + 1).split("/");
    return { key, entry, runId: runIdOfIndexKey(entry), round: Number.parseInt(name, 10) };
  });
  const entries = [...new Set(offers.filter(({ runId }) => runId !== own.runId).map(({ entry }) => entry))];
  // A run that was deleted by hand leaves its offers behind, and its id may have gone to another since.
  const standing = await mapConcurrently(entries.slice(0, MAX_EARLIER_RUNS), PARALLEL_REQUESTS, async (entry) => {
    const run = await getIntact<RunRecord>(store, runKeys(runIdOfIndexKey(entry)).run);
    return run && entryOf(run);
  });
  const sources = new Map<string, Source[]>();
  const open = offers.filter(({ entry }) => standing.includes(entry));
  await mapConcurrently(open, PARALLEL_REQUESTS, async ({ key, runId, round }) => {
    const { fitKeys = [], prunedKeys = [] } = (await getIntact<Offer>(store, key)) ?? {};
    for (const [index, fitKey] of [...fitKeys.entries(), ...prunedKeys.entries()]) {
      if (wanted.has(fitKey)) sources.set(fitKey, [...(sources.get(fitKey) ?? []), { runId, round, index }]);
    }
  });
  return sources;
}

/** False if the source has no score, or lacks what this run needs beside it. A failure is tried afresh. */
async function copyFit(store: Store, { run, tuning }: Reuser, task: Task, from: Source, to: TaskAddress) {
  const [theirs, ours] = [runKeys(from.runId), runKeys(run.runId)];
  const result = await getIntact<StoredResult>(store, theirs.result(from));
  if (typeof result?.metric !== "number") return false;
  const files = Array.from({ length: result.predictionPieces ?? 0 }, (_, piece) => [
    theirs.predictionPiece(from, piece),
    ours.predictionPiece(to, piece),
  ]);
  if (isBlendable(tuning, task)) {
    // Members that are refitted can do without: a fold model that turns out to be needed is fitted then. But a limit
    // on size needs every candidate's, and one step must not be left to fit them all.
    const isRequired = tuning.blend?.members === "folds" || (tuning.blend?.maxMegabytes && !result.stageBytes);
    const isCopied = needsFoldModel(tuning, task) && (isRequired || (await store.head(theirs.foldModel(from))));
    if (isCopied) files.push([theirs.foldModel(from), ours.foldModel(to)]);
    files.push([theirs.foldPredictions(from), ours.foldPredictions(to)]);
  }
  for (const [source, target] of files) {
    const bytes = await store.get(source);
    if (!bytes) return false;
    await store.put(target, bytes);
  }
  await store.put(scoreMarkKey(run.runId, to, task, result.metric), "");
  await putDocument(store, ours.result(to), { ...result, reused: true }, { ifAbsent: true });
  return true;
}

/** Offers a round's tasks to later runs, and fills in those that an earlier run has finished. Safe to repeat. */
export async function reuseFits(store: Store, reuser: Reuser, { round, tasks }: Round): Promise<void> {
  const { run, tuning, plan } = reuser;
  if (run.experiment.reuseFits === false || !recordsEnoughForReuse(plan)) return;
  // Stages that were registered by hand have no hash of their code to tell two versions apart.
  if (plan.stagesHash === undefined && usesCustomStage(tuning)) return;
  const family = `${REUSE_INDEX}/${familyKey(tuning, plan)}`;
  const keys = fitKeys({ ...tuning, blend: undefined }, plan, tasks);
  const prunedKeys = tuning.blend && fitKeys(tuning, plan, tasks);
  await putDocument(store, `${family}/${entryOf(run)}/${round}.json`, { fitKeys: keys, prunedKeys } satisfies Offer);

  const sources = await findSources(store, family, run, new Set([...keys, ...(prunedKeys ?? [])]));
  if (sources.size === 0) return;
  const { done } = await finishedTasks(store, run.runId, round);
  await mapConcurrently(tasks, tuning.blend ? PARALLEL_BLEND_COPIES : PARALLEL_REQUESTS, async (task, index) => {
    if (done.has(index)) return;
    const found = [prunedKeys?.[index], keys[index]].flatMap((key) => sources.get(key ?? "") ?? []);
    for (const source of found) {
      if (await copyFit(store, reuser, task, source, { round, index })) return;
    }
  });
}
