import { getDocument } from "../store/documents.ts";
import type { Store } from "../store/store.ts";
import type { CandidateParams } from "../tuning/search/space.ts";
import { type CostStatus, costStatus } from "./budget/accounts.ts";
import { isStack } from "./host.ts";
import { type PartialRanking, partialRanking } from "./progress/partial-ranking.ts";
import { scoreMarksIn } from "./progress/score-marks.ts";
import { secondsLeft } from "./progress/time-left.ts";
import { type Failure, isCancelled, type Origin, type Plan, type Report, readRun } from "./records.ts";
import { runKeys } from "./run-keys.ts";
import type { Runner } from "./runner.ts";
import { finishedTasks, latestRound } from "./steps/rounds.ts";
import type { Clock } from "./steps/time-limit.ts";

export interface RunSummary {
  readonly runId: string;
  readonly name: string;
  readonly origin: Origin;
  readonly createdAt: string;
  readonly status: "running" | "succeeded" | "failed" | "cancelled";
  /** Why the run failed, if it did. */
  readonly error?: Failure;
  // The metric that chose the winner, once the run has succeeded.
  readonly metricName?: string;
  readonly positiveLabels?: Report["positiveLabels"];
  readonly bestMetric?: number;
  readonly bestParams?: CandidateParams;
  /** The score of the model, if that is a blend. The two above are then the best single candidate's. */
  readonly blendMetric?: number;
  readonly reportUri?: string;
  readonly modelUri?: string;
}

export interface RunStatus extends RunSummary {
  /** The step that the run is at, or at which it stopped. */
  readonly phase: "plan" | "evaluate" | "reduce" | "refit" | "done";
  /** Fits that have a result, the failed ones included. */
  readonly done: number;
  readonly failed: number;
  /** The most fits that the run can come to; 0 until it is planned. Once the search has ended, the number that it took. */
  readonly total: number;
  /** What the run has spent, if it is on a stack. */
  readonly cost?: CostStatus;
  /** When the last result came. Like the two below, it is left out once the run has succeeded. */
  readonly lastResultAt?: string;
  /** While the run is going: how long the remaining fits will take at the pace so far, without the refit. */
  readonly secondsLeft?: number;
  readonly partialRanking?: PartialRanking;
}

/** The tasks of the round that a run has reached, for drawing a grid of folds and candidates. */
export interface RoundProgress {
  readonly round: number;
  readonly cells: readonly {
    readonly candidate: number;
    readonly fold?: number;
    readonly outer?: number;
    readonly state: "waiting" | "done" | "failed";
  }[];
  /** The params of the candidates in `cells`, by candidate. */
  readonly params: Readonly<Record<number, CandidateParams>>;
  /** How many more tasks the round has than are shown. */
  readonly omitted: number;
}

const MAX_CELLS = 5000;

async function endingInStore(
  store: Store,
  runId: string,
): Promise<Omit<RunSummary, "runId" | "name" | "origin" | "createdAt"> | undefined> {
  const keys = runKeys(runId);
  const report = await getDocument<Report>(store, keys.report);
  if (report) {
    const { metricName, positiveLabels, bestMetric, bestParams } = report;
    return {
      status: "succeeded",
      metricName,
      positiveLabels,
      bestMetric,
      bestParams,
      blendMetric: report.blend?.avgMetric ?? undefined,
      reportUri: store.uri(keys.report),
      modelUri: store.uri(keys.model),
    };
  }
  if (await isCancelled(store, runId)) return { status: "cancelled" };
  const failure = await getDocument<Failure>(store, keys.failure);
  return failure && { status: "failed", error: { kind: failure.kind, message: failure.message, field: failure.field } };
}

export async function summaryOf(runner: Runner, runId: string): Promise<RunSummary> {
  const { store } = runner;
  const { experiment, origin, createdAt } = await readRun(store, runId);
  const known = { runId, name: experiment.name, origin, createdAt };
  const ending = await endingInStore(store, runId);
  if (ending) return { ...known, ...ending };
  const liveness = await runner.liveness(runId);
  if (liveness.state === "alive") return { ...known, status: "running" };
  // It may have ended in good order between the two looks.
  const late = await endingInStore(store, runId);
  if (late) return { ...known, ...late };
  return liveness.state === "stopped"
    ? { ...known, status: "cancelled" }
    : { ...known, status: "failed", error: { kind: "run", message: liveness.cause } };
}

export async function statusOf(runner: Runner, runId: string): Promise<RunStatus> {
  const { store } = runner;
  const keys = runKeys(runId);
  const summary = await summaryOf(runner, runId);
  const plan = await getDocument<Plan>(store, keys.plan);
  const names = (await store.list(keys.rounds)).map(({ key }) => key);
  const done = names.filter((key) => /\/\d+\.json$/.test(key)).length;
  const failed = Math.min(done, names.filter((key) => key.endsWith(".failed")).length);
  const ranked = summary.status === "succeeded" || (await store.head(keys.ranking)) !== undefined;
  const total = ranked ? done : Math.max(done, plan?.estimate.fits ?? 0);
  const phase =
    summary.status === "succeeded" ? "done" : ranked ? "refit" : !plan ? "plan" : done < total ? "evaluate" : "reduce";
  const capacity = await runner.capacity();
  const remainingFits = summary.status === "succeeded" ? undefined : total - done;
  const cost = isStack(capacity) ? await costStatus(store, runId, capacity, remainingFits) : undefined;
  const status: RunStatus = { ...summary, phase, done, failed, total, cost };
  const marks = scoreMarksIn(names);
  if (summary.status === "succeeded" || marks.length === 0) return status;
  const clock = summary.status === "running" ? await getDocument<Clock>(store, keys.clock) : undefined;
  return {
    ...status,
    lastResultAt: new Date(marks.reduce((last, { endedAt }) => Math.max(last, endedAt), 0)).toISOString(),
    secondsLeft:
      summary.status === "running" ? secondsLeft(marks, total - done, Date.now(), clock?.deadline) : undefined,
    partialRanking: plan && (await partialRanking(store, runId, plan, marks)),
  };
}

export async function roundProgress(store: Store, runId: string): Promise<RoundProgress> {
  await readRun(store, runId);
  const { round, tasks } = (await latestRound(store, runId)) ?? { round: 0, tasks: [] };
  const { done, failed } = await finishedTasks(store, runId, round);
  const shown = tasks.slice(0, MAX_CELLS);
  return {
    round,
    cells: shown.map(({ candidate, fold, outer }, index) => ({
      candidate,
      fold,
      outer,
      state: failed.has(index) ? "failed" : done.has(index) ? "done" : "waiting",
    })),
    params: Object.fromEntries(
      shown.filter(({ outer }) => outer === undefined).map(({ candidate, params }) => [candidate, params]),
    ),
    omitted: tasks.length - shown.length,
  };
}
