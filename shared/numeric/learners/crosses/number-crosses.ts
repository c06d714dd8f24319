// Ratios, differences, sums and products of two numbers. A tree would need many splits to follow any of them.
import { presentValues } from "../../../base/arrays.ts";
import { combinations, gainOfGroups, type Residuals } from "./screening.ts";

export const OPERATORS = ["/", "-", "+", "*"] as const;

export interface NumberCross {
  /** Slots of the features vector. */
  readonly left: number;
  readonly right: number;
  /** A place in OPERATORS. */
  readonly operator: number;
}

/** These bound the screening's time. It tries about as many slots as it may keep crosses, and fewer on a long table. */
const MIN_CROSSED_SLOTS = 16;
const MAX_CROSSED_SLOTS = 64;
const SCREENED_VALUES_PER_CROSS = 300_000;
const NUM_BINS = 24;
/** The bins' limits come from this many evenly spaced rows. */
const ROWS_FOR_LIMITS = 400;

/** NaN where either number is missing, or the result is not finite. */
export function crossValue(left: number, right: number, operator: number): number {
  const value =
    operator === 0 ? left / right : operator === 1 ? left - right : operator === 2 ? left + right : left * right;
  return Number.isFinite(value) ? value : Number.NaN;
}

export function crossValues(
  slots: readonly Float64Array[],
  { left, right, operator }: NumberCross,
  values = new Float64Array(slots[left].length),
): Float64Array {
  const [lefts, rights] = [slots[left], slots[right]];
  for (let row = 0; row < values.length; row++) values[row] = crossValue(lefts[row], rights[row], operator);
  return values;
}

/** The limits of bins with about as many rows each, padded to 32 for a search of five steps. */
function limitsOf(values: Float64Array): Float64Array {
  const count = Math.min(values.length, ROWS_FOR_LIMITS);
  const sample = new Float64Array(count);
  for (let at = 0; at < count; at++) sample[at] = values[Math.floor((at * values.length) / count)];
  const sorted = presentValues(sample).sort();
  const limits = new Float64Array(32).fill(Infinity);
  for (let at = 0; at < NUM_BINS - 1; at++) limits[at] = sorted[Math.floor(((at + 1) * sorted.length) / NUM_BINS)];
  return limits;
}

/** Writes each row's bin. The last is for missing values. Screening spends most of its time here, so the search has no branch. */
function putInBins(values: Float64Array, bins: Int32Array): Int32Array {
  const limits = limitsOf(values);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    let bin = +(limits[15] < value) << 4;
    bin += +(limits[bin + 7] < value) << 3;
    bin += +(limits[bin + 3] < value) << 2;
    bin += +(limits[bin + 1] < value) << 1;
    bin += +(limits[bin] < value);
    bins[row] = Number.isNaN(value) ? NUM_BINS : bin;
  }
  return bins;
}

/**
 * Up to `count` crosses of the `strong` slots, which come strongest first. Half are those that explain most of the
 * residuals. The rest are of the very strongest slots, as a cross may also just save splits, which residuals do not show.
 */
export function chooseNumberCrosses(
  slots: readonly Float64Array[],
  strong: readonly number[],
  residuals: readonly Residuals[],
  count: number,
): NumberCross[] {
  const numPairs = (count * SCREENED_VALUES_PER_CROSS) / (OPERATORS.length * slots[0].length);
  const all = combinations(strong.slice(0, Math.min(Math.max(count, MIN_CROSSED_SLOTS), MAX_CROSSED_SLOTS)), 2)
    .slice(0, numPairs)
    .flatMap(([left, right]) => OPERATORS.map((_, operator) => ({ left, right, operator })));
  if (all.length <= count) return all;
  const [values, bins] = [new Float64Array(slots[0].length), new Int32Array(slots[0].length)];
  const screened = all
    .map((cross) => ({
      cross,
      gain: gainOfGroups(putInBins(crossValues(slots, cross, values), bins), NUM_BINS + 1, residuals),
    }))
    .filter(({ gain }) => gain > 0)
    .sort((a, b) => b.gain - a.gain)
    .slice(0, Math.ceil(count / 2));
  // A product orders rows much as the sum does, so it has to earn its place.
  const unscreened = all.filter(({ operator }) => OPERATORS[operator] !== "*");
  return [...new Set([...screened.map(({ cross }) => cross), ...unscreened])].slice(0, count);
}
