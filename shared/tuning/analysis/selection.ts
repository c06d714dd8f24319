import type { FoldReport } from "../report.ts";
import { type CandidateState, gains } from "../search/candidate-state.ts";
import type { Study } from "../search/study.ts";
import { complexityOrder } from "./complexity.ts";
import { areTied, mean, standardError } from "./statistics.ts";

export interface Selection {
  readonly selected: CandidateState;
  readonly oneStandardError: CandidateState | undefined;
}

/** For each candidate that can win, its score on each fold, signed so that larger is better. */
function gainsOfEligible(study: Study): Map<CandidateState, number[]> {
  const scored = study
    .ranked()
    .map((candidate) => [candidate, candidate.stopped ? undefined : gains(candidate, study.largerIsBetter)] as const);
  return new Map(scored.filter((entry): entry is [CandidateState, number[]] => entry[1] !== undefined));
}

/** The one place where a winner is chosen. Undefined if no candidate has a score. */
export function select(study: Study): Selection | undefined {
  const eligible = [...gainsOfEligible(study)];
  if (eligible.length === 0) return undefined;
  const [best, bestGains] = eligible[0];
  if (bestGains.length < 2) return { selected: best, oneStandardError: undefined };
  const { selection, simpler } = study.tuning.validation;
  const compareComplexity = complexityOrder(study.tuning.estimator, simpler);
  const floor = mean(bestGains) - standardError(bestGains);
  const oneStandardError = eligible
    .filter(([, scores]) => mean(scores) >= floor)
    .reduce(
      (simplest, [candidate]) => (compareComplexity(candidate.params, simplest.params) < 0 ? candidate : simplest),
      best,
    );
  return { selected: selection === "oneStandardError" ? oneStandardError : best, oneStandardError };
}

/** The candidates whose difference from the winner is not statistically significant over the folds. */
export function tiedWith(winner: CandidateState, study: Study, folds: readonly FoldReport[]): Set<CandidateState> {
  const eligible = gainsOfEligible(study);
  const winning = eligible.get(winner) ?? [];
  const tied = [...eligible].filter(([candidate, scores]) => candidate !== winner && areTied(winning, scores, folds));
  return new Set(tied.map(([candidate]) => candidate));
}
