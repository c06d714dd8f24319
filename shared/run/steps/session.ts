// What a thread or a warm Lambda keeps between the tasks of a run: the plan, the data, and fitted prefixes.

import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { stopwatch } from "../../base/stopwatch.ts";
import type { Column } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { loadShards } from "../../io/shards/index.ts";
import { cacheShards } from "../../io/shards/read-shards.ts";
import type { Store } from "../../store/store.ts";
import { columnRoles, foldingColumns } from "../../tuning/columns.ts";
import { Folds } from "../../tuning/folds/folds.ts";
import { withClasses } from "../../tuning/folds/survey.ts";
import { FoldFitter, type RowSource } from "../../tuning/scoring/fold-fitter.ts";
import { TaskScorer } from "../../tuning/scoring/task-scorer.ts";
import { countSplits } from "../../tuning/settings.ts";
import type { Task } from "../../tuning/task.ts";
import { needsRowNumbers, type Tuning } from "../../tuning/tuning.ts";
import { tuningOf } from "../experiment/to-tuning.ts";
import { schemaOf } from "../inspect.ts";
import { bytesOf, isHeldWhole } from "../memory/estimate.ts";
import { type Plan, type RunRecord, readRun, requireDocument } from "../records.ts";
import { runKeys } from "../run-keys.ts";
import { type Round, readRound } from "./rounds.ts";

/** A run's data, in shared memory. */
export interface SharedData {
  readonly hash: string;
  readonly numRows: number;
  readonly columns: readonly (readonly [string, Column])[];
  /** What it took to load. */
  readonly seconds: number;
}

/** Garbage is collected before a fit that needs this much memory. Such a fit is slow enough to hide the delay. */
const MIN_COLLECTED_MB = 250;

let held: { hash: string; frame: DataFrame; seconds: number; isShared?: true } | undefined;
let current: { store: Store; runId: string; version?: string; session: Session } | undefined;

/** Spares this thread from reading data that another has put in shared memory. */
export function holdData({ hash, columns, numRows, seconds }: SharedData): void {
  held = { hash, frame: DataFrame.fromColumns(columns, numRows), seconds, isShared: true };
}

/** V8 frees array buffers lazily, and the last fit's must be gone before the next one's are allocated. */
async function collectGarbage(): Promise<void> {
  // What a WeakRef points to is held until the event loop turns, which a folder's reads never make it do.
  await setImmediate();
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc") as () => void;
  // The second pass waits for the first one's sweeping.
  collect();
  collect();
}

export class Session {
  readonly tuning: Tuning;
  private fitter: FoldFitter | undefined;
  private lastRound: Round | undefined;

  private constructor(
    private readonly store: Store,
    readonly run: RunRecord,
    readonly plan: Plan,
  ) {
    this.tuning = tuningOf(run.experiment);
  }

  /** The session of the last call, if it was for the same run and Store object. */
  static async open(store: Store, runId: string): Promise<Session> {
    // A run may be deleted, and its id given to another.
    const version = (await store.head(runKeys(runId).run))?.version;
    if (current?.store !== store || current.runId !== runId || current.version !== version) {
      const [run, plan] = await Promise.all([readRun(store, runId), requireDocument<Plan>(store, runKeys(runId).plan)]);
      current = { store, runId, version, session: new Session(store, run, plan) };
    }
    return current.session;
  }

  static forget(): void {
    current = undefined;
  }

  /** Readies the data for other threads: in shared memory or, if it is too large to hold, in the store's cache. */
  async shareData(): Promise<SharedData | undefined> {
    const { data } = this.plan;
    if (!isHeldWhole(data)) return void (await cacheShards(this.store, data.shards));
    if (held?.hash !== data.hash || !held.isShared) {
      [held, this.fitter] = [undefined, undefined];
      held = { ...(await this.load({ shared: true })), isShared: true };
    }
    const { hash, frame, seconds } = held;
    return { hash, seconds, numRows: frame.numRows, columns: frame.columns.map((name) => [name, frame.column(name)]) };
  }

  /** What loading the data took, which a task in a new process would pay again. Data that is not held is read by its folds. */
  get loadSeconds(): number {
    return held?.hash === this.plan.data.hash ? held.seconds : 0;
  }

  async round(round: number): Promise<Round> {
    if (this.lastRound?.round !== round) this.lastRound = await readRound(this.store, this.run.runId, round);
    return this.lastRound;
  }

  async allRows(): Promise<DataFrame> {
    const { data, survey } = this.plan;
    if (!isHeldWhole(data)) {
      this.fitter = undefined;
      return this.read();
    }
    if (held?.hash !== data.hash) held = await this.load();
    return withClasses(held.frame, survey);
  }

  /** Frees what the last fit has left, so that `task` has the memory that plan expects it to need. */
  async scorerFor(task: Task): Promise<TaskScorer> {
    this.fitter ??= await this.createFitter();
    const { fitter } = this;
    fitter.makeRoomFor(task, countSplits(this.tuning.validation));
    if (this.plan.memoryMb >= MIN_COLLECTED_MB) await collectGarbage();
    return new TaskScorer(this.tuning, fitter);
  }

  private async createFitter(): Promise<FoldFitter> {
    const { data } = this.plan;
    const { validation } = this.tuning;
    const roles = columnRoles(this.tuning, schemaOf(data));
    const source: RowSource = isHeldWhole(data)
      ? await this.allRows()
      : { bytes: bytesOf(data), read: (rows) => this.read(rows) };
    const folding =
      "read" in source ? await loadShards(this.store, data, { columns: foldingColumns(this.tuning, roles) }) : source;
    return new FoldFitter(
      source,
      new Folds(folding, validation, roles.label, roles.labelIsClass),
      needsRowNumbers(this.tuning),
    );
  }

  private async load(options?: { shared: boolean }) {
    const { data } = this.plan;
    const loading = stopwatch();
    const frame = await loadShards(this.store, data, options);
    return { hash: data.hash, frame, seconds: loading() };
  }

  private async read(rows?: Int32Array): Promise<DataFrame> {
    held = undefined;
    await collectGarbage();
    const data = await loadShards(this.store, this.plan.data, { rows });
    return withClasses(data.withSourceRows(rows), this.plan.survey);
  }
}
