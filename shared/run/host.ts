import type { Prices, Usage } from "../base/cost.ts";
import type { Importance } from "../tuning/held-out-models.ts";
import type { TaskResult } from "../tuning/task.ts";

export interface Limits {
  readonly maxFits: number;
  readonly maxCostUsd: number;
  readonly maxConcurrency: number;
}

/** What a runner has to offer. It is plain JSON. */
export interface Capacity {
  /** The most memory that one fit can be given. */
  readonly memoryMb: number;
  /** Upper bounds on an experiment's `limits`. */
  readonly caps?: Partial<Limits>;
  /** The functions' settings, if the runner is a stack. */
  readonly lambda?: {
    /** The memory of the function that fits run on first. `memoryMb` above is that of the larger function. */
    readonly memoryMb: number;
    readonly timeoutSeconds: number;
    readonly prices: Prices;
  };
}

export type StackCapacity = Capacity & Required<Pick<Capacity, "lambda">>;

export const isStack = (capacity: Capacity): capacity is StackCapacity => capacity.lambda !== undefined;

/** The process that a step runs in. */
export interface Host {
  readonly capacity: Capacity;
  /** A hash of the code of the user's own stages, if any is loaded. */
  readonly stagesHash?: string;
  /** True once it is time to save a fit's state and go on in a new invocation. */
  shouldPause?(): boolean;
  /** Hears of each result once it is stored. */
  onResult?(result: TaskResult): void;
  /** For refit: the columns' importance, if another thread is measuring it. It resolves to undefined if that thread fails. */
  readonly measured?: Promise<Importance | undefined>;
  /** What the whole run has used so far, for its report. */
  usageOfRun?(): Usage;
}
