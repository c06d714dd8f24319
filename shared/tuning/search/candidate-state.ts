import { mean } from "../analysis/statistics.ts";
import type { Finished } from "../task.ts";
import type { CandidateParams } from "./space.ts";

/** A candidate, and what is known of it so far. */
export interface CandidateState {
  /** Its place in the search, which tasks and reports call `candidate`. */
  readonly index: number;
  params: CandidateParams;
  /** By fold, from the last time that it was scored. Shorter than the folds if it was dropped after the first ones. */
  results: Finished[];
  /** Every result that it ever had, for counting time. */
  readonly spent: Finished[];
  stopped?: string;
}

/** Each fold's metric, signed so that larger is better. Undefined unless every fold scored so far has one. */
export function gains({ results }: CandidateState, largerIsBetter: boolean): number[] | undefined {
  if (results.length === 0 || results.some(({ metric }) => metric === null)) return undefined;
  return results.map(({ metric }) => (largerIsBetter ? 1 : -1) * (metric as number));
}

/** Best first: those scored in full, then those stopped, the latest first, then those without a score. Ties keep their order. */
export function ranked(candidates: readonly CandidateState[], largerIsBetter: boolean): CandidateState[] {
  const keyed = candidates.map((candidate) => {
    const scores = gains(candidate, largerIsBetter);
    const tier = scores ? (candidate.stopped ? candidate.spent.length : Number.MAX_SAFE_INTEGER) : -1;
    return { candidate, tier, gain: scores ? mean(scores) : 0 };
  });
  return keyed
    .sort((a, b) => b.tier - a.tier || b.gain - a.gain || a.candidate.index - b.candidate.index)
    .map(({ candidate }) => candidate);
}
