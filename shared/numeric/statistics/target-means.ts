// The mean of a target in each category, shrunk towards its overall mean (Micci-Barreca, 2001).
import { sumOf } from "../../base/arrays.ts";

/** The estimated smoothing, in rows, is held within these limits. */
const MIN_SMOOTHING = 0.1;
const MAX_SMOOTHING = 100;

/** Each category's rows and the sum of their targets. The last entry is for rows that have no category. */
export interface CategoryTotals {
  readonly counts: Float64Array;
  readonly sums: Float64Array;
}

export const placeOfCategory = (value: number, categories: number): number =>
  value >= 0 && value < categories ? Math.floor(value) : categories;

export function totalByCategory(values: Float64Array, categories: number, target: Float64Array): CategoryTotals {
  const [counts, sums] = [new Float64Array(categories + 1), new Float64Array(categories + 1)];
  for (let row = 0; row < values.length; row++) {
    const place = placeOfCategory(values[row], categories);
    counts[place]++;
    sums[place] += target[row];
  }
  return { counts, sums };
}

/**
 * The empirical Bayes weight of the overall mean, in rows: the variance within categories over that between them,
 * both from a one-way analysis of variance.
 */
export function estimateSmoothing({ counts, sums }: CategoryTotals, target: Float64Array): number {
  const { length } = target;
  const mean = sumOf(sums) / length;
  let [groups, between, squaredCounts, total] = [0, 0, 0, 0];
  for (let at = 0; at < counts.length; at++) {
    if (counts[at] === 0) continue;
    groups++;
    between += counts[at] * (sums[at] / counts[at] - mean) ** 2;
    squaredCounts += counts[at] * counts[at];
  }
  for (let row = 0; row < length; row++) total += (target[row] - mean) ** 2;
  const within = (total - between) / (length - groups);
  const spread = (between - (groups - 1) * within) / (length - squaredCounts / length);
  const smoothing = within / spread;
  return spread > 0 && smoothing < MAX_SMOOTHING ? Math.max(smoothing, MIN_SMOOTHING) : MAX_SMOOTHING;
}

const shrunkMean = (count: number, sum: number, mean: number, smoothing: number) =>
  count > 0 ? (sum + smoothing * mean) / (count + smoothing) : mean;

export const shrunkMeans = ({ counts, sums }: CategoryTotals, mean: number, smoothing: number): Float64Array =>
  counts.map((count, at) => shrunkMean(count, sums[at], mean, smoothing));

/** Each row's shrunk mean, from the rows of its category that are in other folds. */
export function meansOfOtherFolds(
  values: Float64Array,
  categories: number,
  target: Float64Array,
  { folds, numFolds }: { readonly folds: Uint8Array; readonly numFolds: number },
  { mean, smoothing }: { readonly mean: number; readonly smoothing: number },
): Float64Array {
  // For each category and fold, the totals outside that fold. Subtracting would leave a trace of a row's own label in the rounding.
  const [counts, sums] = [0, 1].map(() => new Float64Array((categories + 1) * numFolds));
  for (let row = 0; row < values.length; row++) {
    const first = placeOfCategory(values[row], categories) * numFolds;
    for (let step = 1, fold = folds[row]; step < numFolds; step++) {
      fold = fold + 1 < numFolds ? fold + 1 : 0;
      counts[first + fold]++;
      sums[first + fold] += target[row];
    }
  }
  const means = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const at = placeOfCategory(values[row], categories) * numFolds + folds[row];
    means[row] = shrunkMean(counts[at], sums[at], mean, smoothing);
  }
  return means;
}
