import { InputError } from "../../../errors.ts";
import {
  type Column,
  denseColumn,
  derive,
  type NumberColumn,
  type SparseColumn,
  type VectorColumn,
} from "../../../frame/column.ts";

type Weights = Float64Array | undefined;

/** Weighted moments of each slot. */
export interface Moments {
  readonly totalWeight: number;
  readonly mean: Float64Array;
  /** Over the total weight. It is exactly 0 for a slot that is constant in the rows that have any weight. */
  readonly variance: Float64Array;
  /** The root of the unbiased variance. */
  readonly deviation: Float64Array;
}

/** Like `derive`, for a value that also depends on an array, such as the weights. It lasts while both do. */
export function deriveWith<T>(column: Column, array: Float64Array | undefined, key: string, compute: () => T): T {
  const known = derive(column, key, () => new WeakMap<object, T>());
  if (!known.has(array ?? column)) known.set(array ?? column, compute());
  return known.get(array ?? column) as T;
}

// Both ways of measuring sum the distances from one of the slot's own values, so that a constant has an exact mean.

function measureDense(values: Float64Array, weights: Weights, totalWeight: number): [mean: number, variance: number] {
  const anchor = values[weights?.findIndex((weight) => weight > 0) ?? 0];
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += (weights ? weights[row] : 1) * (values[row] - anchor);
  const mean = anchor + sum / totalWeight;
  let squares = 0;
  for (let row = 0; row < values.length; row++) {
    const distance = values[row] - mean;
    squares += (weights ? weights[row] : 1) * distance * distance;
  }
  return [mean, squares / totalWeight];
}

function measureSparse(
  column: SparseColumn,
  weights: Weights,
  { totalWeight, mean, variance }: Omit<Moments, "deviation">,
) {
  const { length, size, offsets, indices, values } = column;
  const [anchors, storedWeights] = [new Float64Array(size), new Float64Array(size)];
  for (let row = 0; row < length; row++) {
    const weight = weights ? weights[row] : 1;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const slot = indices[at];
      if (storedWeights[slot] === 0) anchors[slot] = values[at];
      storedWeights[slot] += weight;
      mean[slot] += weight * (values[at] - anchors[slot]);
    }
  }
  for (let slot = 0; slot < size; slot++) {
    mean[slot] = anchors[slot] * (storedWeights[slot] / totalWeight) + mean[slot] / totalWeight;
    variance[slot] = (totalWeight - storedWeights[slot]) * mean[slot] * mean[slot];
  }
  for (let row = 0; row < length; row++) {
    const weight = weights ? weights[row] : 1;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const distance = values[at] - mean[indices[at]];
      variance[indices[at]] += weight * distance * distance;
    }
  }
  for (let slot = 0; slot < size; slot++) variance[slot] /= totalWeight;
}

function measure(column: VectorColumn, weights: Weights): Moments {
  const totalWeight = weights?.reduce((sum, weight) => sum + weight, 0) ?? column.length;
  const squaredWeight = weights?.reduce((sum, weight) => sum + weight * weight, 0) ?? column.length;
  const [mean, variance] = [new Float64Array(column.size), new Float64Array(column.size)];
  if (column.kind === "sparse") measureSparse(column, weights, { totalWeight, mean, variance });
  else {
    for (const [slot, values] of column.slots.entries()) {
      [mean[slot], variance[slot]] = measureDense(values, weights, totalWeight);
    }
  }
  const freedom = totalWeight - squaredWeight / totalWeight;
  const deviation = variance.map((value) => (freedom > 0 ? Math.sqrt((value * totalWeight) / freedom) : 0));
  if (!deviation.every(Number.isFinite)) {
    throw new InputError("the features, labels or weights are so large that their squares overflow. Scale them down.");
  }
  return { totalWeight, mean, variance, deviation };
}

export const momentsOf = (column: VectorColumn, weights: Weights): Moments =>
  deriveWith(column, weights, "moments", () => measure(column, weights));

export function labelMoments(
  labels: NumberColumn,
  weights: Weights,
): { mean: number; variance: number; deviation: number } {
  const { mean, variance, deviation } = deriveWith(labels, weights, "moments", () =>
    measure(denseColumn(labels.length, [labels.values]), weights),
  );
  return { mean: mean[0], variance: variance[0], deviation: deviation[0] };
}
