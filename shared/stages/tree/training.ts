// What the tree estimators have in common: reading the rows, and handing their params to the growers.
import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { quote } from "../../base/wording.ts";
import { finiteNumbers, finiteVectors, rowWeights } from "../../frame/checked.ts";
import { readClasses } from "../../frame/classes.ts";
import type { BooleanColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { rowsWhere, takeColumn, takeDoubles } from "../../frame/take.ts";
import { type BoostingOptions, boost } from "../../numeric/spark/trees/boosting.ts";
import { Ensemble } from "../../numeric/spark/trees/ensemble.ts";
import { type ForestOptions, growForest } from "../../numeric/spark/trees/forest.ts";
import type { TrainingSet, TreeOptions } from "../../numeric/spark/trees/grower.ts";
import { labelOffset, lessOffset, plusOffset } from "../../numeric/spark/trees/label-scale.ts";
import type { LeafOutput } from "../../numeric/spark/trees/tree-walker.ts";
import { subsetSize } from "./params.ts";

interface InputColumns {
  readonly featuresCol: string;
  readonly labelCol: string;
  readonly weightCol: string | undefined;
}

type Given<Options> = Omit<Options, "featuresPerNode">;
type ForestSettings = Given<ForestOptions> & { readonly featureSubsetStrategy: string };
type BoostingSettings = Given<BoostingOptions> & {
  readonly featureSubsetStrategy: string;
  readonly validationIndicatorCol: string | undefined;
};

export function trainingSet(data: DataFrame, columns: InputColumns, labels: Float64Array, numClasses = 0): TrainingSet {
  const features = finiteVectors(data, columns.featuresCol);
  return { features, labels, weights: rowWeights(data, columns.weightCol), numClasses };
}

export const regressionSet = (data: DataFrame, columns: InputColumns): TrainingSet =>
  trainingSet(data, columns, finiteNumbers(data, columns.labelCol).values);

export function classificationSet(data: DataFrame, columns: InputColumns) {
  const { indices, numClasses, labels } = readClasses(data, columns.labelCol);
  return { rows: trainingSet(data, columns, indices.values, numClasses), classLabels: labels };
}

export function fitForest(
  rows: TrainingSet,
  settings: ForestSettings,
  output: LeafOutput,
  context: FitContext,
): Ensemble {
  const { size } = rows.features;
  const auto = settings.numTrees === 1 ? "all" : rows.numClasses > 0 ? "sqrt" : "onethird";
  const featuresPerNode = subsetSize(settings.featureSubsetStrategy, auto, size);
  const offset = rows.numClasses > 0 ? 0 : labelOffset(rows.labels, context);
  const trees = growForest(lessOffset(rows, offset), { ...settings, featuresPerNode }, context);
  return Ensemble.ofEqualTrees(
    trees.map((tree) => plusOffset(tree, offset)),
    size,
    output,
  );
}

/** With one tree, "auto" means every feature, so that tree is not the first of a larger forest. */
export const drawsAlike = (forest: ForestSettings, wider: ForestSettings): boolean =>
  forest.numTrees > 1 || wider.numTrees === 1 || !/^auto$/i.test(forest.featureSubsetStrategy);

export function fitTree(
  rows: TrainingSet,
  settings: Given<TreeOptions>,
  output: LeafOutput,
  context: FitContext,
): Ensemble {
  const onAllRows = { numTrees: 1, bootstrap: false, subsamplingRate: 1, featureSubsetStrategy: "all" };
  return fitForest(rows, { ...settings, ...onAllRows }, output, context);
}

export function requireIndicator(input: Schema, { validationIndicatorCol }: BoostingSettings): Schema {
  if (validationIndicatorCol) input.require(validationIndicatorCol, "boolean");
  return input;
}

/** The rows to fit, and those to validate on. */
function partedRows(data: DataFrame, { features, labels, weights }: TrainingSet, indicatorCol: string): TrainingSet[] {
  const { values } = data.completeColumn(indicatorCol, "boolean") as BooleanColumn;
  return [false, true].map((flag) => {
    const rows = rowsWhere(values.length, (row) => values[row] === Number(flag));
    if (!rows.some((row) => !weights || weights[row] > 0)) {
      throw new InputError(
        `column ${quote(indicatorCol)} is ${flag} in no row${weights ? " that has weight" : ""}. Make it true in the rows to validate on, and false in those to fit.`,
      );
    }
    const taken = { labels: takeDoubles(labels, rows), weights: weights && takeDoubles(weights, rows) };
    return { ...taken, features: takeColumn(features, rows), numClasses: 0 };
  });
}

export function fitBoosted(
  data: DataFrame,
  rows: TrainingSet,
  settings: BoostingSettings,
  context: FitContext,
): Ensemble {
  const { validationIndicatorCol, featureSubsetStrategy } = settings;
  const offset = settings.lossType === "logistic" ? 0 : labelOffset(rows.labels, context);
  const centred = lessOffset(rows, offset);
  const [training, validation] = validationIndicatorCol ? partedRows(data, centred, validationIndicatorCol) : [centred];
  const featuresPerNode = subsetSize(featureSubsetStrategy, "all", rows.features.size);
  const { trees, weights, numFeatures } = boost(training, validation, { ...settings, featuresPerNode }, context);
  // Only the first tree fits the labels, and the others fit residuals, so the offset goes back into the first.
  return new Ensemble(trees.with(0, plusOffset(trees[0], offset)), weights, numFeatures, "prediction");
}

/** With no tolerance, a tree that leaves the validation loss as it was is kept only if a later tree lowers it. */
export const stopsAlike = ({ validationIndicatorCol, validationTol }: BoostingSettings): boolean =>
  !validationIndicatorCol || validationTol > 0;
