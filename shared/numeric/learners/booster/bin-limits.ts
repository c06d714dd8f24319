// Chooses a feature's bins: ranges of a numeric one's values, or a categorical one's categories.
import { InputError } from "../../../base/errors.ts";
import type { BoosterKernel } from "./kernel.ts";

export interface BinOptions {
  readonly maxBin: number;
  readonly minDataInBin: number;
}

/** A feature's bins, but for the last, which holds the missing values. */
export interface FeatureBins {
  /** In ascending order, each bin's highest value or, if the feature is categorical, each bin's category. */
  readonly values: Float64Array;
  /** The share of the rows that lack the commonest value. No split can set more apart from it. */
  readonly minorityShare: number;
}

const MAX_CATEGORY = 2 ** 24 - 1;
/** A bin's number must fit in 16 bits, and one bin is kept for missing values. */
const MAX_CATEGORY_BINS = 2 ** 16 - 1;

/** Makes a function that chooses bins from a sample of `size` values, of which it is given all but some that are 0. */
export function numericBinner(
  kernel: BoosterKernel,
  size: number,
  { maxBin, minDataInBin }: BinOptions,
): (given: Float64Array) => FeatureBins {
  const [sample, spare, limits] = [size + 1, size + 1, maxBin].map((count) => kernel.reserve(8 * count));
  return (given) => {
    kernel.write(sample, given);
    const { length } = given;
    const numBins = kernel.functions.chooseLimits(sample, length, size - length, spare, maxBin, minDataInBin, limits);
    const numMissing = size - kernel.readGlobal("numPresent");
    const isConstant = numBins === 1 && numMissing === 0;
    const minorityShare = isConstant ? 0 : 1 - Math.max(kernel.readGlobal("commonestCount"), numMissing) / size;
    return { values: kernel.view(Float64Array, limits, numBins).slice(), minorityShare };
  };
}

function largestCategory(values: Float64Array, describe: () => string): number {
  let largest = -1;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (!(value >= 0)) continue;
    if (value > MAX_CATEGORY || !Number.isInteger(value)) {
      throw new InputError(
        `${describe()} holds ${value}, but categories are the whole numbers from 0 to ${MAX_CATEGORY}. Index it with a StringIndexer.`,
      );
    }
    if (value > largest) largest = value;
  }
  return largest;
}

function countCategories(values: Float64Array, largest: number): Int32Array {
  const counts = new Int32Array(largest + 1);
  for (let row = 0; row < values.length; row++) if (values[row] >= 0) counts[values[row] | 0]++;
  return counts;
}

/** A bin for each category that has enough rows. NaN and negative values are missing. */
export function categoryBins(values: Float64Array, { minDataInBin }: BinOptions, describe: () => string): FeatureBins {
  const counts = countCategories(values, largestCategory(values, describe));
  let kept: number[] = [];
  for (let category = 0; category < counts.length; category++)
    if (counts[category] >= minDataInBin) kept.push(category);
  if (kept.length > MAX_CATEGORY_BINS) kept = kept.sort((a, b) => counts[b] - counts[a]).slice(0, MAX_CATEGORY_BINS);
  const commonest = kept.reduce((most, category) => Math.max(most, counts[category]), 0);
  return { values: new Float64Array(kept).sort(), minorityShare: kept.length > 0 ? 1 - commonest / values.length : 0 };
}
