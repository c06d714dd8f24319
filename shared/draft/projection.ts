// What a run of one round would take and cost on a default stack. Nothing here was measured on AWS: docs/quality.md
// says where each figure comes from.
import { costOf, DEFAULT_PRICES } from "../base/cost.ts";

/** Assumed: how many times as long a Lambda's vCPU takes as the core that the costs were measured on. */
const LAMBDA_SLOWNESS = 2.5;
const MEMORY_GB = 1769 / 1024;
/** What a run takes of the usual quota of 1,000. */
const FITS_AT_ONCE = 500;
/** A Map takes this long to start and to end, and starts this many items in a second. */
const MAP_SECONDS = 7;
const STARTS_PER_SECOND = 100;
/** Begin, plan, reduce and the refit with next to no work, and a fit's start-up and requests. */
const RUN_SECONDS = 13;
const INVOCATION_SECONDS = 0.8;
/** A fit's requests, with those for its predictions and its model. */
const READS_PER_FIT = 10;
const WRITES_PER_FIT = 5;

/** A run's work, in seconds of the core that the costs were measured on. */
export interface Work {
  readonly fits: number;
  readonly cpuSeconds: number;
  /** The slowest fit, and the steps that run alone. */
  readonly longestPathSeconds: number;
}

export function projectOnStack({ fits, cpuSeconds, longestPathSeconds }: Work): { seconds: number; usd: number } {
  const busySeconds = LAMBDA_SLOWNESS * cpuSeconds + fits * INVOCATION_SECONDS;
  const working = Math.max(LAMBDA_SLOWNESS * longestPathSeconds + INVOCATION_SECONDS, busySeconds / FITS_AT_ONCE);
  const usage = {
    gbSecond: (busySeconds + RUN_SECONDS) * MEMORY_GB,
    invocation: fits,
    transition: 2 * fits,
    read: READS_PER_FIT * fits,
    write: WRITES_PER_FIT * fits,
  };
  return {
    seconds: RUN_SECONDS + MAP_SECONDS + fits / STARTS_PER_SECOND + working,
    usd: costOf(usage, DEFAULT_PRICES),
  };
}
