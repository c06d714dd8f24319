// The most that an invocation can cost. Nothing can stop one early, so it starts only if the limit has room for this.
import { costOf } from "../../base/cost.ts";
import type { StackCapacity } from "../host.ts";

/** Enough retries for over three hours on average, as another run's fits may hold every slot for 15 minutes at a time. */
export const MAX_THROTTLE_RETRIES = 400;

const MAX_START_UP_SECONDS = 10;
/** The most that is used by the small function that records why an invocation died. */
const RECORDING_GB_SECONDS = 30;

function worstUsd({ lambda }: StackCapacity, memoryMb: number, reads: number, writes: number): number {
  const usage = {
    gbSecond: (memoryMb / 1024) * (MAX_START_UP_SECONDS + lambda.timeoutSeconds) + RECORDING_GB_SECONDS,
    invocation: 2,
    transition: 6 + MAX_THROTTLE_RETRIES,
    // The round figures are for shards and the run's own documents.
    read: 1000 + reads,
    write: 100 + writes,
  };
  return costOf(usage, lambda.prices);
}

/** The most that a Map's item can cost. An item is a part of the source or a batch of `fits`. */
export const worstItemUsd = (capacity: StackCapacity, memoryMb: number, fits: number): number =>
  worstUsd(capacity, memoryMb, 5 * fits, 4 * fits);

/** The most that plan, reduce or the refit can cost. Each may read something of each of a run's `fits`. */
export const worstStepUsd = (capacity: StackCapacity, fits: number): number =>
  worstUsd(capacity, capacity.memoryMb, 3 * fits, 0);

/** What no Map may spend: the step after it, and the refit's last invocation. */
export const reserveUsd = (capacity: StackCapacity, fits: number): number => 2 * worstStepUsd(capacity, fits);
