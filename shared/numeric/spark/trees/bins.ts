// Turns each feature's values into bins, once for all the trees and candidates that see these rows.

import { countBelow, sumOf } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import { derive, type VectorColumn } from "../../../frame/column.ts";
import { BinLayout, type BinnedFeature } from "./memory-layout.ts";
import { type NonZeros, nonZerosByFeature } from "./non-zeros.ts";
import { thresholdSample } from "./sampling.ts";
import { findThresholds } from "./thresholds.ts";

export const MAX_BINS = 2 ** 16;
const MIN_SAMPLED_ROWS = 10_000;

function describe(column: VectorColumn, slot: number): string {
  const name = column.metadata?.slots?.[slot]?.name;
  return `feature ${slot}${name ? ` (${quote(name)})` : ""}`;
}

function checkCategoryCounts(column: VectorColumn, maxBins: number): void {
  const counts = (column.metadata?.slots ?? []).map(({ categories }) => categories ?? 0);
  const most = counts.reduce((largest, count) => Math.max(largest, count), 0);
  if (most <= maxBins) return;
  throw new InputError(
    `${describe(column, counts.indexOf(most))} has ${most} categories, but maxBins is ${maxBins}. Raise maxBins to ${most}, or one-hot encode the feature.`,
  );
}

function categoryBins(column: VectorColumn, { slot, values }: NonZeros, numCategories: number): Uint16Array {
  const bins = new Uint16Array(values);
  for (let at = 0; at < bins.length; at++) {
    if (bins[at] === values[at] && bins[at] < numCategories) continue;
    throw new InputError(
      `${describe(column, slot)} holds ${values[at]}, but its categories are the whole numbers from 0 to ${numCategories - 1}. Index the feature again.`,
    );
  }
  return bins;
}

function continuousBins(values: Float64Array, thresholds: Float64Array): Uint16Array {
  const bins = new Uint16Array(values.length);
  for (let at = 0; at < bins.length; at++) bins[at] = countBelow(thresholds, values[at]);
  return bins;
}

function sampled({ rows, values }: NonZeros, sample: Uint8Array, weights: Float64Array | undefined) {
  const keptValues = new Float64Array(rows.length);
  const keptWeights = weights && new Float64Array(rows.length);
  let count = 0;
  for (let at = 0; at < rows.length; at++) {
    keptValues[count] = values[at];
    if (keptWeights) keptWeights[count] = weights[rows[at]];
    count += sample[rows[at]];
  }
  return { values: keptValues.subarray(0, count), weights: keptWeights?.subarray(0, count) };
}

const sampledFraction = (numRows: number, maxBins: number) =>
  Math.min(1, Math.max(maxBins ** 2, MIN_SAMPLED_ROWS) / numRows);

function bin(column: VectorColumn, weights: Float64Array | undefined, binLimit: number, seed: number): BinLayout {
  checkCategoryCounts(column, binLimit);
  const numRows = column.length;
  const maxBins = Math.min(binLimit, numRows);
  const totalWeight = weights ? sumOf(weights) : numRows;
  const fraction = sampledFraction(numRows, maxBins);
  const sample = thresholdSample(numRows, fraction, seed);

  const features: BinnedFeature[] = [];
  for (const nonZeros of nonZerosByFeature(column)) {
    const { slot, rows, values } = nonZeros;
    const numCategories = column.metadata?.slots?.[slot]?.categories;
    if (numCategories !== undefined) {
      const bins = categoryBins(column, nonZeros, numCategories);
      features.push({ slot, thresholds: undefined, numBins: numCategories, zeroBin: 0, rows, bins });
      continue;
    }
    const valueSample = { ...sampled(nonZeros, sample, weights), totalWeight: fraction * totalWeight };
    const thresholds = findThresholds(valueSample, maxBins).subarray(0, MAX_BINS - 1);
    if (thresholds.length === 0) continue;
    const bins = continuousBins(values, thresholds);
    features.push({ slot, thresholds, numBins: thresholds.length + 1, zeroBin: countBelow(thresholds, 0), rows, bins });
  }
  return new BinLayout(numRows, totalWeight, column.size, maxBins, features);
}

export function binFeatures(column: VectorColumn, weights: Float64Array | undefined, maxBins: number, seed: number) {
  const key = `tree bins ${maxBins} ${sampledFraction(column.length, maxBins) < 1 ? seed : ""}`;
  const byWeights = derive(column, key, () => new WeakMap<object, BinLayout>());
  const data = byWeights.get(weights ?? column) ?? bin(column, weights, maxBins, seed);
  byWeights.set(weights ?? column, data);
  return data;
}
