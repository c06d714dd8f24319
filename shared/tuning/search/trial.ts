import { mean } from "../analysis/statistics.ts";
import type { Finished } from "../task.ts";
import type { CandidateParams } from "./space.ts";

/** A candidate, and what is known of it so far. */
export interface Trial {
  readonly candidate: number;
  params: CandidateParams;
  /** By fold, from the last time that it was scored. Shorter than the folds if it was dropped after the first ones. */
  results: Finished[];
  /** Every result that it ever had, for counting time. */
  readonly spent: Finished[];
  stopped?: string;
}

/** Each fold's metric, signed so that larger is better. Undefined unless every fold scored so far has one. */
export function gains({ results }: Trial, largerIsBetter: boolean): number[] | undefined {
  if (results.length === 0 || results.some(({ metric }) => metric === null)) return undefined;
  return results.map(({ metric }) => (largerIsBetter ? 1 : -1) * (metric as number));
}

/** Best first: those scored in full, then those stopped, the latest first, then those without a score. Ties keep their order. */
export function ranked(trials: readonly Trial[], largerIsBetter: boolean): Trial[] {
  const keyed = trials.map((trial) => {
    const scores = gains(trial, largerIsBetter);
    const tier = scores ? (trial.stopped ? trial.spent.length : Number.MAX_SAFE_INTEGER) : -1;
    return { trial, tier, gain: scores ? mean(scores) : 0 };
  });
  return keyed
    .sort((a, b) => b.tier - a.tier || b.gain - a.gain || a.trial.candidate - b.trial.candidate)
    .map(({ trial }) => trial);
}
