// Carries the contributions to a blend's members through its second layer, so that they still add up.
import { logSumExp } from "../../numeric/statistics/softmax.ts";
import type { SecondLayer } from "../../pipeline/members.ts";
import { type ColumnShares, sharesThrough, totalOf, weightedSum } from "./learner-explainer.ts";

/** Between probabilities whose ratio is closer to 1 than this, rounding would swamp the secant, so the tangent stands in. */
const MIN_RELATIVE_CHANGE = 1e-8;

/** Scaled by the secant of the logarithm, the shares of a probability add up to the change in its logarithm. */
function sharesOfLog(shares: ColumnShares, minProbability: number): ColumnShares {
  const [start, end] = [shares.base, totalOf(shares)];
  const [from, to] = [Math.max(start, minProbability), Math.max(end, minProbability)];
  const tangent = start > minProbability ? 1 / start : 0;
  const slope = Math.abs(end - start) > MIN_RELATIVE_CHANGE * from ? Math.log(to / from) / (end - start) : tangent;
  return { base: Math.log(from), byColumn: weightedSum([shares], [slope]).byColumn };
}

/** The shares of the layer's own answer. `byClass[c][m]` are those of member m's probability of class c, or for c = 0 of its number. */
export function layerShares(
  { weights, intercepts, minProbability }: SecondLayer,
  byClass: readonly (readonly ColumnShares[])[],
  classIndex: number,
): ColumnShares {
  const scores = byClass.map((members, index) => {
    const inputs = byClass.length === 1 ? members : members.map((shares) => sharesOfLog(shares, minProbability));
    const { base, byColumn } = weightedSum(inputs, weights);
    return { base: base + intercepts[index], byColumn };
  });
  if (scores.length === 1) return scores[0];
  return sharesThrough(
    (values) => Math.exp(values[classIndex] - logSumExp(values.map((value) => Float64Array.of(value)))[0]),
    scores,
  );
}
