// What a run with a blend keeps of each fit: the predictions and the fitted stages.

import { mapConcurrently } from "../../base/concurrency.ts";
import { RunError } from "../../base/errors.ts";
import { loadComponent } from "../../persistence/load.ts";
import { METADATA } from "../../persistence/manifest.ts";
import { type PackedStage, packedBytes, packStage } from "../../persistence/packed-stage.ts";
import { Model, type Transformer } from "../../pipeline/stage.ts";
import { getBinaryDocument, putBinaryDocument } from "../../store/binary-documents.ts";
import { MemoryStore } from "../../store/memory-store.ts";
import type { Store } from "../../store/store.ts";
import type { ReadFoldModel } from "../../tuning/blend/assemble.ts";
import { type FoldPredictions, needsFoldModel } from "../../tuning/blend/fold-predictions.ts";
import type { StageBytes } from "../../tuning/blend/size-limit.ts";
import { loadersOf } from "../../tuning/blend/stage-loaders.ts";
import type { Scored } from "../../tuning/scoring/task-scorer.ts";
import { describeTask, type ScoredCandidate, type Task, type TaskAddress } from "../../tuning/task.ts";
import { runKeys } from "../run-keys.ts";
import type { Session } from "./session.ts";

const PARALLEL_DELETES = 16;

interface FoldModel {
  /** The fitted stages in order, with undefined in the place of a stage that needs no fit. */
  readonly stages: readonly (PackedStage | undefined)[];
}

/** Candidates share their leading stages, which are packed once. */
const packedStages = new WeakMap<Transformer, PackedStage>();

export async function pack(stage: Transformer): Promise<PackedStage | undefined> {
  if (!(stage instanceof Model)) return undefined;
  if (!packedStages.has(stage)) packedStages.set(stage, await packStage(stage));
  return packedStages.get(stage);
}

export const idOf = (files: PackedStage): string => JSON.parse(new TextDecoder().decode(files.get(METADATA))).uid;

export async function unpack(files: PackedStage): Promise<Transformer> {
  const store = new MemoryStore();
  for (const [path, bytes] of files) await store.put(path, bytes);
  return (await loadComponent({ store, key: "" })) as Transformer;
}

const bytesOf = ({ stages }: FoldModel) =>
  Object.fromEntries(stages.flatMap((files) => (files ? [[idOf(files), packedBytes(files)]] : [])));

/** Call it before the task's result is stored, so that a result always has these. Gives the sizes of the stages that it keeps. */
export async function keepForBlend(
  store: Store,
  { run, tuning }: Session,
  task: Task,
  address: TaskAddress,
  { foldPredictions, fitted = [] }: Scored,
): Promise<StageBytes | undefined> {
  if (!foldPredictions) return undefined;
  const keys = runKeys(run.runId);
  await putBinaryDocument(store, keys.foldPredictions(address), foldPredictions);
  if (!needsFoldModel(tuning, task)) return undefined;
  const stages = await Promise.all(fitted.map(pack));
  await putBinaryDocument(store, keys.foldModel(address), { stages } satisfies FoldModel);
  return bytesOf({ stages });
}

/** Scratch files may expire while a run is stopped. */
export class LostPredictions extends Error {
  constructor(readonly address: TaskAddress) {
    super("a fit's predictions are lost");
  }
}

export const predictionReader = (store: Store, runId: string) => async (address: TaskAddress) => {
  const predictions = await getBinaryDocument<FoldPredictions>(store, runKeys(runId).foldPredictions(address));
  if (predictions) return predictions;
  throw new LostPredictions(address);
};

/** Deletes the results whose predictions are lost, in the round of one that is, so that their tasks run again. */
export async function forgetLostFits(
  store: Store,
  runId: string,
  found: TaskAddress,
  scoredCandidates: readonly ScoredCandidate[],
): Promise<void> {
  const keys = runKeys(runId);
  const kept = new Set((await store.list(keys.foldFiles)).map(({ key }) => key));
  const missing = scoredCandidates
    .flatMap(({ results }) => results)
    .filter((address) => address.round === found.round && !kept.has(keys.foldPredictions(address)));
  await mapConcurrently([found, ...missing], PARALLEL_DELETES, (address) => store.delete(keys.result(address)));
}

async function fitAgain(session: Session, address: TaskAddress): Promise<Transformer[]> {
  const task = (await session.round(address.round)).tasks[address.index];
  // Fits of one stage would share their paused states, so this one is not paused.
  const { fitted, result } = await (await session.scorerFor(task)).score(task);
  if (!fitted) throw new RunError(`${describeTask(task)} could not be fitted again: ${result.error}`);
  return fitted;
}

/** A model that has been lost is fitted again, to the same result. */
export function foldModelReader(store: Store, session: Session): ReadFoldModel {
  return async (address) => {
    const kept = await getBinaryDocument<FoldModel>(store, runKeys(session.run.runId).foldModel(address));
    if (kept)
      return Object.fromEntries(kept.stages.flatMap((files) => (files ? [[idOf(files), () => unpack(files)]] : [])));
    return loadersOf(await fitAgain(session, address));
  };
}

/** Measures the saved size of a task's stages, for a result of an earlier release, which does not record it. */
export async function measureFoldModel(store: Store, session: Session, address: TaskAddress): Promise<StageBytes> {
  const kept = await getBinaryDocument<FoldModel>(store, runKeys(session.run.runId).foldModel(address));
  return bytesOf(kept ?? { stages: await Promise.all((await fitAgain(session, address)).map(pack)) });
}

export async function dropFoldFiles(store: Store, runId: string): Promise<void> {
  const objects = await store.list(runKeys(runId).foldFiles);
  await mapConcurrently(objects, PARALLEL_DELETES, ({ key }) => store.delete(key));
}
