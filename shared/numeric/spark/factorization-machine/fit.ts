// Fits a factorization machine by mini-batch gradient descent, with the draws that Spark makes on one partition.
import { squaredLength } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import { JavaRandom } from "../../../base/java-random.ts";
import type { SparseColumn } from "../../../frame/column.ts";
import { rowsAtRate } from "../sampling.ts";
import { type Machine, scoreOf } from "./scores.ts";

/** Spark draws the batch of iteration i under this seed plus i, whatever the stage's seed. */
const BATCH_SEED = 42;
// AdamW (Loshchilov and Hutter, 2019).
const MEAN_DECAY = 0.9;
const SQUARE_DECAY = 0.999;
const MIN_SPREAD = 1e-8;

export interface MachineLoss {
  valueAt(score: number, label: number): number;
  gradientAt(score: number, label: number): number;
}

export const SQUARED_LOSS: MachineLoss = {
  valueAt: (score, label) => (score - label) ** 2,
  gradientAt: (score, label) => 2 * (score - label),
};

export const LOGISTIC_LOSS: MachineLoss = {
  valueAt: (score, label) => Math.max(label > 0 ? -score : score, 0) + Math.log1p(Math.exp(-Math.abs(score))),
  gradientAt: (score, label) => 1 / (1 + Math.exp(-score)) - label,
};

export interface MachineOptions {
  readonly factorSize: number;
  readonly fitLinear: boolean;
  readonly fitIntercept: boolean;
  readonly regParam: number;
  readonly miniBatchFraction: number;
  readonly initStd: number;
  readonly maxIter: number;
  readonly stepSize: number;
  readonly tol: number;
  readonly solver: "adamW" | "gd";
  readonly seed: number;
}

interface Examples {
  readonly features: SparseColumn;
  readonly labels: Float64Array;
  readonly loss: MachineLoss;
}

/** Views of `weights`, which holds the factors, the linear coefficients and the intercept in turn. */
function machineIn(weights: Float64Array, factorSize: number): Machine {
  const numFactors = ((weights.length - 1) / (factorSize + 1)) * factorSize;
  const [factors, linear] = [weights.subarray(0, numFactors), weights.subarray(numFactors, -1)];
  return { factorSize, factors, linear, intercept: weights[weights.length - 1] };
}

/** The batch's mean loss. Its gradient goes into `gradient`, and is 0 for what is not fitted. */
function batchLoss(
  { features, labels, loss }: Examples,
  batch: readonly number[],
  weights: Float64Array,
  gradient: Float64Array,
  options: MachineOptions,
): number {
  const { offsets, indices, values } = features;
  const { factorSize, fitLinear, fitIntercept } = options;
  const [machine, gradients] = [weights, gradient.fill(0)].map((all) => machineIn(all, factorSize));
  const sums = new Float64Array(factorSize);
  let total = 0;
  for (const row of batch) {
    const score = scoreOf(machine, features, row, sums);
    const scoreGradient = loss.gradientAt(score, labels[row]) / batch.length;
    total += loss.valueAt(score, labels[row]);
    if (fitIntercept) gradient[gradient.length - 1] += scoreGradient;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const [value, first] = [values[at], indices[at] * factorSize];
      if (fitLinear) gradients.linear[indices[at]] += scoreGradient * value;
      for (let factor = 0; factor < factorSize; factor++)
        gradients.factors[first + factor] +=
          scoreGradient * value * (sums[factor] - machine.factors[first + factor] * value);
    }
  }
  return total / batch.length;
}

function startingState(numFeatures: number, { factorSize, initStd, seed, solver }: MachineOptions) {
  const random = JavaRandom.congruential(seed);
  const weights = new Float64Array(numFeatures * (factorSize + 1) + 1);
  for (let at = 0; at < numFeatures * factorSize; at++) weights[at] = random.nextGaussian() * initStd;
  const [means, squares] = [0, 1].map(() => new Float64Array(solver === "adamW" ? weights.length : 0));
  return { weights, means, squares, iteration: 0, steps: 0, settled: false, objectiveHistory: [] as number[] };
}

/** Moves the weights, and returns the length of the move. */
function descend(
  state: ReturnType<typeof startingState>,
  gradient: Float64Array,
  { solver, stepSize, regParam }: MachineOptions,
): number {
  const { weights, means, squares } = state;
  const steps = ++state.steps;
  const [meanScale, squareScale] = [1 - MEAN_DECAY ** steps, 1 - SQUARE_DECAY ** steps];
  const rate = stepSize / Math.sqrt(state.iteration);
  let moved = 0;
  for (let at = 0; at < weights.length; at++) {
    let move = regParam * weights[at];
    if (solver === "gd") move = rate * (move + gradient[at]);
    else {
      means[at] = MEAN_DECAY * means[at] + (1 - MEAN_DECAY) * gradient[at];
      squares[at] = SQUARE_DECAY * squares[at] + (1 - SQUARE_DECAY) * gradient[at] * gradient[at];
      move += (stepSize * (means[at] / meanScale)) / (Math.sqrt(squares[at] / squareScale) + MIN_SPREAD);
    }
    weights[at] -= move;
    moved += move * move;
  }
  return Math.sqrt(moved);
}

export function fitMachine(examples: Examples, options: MachineOptions, context: FitContext) {
  const { factorSize, miniBatchFraction, regParam, maxIter, tol } = options;
  const state = context.resumable(() => startingState(examples.features.size, options));
  const { weights, objectiveHistory } = state;
  const gradient = new Float64Array(weights.length);
  // The pass after the last step only measures the loss.
  while (!state.settled && state.iteration <= maxIter) {
    const batch = rowsAtRate(examples.labels.length, miniBatchFraction, BATCH_SEED + ++state.iteration);
    if (batch.length === 0) continue;
    objectiveHistory.push(
      batchLoss(examples, batch, weights, gradient, options) + (regParam * squaredLength(weights)) / 2,
    );
    if (state.iteration > maxIter) break;
    const moved = descend(state, gradient, options);
    if (!Number.isFinite(moved)) throw new InputError("the fit diverged. Lower stepSize, or scale the features first.");
    state.settled = state.steps > 1 && moved < tol * Math.max(Math.sqrt(squaredLength(weights)), 1);
    context.pausePoint();
  }
  if (objectiveHistory.length === 0)
    throw new InputError(`a miniBatchFraction of ${miniBatchFraction} drew no row in any iteration. Raise it.`);
  // One batch's loss says little about another's, so the two ends are compared on all the rows.
  const allRows = rowsAtRate(examples.labels.length, 1, BATCH_SEED);
  const [startLoss, endLoss] = [startingState(examples.features.size, options).weights, weights].map((point) =>
    batchLoss(examples, allRows, point, gradient, options),
  );
  return { machine: machineIn(weights, factorSize), objectiveHistory, startLoss, endLoss };
}
