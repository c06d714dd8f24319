// Computes the weighted means and variances by which a linear model standardizes its features and label.
import { InputError } from "../../../base/errors.ts";
import {
  allocateSlots,
  type Column,
  denseColumn,
  derive,
  type NumberColumn,
  type SparseColumn,
  type VectorColumn,
} from "../../../frame/column.ts";

type Weights = Float64Array | undefined;

/** A long column is summed in runs, which loses fewer digits than one running sum. */
const RUN_ROWS = 4096;

/** Weighted moments of each slot. */
export interface Moments {
  readonly totalWeight: number;
  readonly mean: Float64Array;
  /**
   * The variance, divided by the total weight. It is exactly 0 for a slot that is constant in the rows that have any
   * weight.
   */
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

/**
 * For each slot, over the values that it stores: their weight, and the weighted sums of their distances from one of them
 * and of those distances' squares. Measured so, one pass is precise, and a constant has an exact mean and no spread.
 */
type Sums = Record<"anchors" | "stored" | "distances" | "squares", Float64Array>;

function sumDense(values: Float64Array, weights: Weights, slot: number, { anchors, distances, squares }: Sums): void {
  const anchor = anchors[slot];
  for (let start = 0; start < values.length; start += RUN_ROWS) {
    const end = Math.min(start + RUN_ROWS, values.length);
    let sum = 0;
    let sumOfSquares = 0;
    for (let row = start; row < end; row++) {
      const distance = values[row] - anchor;
      const weighted = weights ? weights[row] * distance : distance;
      sum += weighted;
      sumOfSquares += weighted * distance;
    }
    distances[slot] += sum;
    squares[slot] += sumOfSquares;
  }
}

function sumSparse({ length, offsets, indices, values }: SparseColumn, weights: Weights, sums: Sums): void {
  const { anchors, stored, distances, squares } = sums;
  for (let row = 0; row < length; row++) {
    const weight = weights ? weights[row] : 1;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const slot = indices[at];
      if (stored[slot] === 0) anchors[slot] = values[at];
      const distance = values[at] - anchors[slot];
      stored[slot] += weight;
      distances[slot] += weight * distance;
      squares[slot] += weight * distance * distance;
    }
  }
}

function sumWeights(length: number, weights: Weights): { total: number; squares: number; heaviest: number } {
  const sums = { total: weights ? 0 : length, squares: weights ? 0 : length, heaviest: 0 };
  for (let row = 0; weights && row < length; row++) {
    sums.total += weights[row];
    sums.squares += weights[row] * weights[row];
    if (weights[row] > weights[sums.heaviest]) sums.heaviest = row;
  }
  return sums;
}

/** Joins the stored values with the zeros that a sparse column leaves out. */
function momentsFrom({ anchors, stored, distances, squares }: Sums, totalWeight: number, freedom: number): Moments {
  const [mean, variance, deviation] = allocateSlots(anchors.length, 3);
  for (let slot = 0; slot < anchors.length; slot++) {
    if (stored[slot] === 0) continue;
    const shift = distances[slot] / stored[slot];
    const storedMean = anchors[slot] + shift;
    const share = stored[slot] / totalWeight;
    const spread =
      Math.max(squares[slot] - shift * distances[slot], 0) +
      (totalWeight - stored[slot]) * share * storedMean * storedMean;
    if (!Number.isFinite(spread)) {
      throw new InputError(
        "the features, labels or weights are so large that their squares overflow. Scale them down.",
      );
    }
    mean[slot] = share * storedMean;
    variance[slot] = spread / totalWeight;
    deviation[slot] = freedom > 0 ? Math.sqrt(spread / freedom) : 0;
  }
  return { totalWeight, mean, variance, deviation };
}

function measure(column: VectorColumn, weights: Weights): Moments {
  const { total, squares: squaredWeight, heaviest } = sumWeights(column.length, weights);
  const [anchors, stored, distances, squares] = allocateSlots(column.size, 4);
  const sums = { anchors, stored, distances, squares };
  if (column.kind === "sparse") sumSparse(column, weights, sums);
  else {
    stored.fill(total);
    for (const [slot, values] of column.slots.entries()) {
      anchors[slot] = values[heaviest];
      sumDense(values, weights, slot, sums);
    }
  }
  return momentsFrom(sums, total, total - squaredWeight / total);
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
