import { setTimeout as sleep } from "node:timers/promises";
import { mapConcurrently } from "../base/concurrency.ts";
import { ConflictError, NotFoundError } from "../base/errors.ts";
import { getDocument } from "../store/documents.ts";
import { MemoryStore } from "../store/memory-store.ts";
import type { Store } from "../store/store.ts";
import type { FoldReport } from "../tuning/report.ts";
import { setCostLimit } from "./budget/limit.ts";
import { deleteRun } from "./delete-run.ts";
import { checkExperiment, type Estimate } from "./estimate.ts";
import { type Experiment, parseExperiment } from "./experiment/schema.ts";
import { findRun } from "./find-run.ts";
import type { Capacity } from "./host.ts";
import { inspect, listSources } from "./inspect.ts";
import { withLaterMove } from "./named-models/promotion.ts";
import { cancelledError, createRun, errorOf, markCancelled, type Origin, type Report, reopenRun } from "./records.ts";
import { indexKey, RUN_INDEX, runIdFor, runIdOfIndexKey, runKeys } from "./run-keys.ts";
import type { Runner } from "./runner.ts";
import { type RunStatus, type RunSummary, statusOf, summaryOf } from "./status.ts";

/** Data up to this size is read when an experiment is submitted, so that a wrong column is refused there and then. */
const MAX_INSPECTED_BYTES = 16 * 2 ** 20;

/** Opening a file takes about as long as reading this much. */
const BYTES_PER_OPENING = 2 ** 17;

export interface Validation extends Estimate {
  /** Present if the data was small enough to check the columns and folds against. */
  readonly data?: {
    readonly rows: number;
    readonly memoryMb: number;
    readonly folds: readonly FoldReport[];
    readonly notes: readonly string[];
  };
  readonly warnings: readonly string[];
}

export interface StartOptions {
  readonly origin: Origin;
  /** The same key gives the same run. */
  readonly idempotencyKey?: string;
}

/** Checks an experiment without starting it or writing anything. */
export async function validateExperiment(
  store: Store,
  experiment: Experiment,
  capacity: Capacity,
  mostBytes = MAX_INSPECTED_BYTES,
): Promise<Validation> {
  const { tuning, estimate } = checkExperiment(experiment, capacity);
  const sources = await listSources(store, experiment, tuning);
  const files = [sources.data, sources.test].flatMap((job) => job?.source.files ?? []);
  const packed = ({ uri }: { uri: string }) => /\.(gz|parquet|xlsx)$/i.test(uri);
  const bytes = files.reduce((sum, file) => sum + file.size * (packed(file) ? 10 : 1), 0);
  if (!sources.data || bytes > mostBytes || files.length > mostBytes / BYTES_PER_OPENING)
    return { ...estimate, warnings: [] };
  const { data, survey, memoryMb } = await inspect(new MemoryStore(), experiment, capacity, sources);
  return {
    ...estimate,
    data: { rows: data.numRows, memoryMb, folds: survey.folds, notes: data.notes },
    warnings: survey.warnings,
  };
}

/** What can be done with runs, on either runner. The API, schedules, the console and the command all go through it. */
export class RunService {
  constructor(readonly runner: Runner) {}

  /** `document` is unchecked input. */
  async validate(document: unknown): Promise<Validation> {
    return validateExperiment(this.runner.store, await this.admit(document), await this.runner.capacity());
  }

  /** Checks an experiment, records its run and launches it. `created` is false if the key had started this run before. */
  async start(
    document: unknown,
    { origin, idempotencyKey }: StartOptions,
  ): Promise<{ runId: string; created: boolean; estimate: Estimate }> {
    const { runner } = this;
    const experiment = await this.admit(document);
    // With a key the name stays out of the id, so that a key reused for another experiment is noticed.
    const runId = idempotencyKey === undefined ? runIdFor(experiment.name) : runIdFor(origin, idempotencyKey);
    const isRepeat = idempotencyKey !== undefined && (await runner.store.head(runKeys(runId).run)) !== undefined;
    const capacity = await runner.capacity();
    if (!isRepeat) await validateExperiment(runner.store, experiment, capacity);
    const { created } = await createRun(runner.store, { runId, experiment, origin });
    // An earlier request may have died between recording the run and launching it.
    if (created || !(await runner.store.head(runKeys(runId).owner))) await runner.launch(runId);
    return { runId, created, estimate: checkExperiment(experiment, capacity).estimate };
  }

  /** The id of the run that `name` stands for: its id, the start of its id, or "latest". */
  find(name: string): Promise<string> {
    return findRun(this.runner.store, name);
  }

  status(runId: string): Promise<RunStatus> {
    return statusOf(this.runner, runId);
  }

  /** Newest first. Pass `nextToken` back for the next page. */
  async list({
    limit = 20,
    nextToken = "",
  }: {
    limit?: number;
    nextToken?: string;
  } = {}): Promise<{ runs: RunSummary[]; nextToken?: string }> {
    const entries = (await this.runner.store.list(RUN_INDEX))
      .map(({ key }) => key.slice(RUN_INDEX.length + 1))
      .filter((entry) => entry > nextToken);
    const page = entries.slice(0, limit);
    const runs = (await mapConcurrently(page, 10, (entry) => this.listed(entry))).filter((run) => run !== undefined);
    return { runs, nextToken: entries.length > limit ? page.at(-1) : undefined };
  }

  async report(runId: string): Promise<Report> {
    const { store } = this.runner;
    const keys = runKeys(runId);
    const report = await getDocument<Report>(store, keys.report);
    // The store may have been moved or copied since.
    if (report)
      return {
        ...report,
        modelUri: store.uri(keys.model),
        outOfFoldUri: report.outOfFoldUri && store.uri(keys.predictions),
        promotion: report.promotion && (await withLaterMove(store, report.promotion)),
      };
    const { status, error } = await summaryOf(this.runner, runId);
    if (status === "succeeded") return this.report(runId);
    throw new ConflictError(
      `run ${runId} has no report, as it ${status === "failed" ? `failed: ${error?.message}` : `is ${status}.`}`,
    );
  }

  /** Fits that are under way may finish, and are kept. No model is published. */
  async cancel(runId: string): Promise<RunStatus> {
    const { status } = await summaryOf(this.runner, runId);
    if (status === "succeeded" || status === "failed")
      throw new ConflictError(`run ${runId} has already ${status}, so there is nothing to cancel.`);
    await markCancelled(this.runner.store, runId);
    await this.runner.halt(runId);
    return this.status(runId);
  }

  /** Runs only what is missing. A run that is going, or has succeeded, is left as it is, but for its new `maxCostUsd`. */
  async resume(runId: string, { maxCostUsd }: { maxCostUsd?: number } = {}): Promise<RunStatus> {
    const { status } = await summaryOf(this.runner, runId);
    if (maxCostUsd !== undefined) {
      this.runner.checkNewLimit?.();
      await setCostLimit(this.runner.store, runId, maxCostUsd, await this.runner.capacity());
    }
    if (status === "failed" || status === "cancelled") {
      // Whatever is still winding down must be gone, or launch would take the run for alive.
      await this.runner.halt(runId);
      await reopenRun(this.runner.store, runId);
      await this.runner.launch(runId);
    }
    return this.status(runId);
  }

  /** Refuses a run that is going, and one whose model is in a name's history. */
  delete(runId: string): Promise<void> {
    return deleteRun(this.runner, runId);
  }

  /** Waits for the report. Throws as the run did: InputError if its input was wrong, RunError otherwise. */
  async follow(runId: string, onStatus?: (status: RunStatus) => void): Promise<Report> {
    for (let pause = 100; ; pause = Math.min(pause * 1.3, 2000)) {
      const status = await this.status(runId);
      onStatus?.(status);
      if (status.status === "succeeded") return this.report(runId);
      if (status.status === "cancelled") throw cancelledError(runId);
      if (status.error) throw errorOf(status.error);
      await sleep(pause);
    }
  }

  /** Undefined for an entry of the index whose run was deleted, whether or not it has been made again since. */
  private async listed(entry: string): Promise<RunSummary | undefined> {
    try {
      const run = await summaryOf(this.runner, runIdOfIndexKey(entry));
      return indexKey(run.runId, run.createdAt) === `${RUN_INDEX}/${entry}` ? run : undefined;
    } catch (error) {
      if (error instanceof NotFoundError) return undefined;
      throw error;
    }
  }

  private async admit(document: unknown): Promise<Experiment> {
    const parsed = parseExperiment(document);
    const experiment = this.runner.adapt?.(parsed) ?? parsed;
    await this.runner.checkDataUri(experiment.data.uri, "data.uri");
    if (experiment.test) await this.runner.checkDataUri(experiment.test.uri, "test.uri");
    return experiment;
  }
}
