import { availableParallelism, totalmem } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { canonicalJson } from "../../base/json.ts";
import { VERSION } from "../../base/version.ts";
import { getDocument } from "../../store/documents.ts";
import { ignoreInGit } from "../../store/ignore-in-git.ts";
import type { Store } from "../../store/store.ts";
import type { Experiment } from "../experiment/schema.ts";
import type { Capacity } from "../host.ts";
import { inspect } from "../inspect.ts";
import {
  cancelledError,
  createRun,
  errorOf,
  type Failure,
  failRun,
  failureOf,
  type Origin,
  type Plan,
  readRun,
  reopenRun,
} from "../records.ts";
import { runIdFor, runKeys, STORE_FOLDERS } from "../run-keys.ts";
import type { Liveness, Runner } from "../runner.ts";
import { driveRun } from "./drive.ts";
import type { StagesBundle } from "./messages.ts";
import { claimRun, HEARTBEAT_MS, isAtWork, readOwner, renewClaim } from "./owner.ts";
import type { Thread } from "./thread.ts";

const WAITING_POLL_MS = 250;

export interface LocalRunnerOptions {
  /** How many threads fit at once. Without it, one for each core. */
  readonly workers?: number;
  /** The user's own stages, for the workers to load. This thread has registered them already. */
  readonly customStages?: StagesBundle;
  /** Threads that were started early, for the first run to use. */
  readonly threads?: Thread[];
  /** Stops once the candidates are ranked, for a caller that fits the winner itself. */
  readonly leavesRefit?: boolean;
}

interface ActiveRun {
  readonly abort: AbortController;
  readonly ended: Promise<void>;
}

/** Runs on this machine's threads. */
export class LocalRunner implements Runner {
  private readonly active = new Map<string, ActiveRun>();
  /** The active runs that this process works on itself, as against those where it waits for another process. */
  private readonly owned = new Set<string>();

  constructor(
    readonly store: Store,
    private readonly options: LocalRunnerOptions = {},
  ) {}

  async capacity(): Promise<Capacity> {
    return { memoryMb: Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20) };
  }

  /** Refuses nothing, as a local run may read whatever its user can. */
  async checkDataUri(): Promise<void> {}

  /** Checks the experiment and gives it a run: the same run for the same experiment, data and code, so that it resumes. */
  async open(experiment: Experiment, origin: Origin): Promise<{ runId: string; plan: Plan }> {
    await ignoreInGit(this.store, STORE_FOLDERS);
    const plan = await inspect(this.store, experiment, await this.capacity());
    // The grid's key order sets the order of the candidates, so it counts.
    const identity = [
      experiment,
      JSON.stringify(experiment.grid),
      plan.data.hash,
      plan.testHash,
      this.options.customStages?.code,
      VERSION,
    ];
    const runId = runIdFor(experiment.name, canonicalJson(identity));
    await createRun(this.store, { runId, experiment, origin });
    await reopenRun(this.store, runId);
    return { runId, plan };
  }

  /** Whether a process, this one or another, is at work on the run. */
  async isClaimed(runId: string): Promise<boolean> {
    return isAtWork(await readOwner(this.store, runId));
  }

  /**
   * Runs until the report is written. A failure is stored with the run, and thrown. If another process is at work on the
   * run, this waits for its outcome, and takes over should that process die.
   */
  async run(runId: string, inspected?: Plan): Promise<void> {
    return this.begin(runId, await claimRun(this.store, runId), inspected);
  }

  async launch(runId: string): Promise<void> {
    if (this.active.has(runId)) return;
    await ignoreInGit(this.store, STORE_FOLDERS);
    const isOurs = await claimRun(this.store, runId);
    // The failure is stored, where the run's status finds it.
    if (!this.active.has(runId)) this.begin(runId, isOurs).catch(() => {});
    else if (isOurs) this.owned.add(runId);
  }

  runsHere(runId: string): boolean {
    return this.owned.has(runId);
  }

  async liveness(runId: string): Promise<Liveness> {
    if (this.active.has(runId)) return { state: "alive" };
    const owner = await readOwner(this.store, runId);
    const isAboutToBegin =
      !owner && Date.now() - Date.parse((await readRun(this.store, runId)).createdAt) < HEARTBEAT_MS;
    if (isAtWork(owner) || isAboutToBegin) return { state: "alive" };
    return {
      state: "dead",
      cause: `its process ended before it did. The finished fits are kept: \`fanfold resume ${runId}\` runs the rest.`,
    };
  }

  /** Another process's run sees the cancel marker before its next fit. */
  async halt(runId: string): Promise<void> {
    const run = this.active.get(runId);
    run?.abort.abort();
    await run?.ended.catch(() => {});
  }

  private begin(runId: string, isOurs: boolean, inspected?: Plan): Promise<void> {
    const abort = new AbortController();
    if (isOurs) this.owned.add(runId);
    const ended = this.waitForClaim(runId, abort.signal)
      .then(() => this.drive(runId, abort, inspected))
      .finally(async () => {
        if (this.owned.delete(runId)) await renewClaim(this.store, runId, { released: true }).catch(() => {});
        this.active.delete(runId);
      });
    this.active.set(runId, { abort, ended });
    return ended;
  }

  /** Throws if the process that it waits for fails. */
  private async waitForClaim(runId: string, signal: AbortSignal): Promise<void> {
    if (this.owned.has(runId)) return;
    while (!this.owned.has(runId)) {
      await sleep(WAITING_POLL_MS);
      if (signal.aborted) throw cancelledError(runId);
      if (await claimRun(this.store, runId)) this.owned.add(runId);
    }
    const failure = await getDocument<Failure>(this.store, runKeys(runId).failure);
    if (failure) throw errorOf(failure);
  }

  private async drive(runId: string, abort: AbortController, inspected?: Plan): Promise<void> {
    const { store } = this;
    const { workers = availableParallelism(), customStages, leavesRefit } = this.options;
    const threads = this.options.threads?.splice(0) ?? [];
    abort.signal.addEventListener("abort", () => {
      for (const thread of threads) void thread.stop();
    });
    const heartbeat = setInterval(() => renewClaim(store, runId).catch(() => {}), HEARTBEAT_MS).unref();
    let ending: "done" | "cancelled" = "cancelled";
    try {
      ending = await driveRun({
        store,
        runId,
        capacity: await this.capacity(),
        workers,
        threads,
        customStages,
        leavesRefit,
        inspected,
        signal: abort.signal,
      });
    } catch (error) {
      if (!abort.signal.aborted) {
        // On a full disk this fails too, and the first error is the one to tell.
        await failRun(store, runId, failureOf(error)).catch(() => {});
        throw error;
      }
    } finally {
      clearInterval(heartbeat);
      abort.abort();
    }
    if (ending === "cancelled") throw cancelledError(runId);
  }
}
