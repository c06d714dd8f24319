// Chooses the thresholds between a continuous feature's bins, as Spark does.
import { countBelow, sumOf } from "../../../base/arrays.ts";

/** A feature's values in a sample of rows, less the zeros. */
interface ValueSample {
  readonly values: Float64Array;
  readonly weights: Float64Array | undefined;
  /** The weight that the sample is expected to have. What `weights` lack of it is put down to zeros. */
  readonly totalWeight: number;
}

/** The distinct values in ascending order, and the weight of each. */
function tally({ values, weights, totalWeight }: ValueSample): [Float64Array, Float64Array] {
  const sampledWeight = weights ? sumOf(weights) : values.length;
  const zeroWeight = totalWeight - sampledWeight;
  const hasZeros = zeroWeight > Number.EPSILON * values.length * 100;
  const sorted = new Float64Array(values.length + Number(hasZeros));
  sorted.set(values);
  sorted.sort();

  const totals = new Float64Array(sorted.length);
  let count = 0;
  for (let at = 0; at < sorted.length; at++) {
    if (count === 0 || sorted[at] !== sorted[count - 1]) sorted[count++] = sorted[at];
    if (!weights) totals[count - 1]++;
  }
  const distinct = sorted.subarray(0, count);
  if (weights) for (let at = 0; at < values.length; at++) totals[countBelow(distinct, values[at])] += weights[at];
  if (hasZeros) totals[countBelow(distinct, 0)] = zeroWeight;
  return [distinct, totals];
}

/**
 * Spark's thresholds: midway between neighbouring values, and so that the bins weigh about the same.
 * A value equal to a threshold belongs to the bin below it.
 * A sample that weighs more than expected gives a bin or two more than `maxBins`, there as here.
 */
export function findThresholds(sample: ValueSample, maxBins: number): Float64Array {
  const [values, weights] = tally(sample);
  const stride = sample.totalWeight / maxBins;
  const thresholds: number[] = [];
  const everyValueGetsABin = values.length <= maxBins;
  let target = stride;
  let below = weights[0];
  for (let at = 1; at < values.length; below += weights[at++]) {
    const isNearestToTarget = Math.abs(below - target) < Math.abs(below + weights[at] - target);
    if (everyValueGetsABin || isNearestToTarget) {
      thresholds.push(values[at - 1] / 2 + values[at] / 2);
      target += stride;
    }
  }
  return Float64Array.from(thresholds);
}
