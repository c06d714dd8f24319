// How well means explain labels, under each family. Only summaries need this.
import { sumOf } from "../../../../base/arrays.ts";
import { InputError } from "../../../../base/errors.ts";
import { logGamma } from "../../../statistics/distributions.ts";

/** A term for each row, of its label, mean and weight. */
export type ByRow = (term: (label: number, mean: number, weight: number) => number) => Float64Array;

export interface Likelihood {
  /** The deviance of one row that weighs 1. */
  deviance(label: number, mean: number): number;
  /** Akaike's criterion, short of the penalty for the coefficients. */
  aic(byRow: ByRow, deviance: number): number;
  /** The mean settles the variance, so there is no dispersion to estimate. */
  readonly fixedDispersion?: boolean;
}

/** Spark takes a label of 0 for this in one term of the tweedie deviance. */
const MIN_TWEEDIE_LABEL = 0.1;

/** `factor` times the log, which is 0 where `factor` is. */
const timesLog = (factor: number, value: number) => (factor === 0 ? 0 : factor * Math.log(value));
const logFactorial = (count: number) => logGamma(count + 1);

const GAUSSIAN: Likelihood = {
  deviance: (label, mean) => (label - mean) ** 2,
  aic(byRow, deviance) {
    const logWeights = byRow((_label, _mean, weight) => Math.log(weight));
    return logWeights.length * (Math.log((2 * Math.PI * deviance) / logWeights.length) + 1) + 2 - sumOf(logWeights);
  },
};

const BINOMIAL: Likelihood = {
  fixedDispersion: true,
  deviance: (label, mean) => 2 * (timesLog(label, label / mean) + timesLog(1 - label, (1 - label) / (1 - mean))),
  // A weight is a number of trials, and a label the share of them that succeeded.
  aic: (byRow) =>
    -2 *
    sumOf(
      byRow((label, mean, weight) => {
        const [trials, hits] = [Math.round(weight), Math.round(label * weight)];
        const ways = logFactorial(trials) - logFactorial(hits) - logFactorial(trials - hits);
        return ways + timesLog(hits, mean) + timesLog(trials - hits, 1 - mean);
      }),
    ),
};

const POISSON: Likelihood = {
  fixedDispersion: true,
  deviance: (label, mean) => 2 * (timesLog(label, label / mean) - (label - mean)),
  aic: (byRow) =>
    -2 *
    sumOf(
      byRow(
        (label, mean, weight) => weight * (timesLog(Math.floor(label), mean) - mean - logFactorial(Math.floor(label))),
      ),
    ),
};

const GAMMA: Likelihood = {
  deviance: (label, mean) => 2 * ((label - mean) / mean - Math.log(label / mean)),
  aic(byRow, deviance) {
    const shape = sumOf(byRow((_label, _mean, weight) => weight)) / deviance;
    const logDensity = (label: number, scale: number) =>
      shape * Math.log(label / scale) - Math.log(label) - label / scale - logGamma(shape);
    return 2 - 2 * sumOf(byRow((label, mean, weight) => weight * logDensity(label, mean / shape)));
  },
};

const tweedie = (power: number): Likelihood => ({
  deviance(label, mean) {
    const rise = (from: number, exponent: number) => (from ** exponent - mean ** exponent) / exponent;
    return (
      2 * (label * rise(power < 2 ? Math.max(label, MIN_TWEEDIE_LABEL) : label, 1 - power) - rise(label, 2 - power))
    );
  },
  aic() {
    throw new InputError(
      "the tweedie family has no AIC, as its density has no closed form. Compare deviances instead.",
    );
  },
});

const BY_NAME: Readonly<Record<string, Likelihood>> = {
  gaussian: GAUSSIAN,
  binomial: BINOMIAL,
  poisson: POISSON,
  gamma: GAMMA,
};

export const likelihoodOf = ({ family, variancePower }: { family: string; variancePower: number }): Likelihood =>
  BY_NAME[family] ?? [GAUSSIAN, { ...POISSON, fixedDispersion: false }, GAMMA][variancePower] ?? tweedie(variancePower);
