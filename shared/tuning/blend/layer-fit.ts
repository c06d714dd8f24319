// The arithmetic of a blend's second layer: its fit by Newton's method, and the choice of whether to use it.
import { concatenated, sumOf } from "../../base/arrays.ts";
import { solvePositiveDefinite } from "../../numeric/statistics/solve-positive-definite.ts";
import type { SecondLayer } from "../../pipeline/members.ts";
import { applyLayer } from "../../stages/blend/second-layer.ts";
import { WeightedMean } from "../../stages/blend/weighted-mean.ts";
import { MIN_PROBABILITY } from "./greedy.ts";

export const LAYER_SETTINGS = {
  /** Ridge penalties, strongest first. Each is set against the rows' summed loss, so it counts for less as they grow. */
  penalties: [100, 10],
  /** How much of the answer may be the layer's. The rest is the weighted mean's. */
  shares: [0.5, 1],
  /** By how many standard errors the layer must beat the weighted mean. */
  minStandardErrors: 1,
  /** A member's probability counts as at least this, so that one sure mistake cannot outvote the other members. */
  minProbability: 1e-6,
  // These two bound the time: the most rows × classes that are used, and the most classes that get a layer.
  maxCells: 40_000,
  maxClasses: 50,
};

const MAX_NEWTON_STEPS = 50;
const MAX_HALVINGS = 30;
/** A step that promises less than this, in summed loss, is the last. Newton's method then leaves about its square. */
const LAST_DECREMENT = 1e-3;

/** Some rows' out-of-fold predictions. */
export interface LayerRows {
  /** `answers[m][c]` holds member m's probabilities of class c, or for c = 0 its predicted numbers. */
  readonly answers: readonly (readonly ArrayLike<number>[])[];
  /** Each row's class as an index, or its number. */
  readonly labels: Float64Array;
  readonly weights?: Float64Array;
}

/** The summed loss at some coefficients: the members' weights, then the intercepts. The Hessian has only its lower triangle. */
interface Derivatives {
  readonly at: Float64Array;
  readonly loss: number;
  readonly gradient: Float64Array;
  readonly hessian: Float64Array;
}

const joined = (arrays: readonly Float64Array[]) => concatenated(Float64Array, arrays);

/** Scaled to add up to the effective number of rows, so that a penalty means the same whatever the weights' unit. */
function rowWeightsOf(parts: readonly LayerRows[]): Float64Array {
  const all = joined(parts.map(({ labels, weights }) => weights ?? new Float64Array(labels.length).fill(1)));
  const scale = sumOf(all) / sumOf(all.map((weight) => weight * weight)) || 0;
  return all.map((weight) => weight * scale);
}

/** The answers in one array: by row, then class, then member. */
function inputsOf(parts: readonly LayerRows[]): Float64Array {
  const [numMembers, width] = [parts[0].answers.length, parts[0].answers[0].length];
  const inputs = new Float64Array(sumOf(parts.map(({ labels }) => labels.length)) * width * numMembers);
  let next = 0;
  for (const { answers, labels } of parts)
    for (let row = 0; row < labels.length; row++)
      for (let index = 0; index < width; index++)
        for (let member = 0; member < numMembers; member++) inputs[next++] = answers[member][index][row];
  return inputs;
}

function softmaxDerivatives(
  logs: Float64Array,
  labels: Float64Array,
  rowWeights: Float64Array,
  numMembers: number,
  at: Float64Array,
): Derivatives {
  const size = at.length;
  const width = size - numMembers;
  const [gradient, hessian] = [new Float64Array(size), new Float64Array(size * size)];
  const [shares, expected, centred] = [width, numMembers, numMembers].map((length) => new Float64Array(length));
  let loss = 0;
  for (let row = 0; row < labels.length; row++) {
    const weight = rowWeights[row];
    const label = labels[row] | 0;
    const start = row * width * numMembers;
    let largest = -Infinity;
    for (let index = 0; index < width; index++) {
      let score = at[numMembers + index];
      for (let m = 0; m < numMembers; m++) score += at[m] * logs[start + index * numMembers + m];
      shares[index] = score;
      largest = Math.max(largest, score);
    }
    const labelScore = shares[label];
    let total = 0;
    for (let index = 0; index < width; index++) {
      shares[index] = Math.exp(shares[index] - largest);
      total += shares[index];
    }
    for (let index = 0; index < width; index++) shares[index] /= total;
    loss += weight * (largest + Math.log(total) - labelScore);

    for (let m = 0; m < numMembers; m++) {
      let sum = 0;
      for (let index = 0; index < width; index++) sum += shares[index] * logs[start + index * numMembers + m];
      expected[m] = sum;
      gradient[m] += weight * (sum - logs[start + label * numMembers + m]);
    }
    gradient[numMembers + label] -= weight;
    for (let index = 0; index < width; index++) {
      const mass = weight * shares[index];
      const line = (numMembers + index) * size;
      gradient[numMembers + index] += mass;
      hessian[line + numMembers + index] += mass;
      for (let other = 0; other <= index; other++) hessian[line + numMembers + other] -= mass * shares[other];
      for (let m = 0; m < numMembers; m++) {
        centred[m] = logs[start + index * numMembers + m] - expected[m];
        hessian[line + m] += mass * centred[m];
      }
      // Two classes' centred inputs are multiples of each other, so the likelier class's product is counted with the other's.
      if (width === 2 && index === Number(shares[1] > shares[0])) continue;
      const factor = width === 2 ? mass / shares[1 - index] : mass;
      for (let m = 0; m < numMembers; m++) {
        const scaled = factor * centred[m];
        for (let other = 0; other <= m; other++) hessian[m * size + other] += scaled * centred[other];
      }
    }
  }
  return { at, loss, gradient, hessian };
}

/** The step to the lowest point of the quadratic that matches the penalised loss, and twice the fall that it promises. */
function newtonStep({ at, gradient, hessian }: Derivatives, prior: Float64Array, penalty: number) {
  const penalisedGradient = gradient.map((value, index) => value + penalty * (at[index] - prior[index]));
  const curvature = hessian.map((value, index) => (index % (at.length + 1) === 0 ? value + penalty : value));
  const step = solvePositiveDefinite(curvature, penalisedGradient);
  return {
    moved: (length: number) => at.map((value, index) => value - length * step[index]),
    decrement: sumOf(step.map((value, index) => value * penalisedGradient[index])),
  };
}

function fitClasses(parts: readonly LayerRows[], prior: Float64Array, penalties: readonly number[], floor: number) {
  const logs = inputsOf(parts);
  for (let at = 0; at < logs.length; at++) logs[at] = Math.log(Math.max(logs[at], floor));
  const [labels, rowWeights] = [joined(parts.map(({ labels }) => labels)), rowWeightsOf(parts)];
  const derive = (at: Float64Array) => softmaxDerivatives(logs, labels, rowWeights, parts[0].answers.length, at);
  // Each penalty goes on from where the one before it stopped.
  let current = derive(prior);
  return penalties.map((penalty) => {
    const penalised = ({ at, loss }: Derivatives) =>
      loss + (penalty / 2) * sumOf(at.map((value, index) => (value - prior[index]) ** 2));
    for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
      const { moved, decrement } = newtonStep(current, prior, penalty);
      if (decrement < LAST_DECREMENT) return moved(1);
      let next = derive(moved(1));
      for (let halvings = 1; !(penalised(next) < penalised(current)); halvings++) {
        if (halvings > MAX_HALVINGS) return current.at;
        next = derive(moved(2 ** -halvings));
      }
      current = next;
    }
    return current.at;
  });
}

/** Numbers are measured from the labels' mean, in units of the weighted mean's own error. One step is then exact. */
function fitNumbers(parts: readonly LayerRows[], prior: Float64Array, penalties: readonly number[]) {
  const size = prior.length;
  const numMembers = size - 1;
  const [labels, rowWeights] = [joined(parts.map(({ labels }) => labels)), rowWeightsOf(parts)];
  const meanOf = (values: Float64Array) =>
    sumOf(values.map((value, row) => rowWeights[row] * value)) / sumOf(rowWeights);
  const centre = meanOf(labels);
  const inputs = inputsOf(parts);
  for (let at = 0; at < inputs.length; at++) inputs[at] -= centre;
  const errors = labels.map((label, row) => {
    let error = centre - label;
    for (let m = 0; m < numMembers; m++) error += prior[m] * inputs[row * numMembers + m];
    return error;
  });
  const unit = Math.sqrt(meanOf(errors.map((error) => error * error)));
  if (!(unit > 0 && unit < Infinity)) return penalties.map(() => prior);

  const [gradient, hessian] = [new Float64Array(size), new Float64Array(size * size)];
  const scaled = new Float64Array(size).fill(1);
  for (let row = 0; row < labels.length; row++) {
    for (let m = 0; m < numMembers; m++) scaled[m] = inputs[row * numMembers + m] / unit;
    for (let m = 0; m < size; m++) {
      const weighted = rowWeights[row] * scaled[m];
      gradient[m] += (weighted * errors[row]) / unit;
      for (let other = 0; other <= m; other++) hessian[m * size + other] += weighted * scaled[other];
    }
  }
  return penalties.map((penalty) => {
    const fitted = newtonStep({ at: prior, loss: 0, gradient, hessian }, prior, penalty).moved(1);
    fitted[numMembers] = unit * fitted[numMembers] + centre * (1 - sumOf(fitted.subarray(0, numMembers)));
    return fitted;
  });
}

/** A layer for each penalty, which draws its weights towards the members' `blendWeights` and its intercepts towards 0. */
export function fitLayers(
  parts: readonly LayerRows[],
  blendWeights: readonly number[],
  { penalties, minProbability } = LAYER_SETTINGS,
): SecondLayer[] {
  const width = parts[0].answers[0].length;
  const prior = Float64Array.from([...blendWeights, ...new Array<number>(width).fill(0)]);
  const fits = width === 1 ? fitNumbers(parts, prior, penalties) : fitClasses(parts, prior, penalties, minProbability);
  return fits.map((fitted) => ({
    weights: [...fitted.subarray(0, blendWeights.length)],
    intercepts: [...fitted.subarray(blendWeights.length)],
    share: 1,
    minProbability,
  }));
}

/** Rows, with a blend's weights and the layers of `fitLayers`, all of which were fitted on other rows. */
export interface HeldOutPart {
  readonly rows: LayerRows;
  readonly blendWeights: readonly number[];
  readonly layers: readonly SecondLayer[];
}

export interface LayerChoice {
  readonly penalty: number;
  readonly share: number;
  /** The share of the weighted mean's log loss or squared error that the layer saves. */
  readonly gain: number;
}

/** Each row's loss, under the weighted mean and then under each penalty with each share. */
function lossesOf({ rows: { answers, labels }, blendWeights, layers }: HeldOutPart, shares: readonly number[]) {
  const width = answers[0].length;
  const mean = new WeightedMean(labels.length, width);
  for (const [member, own] of answers.entries()) mean.add(own, blendWeights[member], [...own.keys()]);
  const means = mean.finish();
  const lossesWith = (layered: readonly Float64Array[], share: number) =>
    labels.map((label, row) => {
      const index = width === 1 ? 0 : label;
      const answer = (1 - share) * means[index][row] + share * layered[index][row];
      return width === 1 ? (answer - label) ** 2 : -Math.log(Math.max(answer, MIN_PROBABILITY));
    });
  const withLayers = layers.flatMap((layer) => {
    const layered = means.map((values) => values.slice());
    applyLayer(layer, answers, layered);
    return shares.map((share) => lossesWith(layered, share));
  });
  return [lossesWith(means, 0), ...withLayers];
}

/** The penalty and share with the lowest loss. Undefined unless they beat the weighted mean by more than chance would. */
export function chooseLayer(
  heldOut: readonly HeldOutPart[],
  { penalties, shares, minStandardErrors } = LAYER_SETTINGS,
): LayerChoice | undefined {
  const rowWeights = rowWeightsOf(heldOut.map(({ rows }) => rows));
  const weighted = (values: Float64Array) => values.map((value, row) => rowWeights[row] * value);
  const byPart = heldOut.map((part) => lossesOf(part, shares));
  const [plain, ...layered] = byPart[0].map((_, at) => joined(byPart.map((losses) => losses[at])));
  const totals = layered.map((losses) => sumOf(weighted(losses)));
  const best = totals.indexOf(Math.min(...totals));
  if (best < 0) return undefined;

  const gains = plain.map((loss, row) => loss - layered[best][row]);
  const [gain, numRows] = [sumOf(weighted(gains)), sumOf(rowWeights)];
  const spread = sumOf(weighted(gains.map((each) => each - gain / numRows)).map((each) => each * each));
  const standardError = Math.sqrt((spread * numRows) / (numRows - 1));
  if (!(gain > minStandardErrors * standardError)) return undefined;
  return {
    penalty: penalties[Math.floor(best / shares.length)],
    share: shares[best % shares.length],
    gain: gain / sumOf(weighted(plain)),
  };
}
