// Builds a loss's objective: its initial scores and the labels' scale. The kernel is given the labels centred and
// scaled, so that their unit does not matter.

import { sumOf } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import { LOSS } from "./binary.generated.ts";
import type { Scaling } from "./boosted-trees.ts";
import { weightedQuantile } from "./weighted-quantile.ts";

export type Loss =
  | { readonly type: "squared" | "absolute" | "poisson" }
  /** Without `delta`, the loss turns straight at `spreads` times the labels' spread. */
  | { readonly type: "huber"; readonly spreads: number; readonly delta?: number }
  | { readonly type: "quantile"; readonly share: number }
  | { readonly type: "tweedie"; readonly variancePower: number }
  | { readonly type: "classes"; readonly numClasses: number };

export interface Objective extends Scaling {
  readonly kernelLoss: number;
  readonly lossParam: number;
  /** The kernel's label is `(label - labelOffset) / labelScale`. */
  readonly labelOffset: number;
  readonly labelScale: number;
  /** What the kernel's gradients and hessians must be multiplied by to be in the label's units. */
  readonly gradientUnit: number;
  readonly hessianUnit: number;
  /** If set, a leaf's value is this quantile of its rows' residuals, as the loss has no curvature to go by. */
  readonly leafQuantile?: number;
  /** From the kernel's mean loss to one that can be compared between folds. */
  reportedLoss(mean: number): number;
}

/** A class that no row has starts at this probability. */
const MIN_PRIOR = 1e-15;
/** The median distance from the median of normal values is this many standard deviations. */
const NORMAL_MEDIAN_DEVIATION = 0.6745;

type Weights = Float64Array | undefined;

function meanOf(labels: Float64Array, weights: Weights, measure: (label: number) => number): number {
  let sum = 0;
  for (let row = 0; row < labels.length; row++) sum += measure(labels[row]) * (weights ? weights[row] : 1);
  return sum / (weights ? sumOf(weights) : labels.length);
}

const UNSCALED = {
  initialScores: [0],
  offset: 0,
  scale: 1,
  lossParam: 0,
  labelOffset: 0,
  labelScale: 1,
  gradientUnit: 1,
  hessianUnit: 1,
  reportedLoss: (mean: number) => mean,
};

function weightsOfClasses(labels: Float64Array, weights: Weights, numClasses: number): Float64Array {
  const totals = new Float64Array(numClasses);
  for (let row = 0; row < labels.length; row++) totals[labels[row]] += weights ? weights[row] : 1;
  return totals;
}

function classObjective(labels: Float64Array, weights: Weights, numClasses: number): Objective {
  const totals = weightsOfClasses(labels, weights, Math.max(numClasses, 2));
  const total = sumOf(totals);
  const logPriors = Array.from(totals, (weight) => Math.log(Math.max(weight / total, MIN_PRIOR)));
  return numClasses > 2
    ? { ...UNSCALED, kernelLoss: LOSS.softmax, initialScores: logPriors }
    : { ...UNSCALED, kernelLoss: LOSS.logistic, initialScores: [logPriors[1] - logPriors[0]] };
}

/** For the losses whose score is the logarithm of the mean. */
function logLinkObjective(
  labels: Float64Array,
  weights: Weights,
  variancePower: number,
  kernelLoss: number,
): Objective {
  const mean = meanOf(labels, weights, (label) => label);
  if (mean === 0)
    throw new InputError("every label to fit is 0, which has no logarithm. Use the regression objective.");
  const unit = mean ** (2 - variancePower);
  return {
    ...UNSCALED,
    kernelLoss,
    lossParam: variancePower,
    offset: Math.log(mean),
    labelScale: mean,
    gradientUnit: unit,
    hessianUnit: unit,
    reportedLoss: (loss) => loss * unit,
  };
}

function centredAt(offset: number, labels: Float64Array, weights: Weights, spread = 0) {
  const scale = spread || meanOf(labels, weights, (label) => Math.abs(label - offset)) || 1;
  return { ...UNSCALED, offset, scale, labelOffset: offset, labelScale: scale };
}

export function objectiveOf(loss: Loss, labels: Float64Array, weights: Weights): Objective {
  const quantile = (values: Float64Array, share: number) => weightedQuantile(values, weights?.slice(), share);
  switch (loss.type) {
    case "classes":
      return classObjective(labels, weights, loss.numClasses);
    case "poisson":
      return logLinkObjective(labels, weights, 1, LOSS.poisson);
    case "tweedie":
      return logLinkObjective(labels, weights, loss.variancePower, LOSS.tweedie);
    case "squared": {
      // Summing distances from one label keeps the digits that a large offset would cost.
      const centred = centredAt(labels[0] + meanOf(labels, weights, (label) => label - labels[0]), labels, weights);
      const { scale } = centred;
      const reportedLoss = (mean: number) => Math.sqrt(mean) * scale;
      return { ...centred, kernelLoss: LOSS.squared, gradientUnit: scale, reportedLoss };
    }
    case "huber": {
      const median = quantile(labels.slice(), 0.5);
      const deviations = labels.map((label) => Math.abs(label - median));
      const centred = centredAt(median, labels, weights, quantile(deviations, 0.5) / NORMAL_MEDIAN_DEVIATION);
      const { scale } = centred;
      const lossParam = loss.delta === undefined ? loss.spreads : loss.delta / scale;
      const reportedLoss = (mean: number) => Math.sqrt(2 * mean) * scale;
      return { ...centred, kernelLoss: LOSS.huber, lossParam, gradientUnit: scale, reportedLoss };
    }
    default: {
      const share = loss.type === "quantile" ? loss.share : 0.5;
      const centred = centredAt(quantile(labels.slice(), share), labels, weights);
      const reportedLoss = (mean: number) => mean * centred.scale;
      return { ...centred, kernelLoss: LOSS[loss.type], lossParam: share, leafQuantile: share, reportedLoss };
    }
  }
}
