// What a run will probably cost: before it starts, and then from the fits that it has measured.

import { costOf } from "../../base/cost.ts";
import type { SearchSize } from "../../tuning/search/search.ts";
import type { StackCapacity } from "../host.ts";

/** Until a fit has been measured, each fit and each other step is assumed to last this long. */
const ASSUMED_SECONDS = 1;

/** What the receipts of a run's fits add up to. */
export interface Measured {
  readonly fits: number;
  /** What the fits cost, including the invocations that paused or died. */
  readonly usd: number;
  readonly longestFitSeconds: number;
  readonly peakMb: number;
}

export const NOTHING_MEASURED: Measured = { fits: 0, usd: 0, longestFitSeconds: 0, peakMb: 0 };

export function assumedUsd(
  { fits, rounds }: Pick<SearchSize, "fits" | "rounds">,
  fitsPerInvocation: number,
  capacity: StackCapacity,
): number {
  // Besides the fits: begin, plan, a reduce for each round, and the refit.
  const steps = 3 + rounds;
  const invocation = Math.ceil(fits / fitsPerInvocation) + steps;
  const gbSecond = (ASSUMED_SECONDS * (fits * capacity.lambda.memoryMb + steps * capacity.memoryMb)) / 1024;
  const usage = {
    gbSecond,
    invocation,
    transition: 2 * invocation,
    read: 4 * fits + invocation,
    write: fits + invocation,
  };
  return costOf(usage, capacity.lambda.prices);
}

/** A cautious cost of the refit: it may have twice a fold's rows, and the slowest candidate may win. */
export const refitUsd = (
  { longestFitSeconds }: Measured,
  refits: number,
  { memoryMb, lambda }: StackCapacity,
): number => costOf({ gbSecond: (2 * longestFitSeconds * refits * memoryMb) / 1024 }, lambda.prices);

/** The remaining fits' cost at the mean so far. Undefined until a fit has been measured. */
export const remainingFitsUsd = ({ fits, usd }: Measured, remaining: number): number | undefined =>
  fits > 0 ? (Math.max(0, remaining) * usd) / fits : undefined;
