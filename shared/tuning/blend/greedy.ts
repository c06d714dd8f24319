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

/** A relative fall in loss below this is rounding error, which must not add a member. */
const MIN_RELATIVE_GAIN = 1e-12;

const isLower = (loss: number, other: number) => loss < other && other - loss > MIN_RELATIVE_GAIN * Math.abs(loss);

/** The summed loss of the blend that has these weights. */
export function lossOfBlend(parts: readonly LossRows[], loss: Loss, blendWeights: readonly number[]): number {
  let total = 0;
  for (const { byCandidate, weights } of parts) {
    const means = new Float64Array(byCandidate[0].length);
    for (const [candidate, values] of byCandidate.entries()) {
      const weight = blendWeights[candidate];
      if (weight > 0) for (let row = 0; row < means.length; row++) means[row] += weight * values[row];
    }
    total += LOSSES[loss](means, new Float64Array(means.length), 1, weights);
  }
  return total;
}

/** Which further candidates a blend of `members` may take. With no members, it must allow one. */
export type MayJoin = (members: readonly number[]) => (candidate: number) => boolean;

/**
 * Steps 1, 2, 4, 8 and so on try every candidate. The steps between try the members, and this many others: those that
 * helped the blend most when all were last tried, however poor they are alone.
 */
const NUM_PROMISING = 50;

/**
 * Adds, `steps` times, the candidate with which the mean of those chosen has the lowest loss; the first wins a tie.
 * Returns each candidate's weight in the best of these blends. The weights sum to 1.
 */
export function selectWeights(
  parts: readonly LossRows[],
  loss: Loss,
  { steps, maxMembers }: Pick<Blend, "steps" | "maxMembers">,
  mayJoin: MayJoin = () => () => true,
): number[] {
  const lossWith = LOSSES[loss];
  const counts = parts[0].byCandidate.map(() => 0);
  const all = [...counts.keys()];
  const sums = parts.map(({ byCandidate }) => new Float64Array(byCandidate[0].length));
  const first = all.findIndex(mayJoin([]));
  let best = { loss: Infinity, weights: all.map((candidate) => Number(candidate === first)) };
  let promising = new Set<number>();
  for (let step = 1; step <= steps; step++) {
    const members = all.filter((candidate) => counts[candidate] > 0);
    const hasRoomFor = members.length < maxMembers ? mayJoin(members) : () => false;
    const triesAll = (step & (step - 1)) === 0;
    const tried = all
      .filter((candidate) => counts[candidate] > 0 || ((triesAll || promising.has(candidate)) && hasRoomFor(candidate)))
      .map((candidate) => {
        let total = 0;
        for (const [at, { byCandidate, weights }] of parts.entries())
          total += lossWith(sums[at], byCandidate[candidate], 1 / step, weights);
        return { loss: total, candidate };
      });
    let chosen = { loss: Infinity, candidate: first };
    for (const option of tried) if (isLower(option.loss, chosen.loss)) chosen = option;
    if (triesAll) {
      const ranked = tried.sort((a, b) => a.loss - b.loss).slice(0, NUM_PROMISING);
      promising = new Set(ranked.map(({ candidate }) => candidate));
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
