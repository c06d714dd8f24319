// Ensemble selection with replacement (Caruana, Niculescu-Mizil, Crew and Ksikes, 2004).
import type { Blend } from "./options.ts";

export type Loss = "log" | "squared" | "absolute";

/**
 * Some rows, as the loss sees them. Each candidate has one number for each row, and a blend's is the weighted mean of
 * its members': the probability of the true class for log loss, and the error otherwise.
 */
export interface LossRows {
  readonly byCandidate: readonly Float64Array[];
  readonly weights?: Float64Array;
}

/** Probabilities are clipped to this, as in the evaluator's logLoss, so that the logarithm is finite. */
export const MIN_PROBABILITY = 1e-15;
/** This many probabilities can be multiplied without underflow, and then need only one logarithm. */
const FACTORS_PER_LOGARITHM = 16;

function logLoss(sums: Float64Array, added: Float64Array, scale: number, weights?: Float64Array): number {
  let loss = 0;
  if (weights) {
    for (let row = 0; row < sums.length; row++) loss -= weights[row] * Math.log((sums[row] + added[row]) * scale);
    return loss;
  }
  for (let start = 0; start < sums.length; start += FACTORS_PER_LOGARITHM) {
    const end = Math.min(start + FACTORS_PER_LOGARITHM, sums.length);
    let product = 1;
    for (let row = start; row < end; row++) product *= (sums[row] + added[row]) * scale;
    loss -= Math.log(product);
  }
  return loss;
}

function squaredLoss(sums: Float64Array, added: Float64Array, scale: number, weights?: Float64Array): number {
  let loss = 0;
  for (let row = 0; row < sums.length; row++) {
    const error = (sums[row] + added[row]) * scale;
    loss += (weights ? weights[row] : 1) * error * error;
  }
  return loss;
}

function absoluteLoss(sums: Float64Array, added: Float64Array, scale: number, weights?: Float64Array): number {
  let loss = 0;
  for (let row = 0; row < sums.length; row++)
    loss += (weights ? weights[row] : 1) * Math.abs((sums[row] + added[row]) * scale);
  return loss;
}

const LOSSES = { log: logLoss, squared: squaredLoss, absolute: absoluteLoss };

/** A smaller gain is rounding, which must not add a member. */
const MIN_RELATIVE_GAIN = 1e-12;

const isLower = (loss: number, other: number) => loss < other && other - loss > MIN_RELATIVE_GAIN * Math.abs(loss);

/**
 * Adds, `steps` times, the candidate with which the mean of those chosen has the lowest loss; the first wins a tie.
 * Returns each candidate's weight in the best of these blends. The weights sum to 1.
 */
export function selectWeights(
  parts: readonly LossRows[],
  loss: Loss,
  { steps, maxMembers }: Pick<Blend, "steps" | "maxMembers">,
): number[] {
  const lossWith = LOSSES[loss];
  const counts = parts[0].byCandidate.map(() => 0);
  const sums = parts.map(({ byCandidate }) => new Float64Array(byCandidate[0].length));
  let best = { loss: Infinity, weights: counts.map((_, candidate) => Number(candidate === 0)) };
  for (let step = 1; step <= steps; step++) {
    const isFull = counts.filter((count) => count > 0).length >= maxMembers;
    let chosen = { loss: Infinity, candidate: 0 };
    for (const [candidate, count] of counts.entries()) {
      if (isFull && count === 0) continue;
      let total = 0;
      for (const [at, { byCandidate, weights }] of parts.entries())
        total += lossWith(sums[at], byCandidate[candidate], 1 / step, weights);
      if (isLower(total, chosen.loss)) chosen = { loss: total, candidate };
    }
    counts[chosen.candidate]++;
    for (const [at, { byCandidate }] of parts.entries()) {
      const [sum, added] = [sums[at], byCandidate[chosen.candidate]];
      for (let row = 0; row < sum.length; row++) sum[row] += added[row];
    }
    if (isLower(chosen.loss, best.loss)) best = { loss: chosen.loss, weights: counts.map((count) => count / step) };
  }
  return best.weights;
}
