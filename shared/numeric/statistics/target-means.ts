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

export function totalByCategory(
  values: Float64Array,
  categories: number,
  target: Float64Array,
  includes: (row: number) => boolean = () => true,
): CategoryTotals {
  const [counts, sums] = [new Float64Array(categories + 1), new Float64Array(categories + 1)];
  for (let row = 0; row < values.length; row++) {
    if (!includes(row)) continue;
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
  const groups = counts.filter((count) => count > 0).length;
  const between = sumOf(counts.map((count, at) => count && count * (sums[at] / count - mean) ** 2));
  const within = (sumOf(target.map((value) => (value - mean) ** 2)) - between) / (length - groups);
  const spread = (between - (groups - 1) * within) / (length - sumOf(counts.map((count) => count * count)) / length);
  const smoothing = within / spread;
  return spread > 0 && smoothing < MAX_SMOOTHING ? Math.max(smoothing, MIN_SMOOTHING) : MAX_SMOOTHING;
}

export const shrunkMeans = ({ counts, sums }: CategoryTotals, mean: number, smoothing: number): Float64Array =>
  counts.map((count, at) => (count > 0 ? (sums[at] + smoothing * mean) / (count + smoothing) : mean));
