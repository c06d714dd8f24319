// The items that a Map has yet to do. They go out in waves, each as large as the limit allows. An item that pauses or
// fails comes back here, and is not retried inside the Map, so that no attempt starts without room for it.
import type { StackCapacity } from "../host.ts";
import type { Receipt } from "./receipts.ts";

const MAX_TRANSIENT_FAULTS = 6;
/** A function that is short of memory may crawl on to its timeout, where one might expect it to be killed. */
const NEAR_MEMORY_LIMIT = 0.75;

/** The parts of a source, or the batches of a round. */
export type Job = { readonly maxConcurrency: number } & (
  | { readonly step: "shard" }
  | { readonly step: "evaluate"; readonly round: number; readonly memoryMb: number }
);

export interface Wave {
  readonly id: number;
  readonly items: readonly number[];
  /** Whether these have died once. They have the larger function, and one thread has all of its memory. */
  readonly isRetry: boolean;
  readonly memoryMb: number;
}

export interface Queue {
  readonly job: Job;
  waiting: number[];
  retrying: number[];
  /** For each item that has come back unfinished: the time that it has had, and its number of transient faults. */
  readonly attempts: Record<number, { seconds: number; transientFaults: number }>;
  /** The items that have been sent out and have not come back. */
  wave?: Wave;
}

export const newQueue = (job: Job, items: readonly number[]): Queue => ({
  job,
  waiting: [...items],
  retrying: [],
  attempts: {},
});

/** What the next wave would be with no limit. Undefined if the job is done. */
export function nextInLine({ job, waiting, retrying }: Queue, capacity: StackCapacity): Omit<Wave, "id"> | undefined {
  const isRetry = waiting.length === 0;
  const isLarge = job.step === "evaluate" && (isRetry || job.memoryMb > capacity.lambda.memoryMb);
  const items = isRetry ? retrying : waiting;
  return items.length > 0 ? { items, isRetry, memoryMb: (isLarge ? capacity : capacity.lambda).memoryMb } : undefined;
}

export function sendOut(queue: Queue, wave: Wave): void {
  (wave.isRetry ? queue.retrying : queue.waiting).splice(0, wave.items.length);
  queue.wave = wave;
}

/** Puts an item back in line if it is to be tried again, and says whether. `peakMb` is the most that a fit has taken. */
export function takeBack(
  queue: Queue,
  wave: Wave,
  item: number,
  { outcome, seconds }: Pick<Receipt, "outcome" | "seconds">,
  peakMb: number,
  capacity: StackCapacity,
): boolean {
  if (outcome === "done" || outcome === "final") return false;
  queue.attempts[item] ??= { seconds: 0, transientFaults: 0 };
  const attempts = queue.attempts[item];
  if (outcome === "paused") attempts.seconds += seconds;
  if (outcome === "transient" && ++attempts.transientFaults > MAX_TRANSIENT_FAULTS) return false;
  if (outcome === "paused" || outcome === "transient") {
    (wave.isRetry ? queue.retrying : queue.waiting).push(item);
    return true;
  }
  const neededMb = queue.job.step === "evaluate" ? Math.max(queue.job.memoryMb, peakMb) : 0;
  const mayGainByMemory = wave.memoryMb < capacity.memoryMb && neededMb >= NEAR_MEMORY_LIMIT * wave.memoryMb;
  if (wave.isRetry || (outcome === "timedOut" && !mayGainByMemory)) return false;
  queue.retrying.push(item);
  return true;
}
