// From the folds' validation curves to the number of iterations that the refit runs.
import { leafStages } from "../../pipeline/leaf-stages.ts";
import { Estimator } from "../../pipeline/stage.ts";
import { configure } from "../candidate.ts";
import type { CandidateReport, EarlyStoppingReport } from "../report.ts";
import type { CandidateState } from "../search/candidate-state.ts";
import type { CandidateParams } from "../search/space.ts";
import type { ValidationCurve } from "../task.ts";
import type { Tuning } from "../tuning.ts";
import { mean, standardError } from "./statistics.ts";

/** To keep results small, a curve is stored at iterations about 2% apart. Early on, that is every iteration. */
const SAMPLE_GROWTH = 1.02;
const MAX_QUIET_OPTIMISM = 0.02;

/** The iterations at which a curve of this length is stored. All curves share them, but for each one's last. */
function sampledIterations(length: number): number[] {
  const iterations: number[] = [];
  for (let at = 1; at < length; at = Math.max(at + 1, Math.floor(at * SAMPLE_GROWTH))) iterations.push(at);
  return [...iterations, length];
}

/** Thins a validation curve for storing. Undefined if the fit made no iteration, or its loss was not always finite. */
export function condenseCurve(losses: readonly number[], onScoredRows: boolean): ValidationCurve | undefined {
  if (losses.length === 0 || !losses.every(Number.isFinite)) return undefined;
  const best = losses.reduce((lowest, loss, at) => (loss < losses[lowest] ? at : lowest), 0);
  const short = (loss: number) => Number(loss.toPrecision(7));
  return {
    iterations: losses.length,
    bestIteration: best + 1,
    bestLoss: short(losses[best]),
    losses: sampledIterations(losses.length).map((iteration) => short(losses[iteration - 1])),
    onScoredRows,
  };
}

/** A fold that stopped before the sample is taken to stay at its last loss. */
const lossAt = ({ losses }: ValidationCurve, sample: number) => losses[Math.min(sample, losses.length - 1)];

/** Where the mean of the curves is lowest. The first wins a tie. */
function lowestSample(curves: readonly ValidationCurve[]): number {
  const length = Math.max(...curves.map(({ losses }) => losses.length));
  const means = Array.from({ length }, (_, sample) => mean(curves.map((curve) => lossAt(curve, sample))));
  return means.indexOf(Math.min(...means));
}

/** Compares each fold's lowest loss with its loss at the iteration that the other folds would choose. */
function optimismOf(curves: readonly ValidationCurve[]): number | undefined {
  if (curves.length < 2) return undefined;
  const lowest = mean(curves.map(({ bestLoss }) => bestLoss));
  const unbiased = mean(curves.map((curve, fold) => lossAt(curve, lowestSample(curves.toSpliced(fold, 1)))));
  return unbiased > 0 ? Number((1 - lowest / unbiased).toPrecision(3)) : 0;
}

const learnerOf = ({ estimator }: Tuning, params: CandidateParams) =>
  leafStages(configure(estimator, params)).findLast((stage) => stage instanceof Estimator);

/** How many iterations a candidate needs. Undefined unless every fold that it ran on recorded a curve. */
export function earlyStoppingOf(tuning: Tuning, { params, results }: CandidateState): EarlyStoppingReport | undefined {
  const curves = results.flatMap(({ curve }) => curve ?? []);
  if (curves.length === 0 || curves.length < results.length) return undefined;
  const learner = learnerOf(tuning, params);
  const names = learner?.declaration.earlyStopping;
  if (!names) return undefined;
  const longest = Math.max(...curves.map((curve) => curve.iterations));
  // A single curve's best iteration is known exactly.
  const iterations = curves.length === 1 ? curves[0].bestIteration : sampledIterations(longest)[lowestSample(curves)];
  return {
    iterations,
    foldIterations: curves.map(({ bestIteration }) => bestIteration),
    optimism: curves[0].onScoredRows ? optimismOf(curves) : 0,
    refitParams: {
      [`${learner.uid}.${names.stopAt ?? names.iterations}`]: iterations,
      [`${learner.uid}.${names.patience}`]: 0,
    },
  };
}

/** A candidate's params for a fit that has no fold to stop on. */
export const withChosenIterations = (params: CandidateParams, stopping?: EarlyStoppingReport): CandidateParams => ({
  ...params,
  ...stopping?.refitParams,
});

/** The standard error of the folds' lowest losses, as a share of their mean. A bias below it is lost in the noise. */
function noiseOf({ results }: CandidateState): number {
  const losses = results.flatMap(({ curve }) => curve?.bestLoss ?? []);
  return standardError(losses) / mean(losses);
}

export function earlyStoppingWarnings(
  tuning: Tuning,
  winner: CandidateState,
  { earlyStopping }: CandidateReport,
): string[] {
  if (!earlyStopping) return [];
  const { iterations, optimism = 0 } = earlyStopping;
  const learner = learnerOf(tuning, winner.params);
  const limit = learner?.declaration.earlyStopping?.iterations;
  const warnings: string[] = [];
  if (limit && iterations === learner.getOrDefault(learner.getParam(limit))) {
    const key = `${learner.uid}.${limit}`;
    warnings.push(`The validation loss was still falling at ${key} = ${iterations}. A higher limit may do better.`);
  }
  if (optimism > MAX_QUIET_OPTIMISM && optimism > noiseOf(winner)) {
    warnings.push(
      `Each fold stopped early on the rows that it was scored on, which makes the winner's loss look about ${Math.round(100 * optimism)}% lower than it is. For a score without that, use test rows or nested cross-validation.`,
    );
  }
  return warnings;
}
