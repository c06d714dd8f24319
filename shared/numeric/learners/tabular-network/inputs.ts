// How each slot of a features vector is prepared for the network: as a category, or as a number on a common scale.
import { countBelow } from "../../../base/arrays.ts";
import type { DenseColumn } from "../../../frame/column.ts";
import { normalQuantile } from "../../statistics/normal-distribution.ts";
import { isConstantToRounding } from "../../statistics/rounding.ts";
import { placeOfCategory } from "../../statistics/target-means.ts";

export type Scaling = "robust" | "quantile";

export interface SlotEncoding {
  /** Above 0, the slot holds this many categories, and the rest does not apply. */
  readonly categories: number;
  /** The line through these points takes a value to its scale. Without any, the slot never changed, and is not read. */
  readonly knots: readonly number[];
  readonly scaled: readonly number[];
  /** The slot has two values, so there is nothing for waves to learn. */
  readonly isFlag: boolean;
  /** Training had missing values here, which get an input of their own. */
  readonly marksMissing: boolean;
}

/** Categories are numbered by frequency. Rarer ones than these share one embedding, which bounds a model's size. */
const MAX_CATEGORIES = 4096;
const NUM_QUANTILES = 48;
/** A scaled value bends smoothly towards this bound, so that an outlier cannot dominate. */
const CLIP = 3;

/** The median goes to 0, and the distance between the quartiles becomes 1. */
function robustKnots(sorted: Float64Array): [knots: number[], scaled: number[]] {
  const quantile = (share: number) => sorted[Math.round(share * (sorted.length - 1))];
  const [least, low, median, high, most] = [0, 0.25, 0.5, 0.75, 1].map(quantile);
  const unit = isConstantToRounding(low, high) ? most / 2 - least / 2 : high - low;
  const scale = (value: number) => (value - median) / unit;
  // An outlier such as 1e308 may overflow the scale. The quartile on its side lies on the same line.
  const knotFor = (end: number, quartile: number) => (Number.isFinite(scale(end)) ? end : quartile);
  const knots = [...new Set([knotFor(least, low), median, knotFor(most, high)])];
  return [knots, knots.map(scale)];
}

/** Each quantile goes to that of a standard normal distribution. Equal values go to the middle of their ranks. */
function quantileKnots(sorted: Float64Array): [knots: number[], scaled: number[]] {
  const last = sorted.length - 1;
  const ranks = Array.from({ length: NUM_QUANTILES + 1 }, (_, at) =>
    // Knots lie closer together in the tails, where the normal's quantiles change fastest.
    Math.round(last * smoothStep(at / NUM_QUANTILES)),
  );
  const knots = [...new Set(ranks.map((rank) => sorted[rank]))];
  const middleOf = (knot: number) => (countBelow(sorted, knot) + countUpTo(sorted, knot)) / 2 / sorted.length;
  return [knots, knots.map((knot) => normalQuantile(middleOf(knot)))];
}

function countUpTo(sorted: Float64Array, value: number): number {
  let count = countBelow(sorted, value);
  while (sorted[count] === value) count++;
  return count;
}

const smoothStep = (share: number) => share * share * (3 - 2 * share);

/** The finite values, ascending. Sorting puts the infinities at the ends, and NaN last. */
function sortedNumbers(values: Float64Array): Float64Array {
  const sorted = values.slice().sort();
  return sorted.subarray(countBelow(sorted, -Number.MAX_VALUE), countBelow(sorted, Infinity));
}

function encodingOfNumbers(values: Float64Array, scaling: Scaling): SlotEncoding {
  const sorted = sortedNumbers(values);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const marksMissing = sorted.length > 0 && sorted.length < values.length;
  const plain = { categories: 0, knots: [], scaled: [], isFlag: false, marksMissing };
  if (sorted.length === 0 || isConstantToRounding(least, most)) return plain;
  if (sorted.every((value) => value === least || value === most)) {
    const isMostlyLow = sorted[sorted.length >> 1] === least;
    return { ...plain, isFlag: true, knots: [least, most], scaled: isMostlyLow ? [0, 1] : [-1, 0] };
  }
  const [knots, scaled] = scaling === "quantile" ? quantileKnots(sorted) : robustKnots(sorted);
  return { ...plain, knots, scaled };
}

export const encodingsOf = ({ slots, metadata }: DenseColumn, scaling: Scaling): SlotEncoding[] =>
  slots.map((values, at) => {
    const categories = Math.min(metadata?.slots?.[at].categories ?? 0, MAX_CATEGORIES);
    if (categories === 0) return encodingOfNumbers(values, scaling);
    return { categories, knots: [], scaled: [], isFlag: false, marksMissing: false };
  });

/** A category's row in its embedding, or a number on its scale. A missing number stays NaN. */
export function encodeValue(value: number, { categories, knots, scaled }: SlotEncoding): number {
  if (categories > 0) return placeOfCategory(value, categories);
  if (!Number.isFinite(value)) return Number.NaN;
  if (knots.length === 0) return 0;
  const above = Math.min(Math.max(countBelow(knots, value), 1), knots.length - 1);
  const rate = (scaled[above] - scaled[above - 1]) / (knots[above] - knots[above - 1]);
  // The nearer knot loses fewer digits, where the other is an outlier.
  const near = Math.abs(scaled[above]) < Math.abs(scaled[above - 1]) ? above : above - 1;
  const distance = Math.max(-1e9, Math.min(1e9, scaled[near] + (value - knots[near]) * rate));
  return distance / Math.sqrt(1 + (distance / CLIP) * (distance / CLIP));
}

/** The rows from `first` up to `end`, encoded, one after another. */
export function encodeRows(
  { slots, length }: DenseColumn,
  encodings: readonly SlotEncoding[],
  first = 0,
  end = length,
): Float32Array {
  const rows = new Float32Array((end - first) * encodings.length);
  for (let slot = 0; slot < encodings.length; slot++) {
    const [values, encoding] = [slots[slot], encodings[slot]];
    for (let row = first; row < end; row++)
      rows[(row - first) * encodings.length + slot] = encodeValue(values[row], encoding);
  }
  return rows;
}
