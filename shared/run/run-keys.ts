// Where a run keeps what. Everything under `scratch/` can be rebuilt, and may expire.
import { randomBytes } from "node:crypto";
import { NotFoundError } from "../base/errors.ts";
import { sha256 } from "../base/json.ts";
import { quote } from "../base/wording.ts";
import type { TaskAddress } from "../tuning/task.ts";

/** A run's id must also be a valid start of a Step Functions execution's name. */
export const RUN_ID = /^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$/;

export const RUN_INDEX = "index";
export const UPLOADS = "uploads";
/** Lists the runs on each table, for later runs to take finished fits from. */
export const REUSE_INDEX = "reuse";

/** All that fanfold puts at the top of a store. */
export const STORE_FOLDERS = ["runs", "scratch", "models", RUN_INDEX, UPLOADS, REUSE_INDEX];

/** A run's id. The same `identity` gives the same id, and without one each id is new. */
export function runIdFor(name: string, identity?: string): string {
  const slug = name
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .slice(0, 32)
    .replace(/^-|-$/g, "");
  return `${slug || "run"}-${identity === undefined ? randomBytes(6).toString("hex") : sha256(identity).slice(0, 12)}`;
}

export const noSuchRun = (runId: string): NotFoundError =>
  new NotFoundError(`there is no run ${quote(runId)}. \`fanfold runs\` lists those that there are.`, {
    field: "runId",
  });

export function runKeys(runId: string) {
  if (!RUN_ID.test(runId)) throw noSuchRun(runId);
  const run = `runs/${runId}`;
  const scratch = `scratch/runs/${runId}`;
  return {
    folder: run,
    run: `${run}/run.json`,
    sources: `${run}/sources.json`,
    plan: `${run}/plan.json`,
    rounds: `${run}/rounds`,
    tasks: (round: number) => `${run}/rounds/${round}/tasks.json`,
    /** How long the step that wrote the round took. */
    opening: (round: number) => `${run}/rounds/${round}/opening.json`,
    results: (round: number) => `${run}/rounds/${round}/results`,
    result: ({ round, index }: TaskAddress) => `${run}/rounds/${round}/results/${index}.json`,
    /** Beside a result that is an error, so that one listing gives a run's progress. */
    failedMark: ({ round, index }: TaskAddress) => `${run}/rounds/${round}/results/${index}.failed`,
    /** A piece of a task's out-of-fold predictions. */
    predictionPiece: ({ round, index }: TaskAddress, piece: number) =>
      `${run}/rounds/${round}/results/${index}-${piece}.arrow`,
    collected: (round: number) => `${run}/rounds/${round}/collected.json`,
    /** With limits.maxSeconds: when the search must end, and which of a round's tasks it went on without. */
    clock: `${run}/clock.json`,
    cut: (round: number) => `${run}/rounds/${round}/cut.json`,
    ranking: `${run}/ranking.json`,
    model: `${run}/model`,
    predictions: `${run}/out-of-fold.csv`,
    report: `${run}/report.json`,
    cancelled: `${run}/cancelled.json`,
    failure: `${run}/failure.json`,
    /** Whatever the runner needs to tell whether the run is alive. */
    owner: `${run}/owner.json`,
    spend: `${run}/spend.json`,
    /** What `resume` has changed of the experiment's limits. */
    limits: `${run}/limits.json`,
    scratch,
    receipts: (wave: number) => `${scratch}/receipts/${wave}`,
    receipt: (wave: number, item: number) => `${scratch}/receipts/${wave}/${item}.json`,
    shardTimes: `${scratch}/shard-times`,
    shardsLost: `${scratch}/shards-lost.json`,
    rebuilds: `${scratch}/rebuilds.json`,
    fault: (round: number, batch: number) => `${scratch}/faults/${round}-${batch}.json`,
    /** What a blend needs of each fit. They stay for later runs to reuse, unless the run says otherwise. */
    foldFiles: `${scratch}/folds`,
    refittedMember: (candidate: number) => `${scratch}/folds/refit-${candidate}.model`,
    foldPredictions: ({ round, index }: TaskAddress) => `${scratch}/folds/${round}-${index}.predictions`,
    foldModel: ({ round, index }: TaskAddress) => `${scratch}/folds/${round}-${index}.model`,
    checkpoint: (fit: TaskAddress | "refit") =>
      `${scratch}/checkpoints/${fit === "refit" ? fit : `${fit.round}-${fit.index}`}`,
  };
}

/** The key of a run's entry in the index. Such keys sort newest first. */
export const indexKey = (runId: string, createdAt: string): string =>
  `${RUN_INDEX}/${String(1e14 - 1 - Date.parse(createdAt))}_${runId}`;

export const runIdOfIndexKey = (key: string): string => key.slice(key.indexOf("_") + 1);
