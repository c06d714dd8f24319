// Target encoding with cross-fitting: the stages after an encoder are fitted on mean labels that no row's own label went into.
import { sumOf } from "../../../base/arrays.ts";
import { Random } from "../../../base/random.ts";
import { finiteNumbers } from "../../../frame/checked.ts";
import { LABEL_TYPES, readClasses } from "../../../frame/classes.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../../frame/schema.ts";
import {
  estimateSmoothing,
  meansOfOtherFolds,
  shrunkMeans,
  totalByCategory,
} from "../../../numeric/statistics/target-means.ts";
import { labelCol, seed } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import type { Settings } from "../../../pipeline/declare.ts";

/** Each encoded class adds a slot for every categorical feature, so only the commonest classes are encoded. */
export const MAX_ENCODED_CLASSES = 10;

export const targetParams = {
  labelCol,
  targetType: param.choice(
    `With classes, a category gets its share of the second of two classes, or else of each of the ${MAX_ENCODED_CLASSES} commonest.`,
    ["classes", "continuous"],
    { default: "classes" },
  ),
};

export const crossFitParams = {
  smoothing: param.number(
    "How many rows the overall mean counts for in each category. Without it, this is estimated for each slot.",
    { min: 0, simpler: "higher" },
  ),
  numFolds: param.integer("A training row's value is made from the rows outside its own one of this many folds.", {
    default: 10,
    min: 2,
    max: 100,
  }),
  seed: seed(0),
};

export type TargetSettings = Settings<typeof targetParams>;
export type CrossFitSettings = Settings<typeof crossFitParams>;

export function requireTarget(input: Schema, { labelCol, targetType }: TargetSettings): void {
  input.require(labelCol, targetType === "classes" ? LABEL_TYPES : NUMERIC);
}

/** The label itself, or for each encoded class, commonest first, 1 in its rows and 0 in the others. */
export function targetsOf(data: DataFrame, { labelCol, targetType }: TargetSettings): Float64Array[] {
  if (targetType === "continuous") return [finiteNumbers(data, labelCol).values];
  const { indices, numClasses } = readClasses(data, labelCol);
  const counts = new Int32Array(numClasses);
  for (const index of indices.values) counts[index]++;
  const classes = numClasses <= 2 ? [1] : [...counts.keys()].sort((a, b) => counts[b] - counts[a] || a - b);
  return classes.slice(0, MAX_ENCODED_CLASSES).map((wanted) => indices.values.map((index) => Number(index === wanted)));
}

function fitSlot(values: Float64Array, categories: number, target: Float64Array, settings: CrossFitSettings) {
  const totals = totalByCategory(values, categories, target);
  const smoothing = settings.smoothing ?? estimateSmoothing(totals, target);
  return { totals, smoothing, mean: sumOf(target) / target.length };
}

/** Each category's shrunk mean over all the rows, and last that of the rows without one. */
export function meansByCategory(
  values: Float64Array,
  categories: number,
  target: Float64Array,
  settings: CrossFitSettings,
): Float64Array {
  const { totals, mean, smoothing } = fitSlot(values, categories, target, settings);
  return shrunkMeans(totals, mean, smoothing);
}

export const crossFitFolds = (numRows: number, { seed, numFolds }: CrossFitSettings): Uint8Array =>
  new Random(seed).shuffle(new Uint8Array(numRows).map((_, row) => row % numFolds));

/** Encodes each row from the rows of the other folds, so that its own label does not leak into its feature. */
export function crossFitMeans(
  values: Float64Array,
  categories: number,
  target: Float64Array,
  folds: Uint8Array,
  settings: CrossFitSettings,
): Float64Array {
  const shrinking = fitSlot(values, categories, target, settings);
  return meansOfOtherFolds(values, categories, target, { folds, numFolds: settings.numFolds }, shrinking);
}
