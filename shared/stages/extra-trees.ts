// What ExtraTreesClassifier and ExtraTreesRegressor have in common.

import type { FitContext } from "../base/fit-context.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import { ExtraForest } from "../numeric/learners/extra-trees/forest.ts";
import { growExtraTrees } from "../numeric/learners/extra-trees/grow.ts";
import { extraForestView } from "../numeric/learners/extra-trees/tree-view.ts";
import type { LabelScale } from "../numeric/statistics/label-scale.ts";
import { seed } from "../params/common.ts";
import { param } from "../params/spec.ts";
import { arrayFiles, savedArray } from "../persistence/saved-arrays.ts";
import type { SavedForm, SavedStage } from "../persistence/saved-form.ts";
import type { ScoreForm } from "../pipeline/additive-scores.ts";
import type { Settings } from "../pipeline/declare.ts";
import { denseWithinLimit } from "./feature/size-limits.ts";

export const extraTreesParams = {
  numTrees: param.integer("The number of trees.", { default: 100, min: 1, simpler: "lower" }),
  featureFraction: param.number(
    "The share of the features that each node draws, each with one random threshold. NaN is a missing value, and category indices count as numbers.",
    { default: 0.5, above: 0, max: 1 },
  ),
  minInstancesPerNode: param.integer("The fewest rows on each side of a split.", {
    default: 1,
    min: 1,
    simpler: "higher",
  }),
  seed: seed(0),
};

export function fitExtraTrees(
  data: DataFrame,
  labels: Float64Array,
  numClasses: number,
  settings: Settings<typeof extraTreesParams> & { featuresCol: string },
  context: FitContext,
): ExtraForest {
  const features = denseWithinLimit(data.vectors(settings.featuresCol));
  const featuresPerNode = Math.ceil(settings.featureFraction * features.size);
  return growExtraTrees(features, labels, numClasses, { ...settings, featuresPerNode }, context);
}

/** A score that is `centre` plus `unit` × the sum of the leaves that a row reaches. */
export const forestForm = (forest: ExtraForest, { centre, unit }: LabelScale, classIndex = 0): ScoreForm => ({
  kind: "trees",
  trees: extraForestView(forest, classIndex, unit),
  numFeatures: forest.numFeatures,
  offset: centre,
});

export const savedForest = ({ nodes, numFeatures, numClasses }: ExtraForest): SavedForm => ({
  metadata: { numFeatures, numClasses },
  files: arrayFiles({ ...nodes }),
});

export async function readForest(saved: SavedStage): Promise<ExtraForest> {
  const count = (name: string) => saved.value(saved.metadata[name], "integer", name);
  const [tests, values, shares] = await Promise.all([
    savedArray(saved, "tests", Int32Array),
    savedArray(saved, "values", Float32Array),
    savedArray(saved, "shares", Float32Array),
  ]);
  return new ExtraForest({ tests, values, shares }, count("numFeatures"), count("numClasses"));
}
