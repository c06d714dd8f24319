// The documents of a run, and the calls that begin and end one.

import type { Usage } from "../base/cost.ts";
import { ConflictError, InputError, messageOf, RunError, StoreError } from "../base/errors.ts";
import { canonicalJson } from "../base/json.ts";
import type { ShardJob, ShardManifest } from "../io/shards/index.ts";
import { getDocument, putDocument } from "../store/documents.ts";
import type { Store } from "../store/store.ts";
import type { FoldSurvey } from "../tuning/folds/survey.ts";
import type { TuningReport } from "../tuning/report.ts";
import type { TaskResult } from "../tuning/task.ts";
import { CostLimitError } from "./budget/limit.ts";
import type { Estimate } from "./estimate.ts";
import type { Experiment } from "./experiment/schema.ts";
import type { TestScores } from "./held-out.ts";
import type { Promotion } from "./named-models/promotion.ts";
import { indexKey, noSuchRun, runKeys } from "./run-keys.ts";

export type Origin = "cli" | "library" | "api" | "console" | "schedule" | "execution";

export interface RunRecord {
  readonly runId: string;
  readonly experiment: Experiment;
  readonly origin: Origin;
  readonly createdAt: string;
}

/** The files that the run reads, pinned to the versions that it found. No `data` where that was sharded already. */
export interface Sources {
  readonly data?: ShardJob;
  readonly test?: ShardJob;
}

export interface Plan {
  readonly sources: Sources;
  readonly data: ShardManifest;
  /** A hash of the test rows, if there are any. */
  readonly testHash?: string;
  readonly survey: FoldSurvey;
  readonly estimate: Estimate;
  /** Lets a run be ranked as it goes by a reader that lacks the user's evaluator. Early plans lack it. */
  readonly metric?: { readonly name: string; readonly largerIsBetter: boolean };
  /** A hash of the code of the user's own stages, if the run uses any. */
  readonly stagesHash?: string;
  /** What one fit is expected to need. */
  readonly memoryMb: number;
  /** What making this plan took, with the sharding that it did itself. Early plans lack it. */
  readonly seconds?: number;
}

export type StoredResult = Omit<TaskResult, "predictions"> & {
  /** It was copied from an earlier run. */
  readonly reused?: boolean;
  /** In how many pieces its out-of-fold predictions are stored beside it. */
  readonly predictionPieces?: number;
  /** The saved size of each fitted stage by its id, if they were kept for a blend. Results of earlier releases lack it. */
  readonly stageBytes?: Readonly<Record<string, number>>;
};

/** What a run found, and where its model is. */
export interface Report extends TuningReport {
  readonly runId: string;
  readonly name: string;
  readonly modelUri: string;
  readonly data: {
    readonly uri: string;
    readonly rows: number;
    readonly hash: string;
    readonly notes: readonly string[];
  };
  readonly test?: TestScores;
  readonly promotion?: Promotion;
  /** A CSV file, if `outOfFold` was set. */
  readonly outOfFoldUri?: string;
  /** On a stack: from measured Lambda time, transitions and requests. */
  readonly cost?: { readonly usd: number; readonly usage: Usage };
  readonly createdAt: string;
  readonly finishedAt: string;
}

export interface Failure {
  /** `input` means that the experiment or its data is wrong, and that resuming cannot help. */
  readonly kind: "input" | "run";
  readonly message: string;
  readonly field?: string;
}

export const failureOf = (error: unknown): Failure =>
  error instanceof InputError
    ? { kind: "input", message: error.message, field: error.field }
    : { kind: "run", message: messageOf(error), field: error instanceof CostLimitError ? error.field : undefined };

export const errorOf = ({ kind, message, field }: Failure): Error =>
  kind === "input" ? new InputError(message, { field }) : new RunError(message);

/** For a document that an earlier step must have written. */
export async function requireDocument<T extends object>(store: Store, key: string): Promise<T> {
  const document = await getDocument<T>(store, key);
  if (document) return document;
  throw new StoreError(`${store.uri(key)} is missing. Resume the run to make it again.`);
}

export async function readRun(store: Store, runId: string): Promise<RunRecord> {
  const run = await getDocument<RunRecord>(store, runKeys(runId).run);
  if (run) return run;
  throw noSuchRun(runId);
}

/** Safe to repeat. `created` is false if the run was there; if that run has another experiment, this throws. */
export async function createRun(
  store: Store,
  run: Omit<RunRecord, "createdAt">,
): Promise<{ run: RunRecord; created: boolean }> {
  const fresh = { ...run, createdAt: new Date().toISOString() };
  const created = await putDocument(store, runKeys(run.runId).run, fresh, { ifAbsent: true });
  const stored = created ? fresh : await readRun(store, run.runId);
  if (canonicalJson(stored.experiment) !== canonicalJson(run.experiment)) {
    throw new ConflictError(`run ${run.runId} exists, with another experiment. Use a new name or Idempotency-Key.`);
  }
  await store.put(indexKey(run.runId, stored.createdAt), "");
  return { run: stored, created };
}

export async function failRun(store: Store, runId: string, failure: Failure): Promise<void> {
  await putDocument(store, runKeys(runId).failure, failure);
}

export async function markCancelled(store: Store, runId: string): Promise<void> {
  await putDocument(store, runKeys(runId).cancelled, { at: new Date().toISOString() });
}

export const cancelledError = (runId: string): RunError =>
  new RunError(`run ${runId} was cancelled. \`fanfold resume ${runId}\` goes on with it.`);

export const isCancelled = async (store: Store, runId: string): Promise<boolean> =>
  (await store.head(runKeys(runId).cancelled)) !== undefined;

/** Takes back how a run ended, so that it can go on. Its results stay. */
export async function reopenRun(store: Store, runId: string): Promise<void> {
  const { cancelled, failure, rebuilds } = runKeys(runId);
  await Promise.all([cancelled, failure, rebuilds].map((key) => store.delete(key)));
}
