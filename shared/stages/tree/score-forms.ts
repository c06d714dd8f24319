// The scores of Spark's tree models, as explanations read them.
import type { Ensemble } from "../../numeric/spark/trees/ensemble.ts";
import { ensembleView } from "../../numeric/spark/trees/tree-view.ts";
import type { ScoreForm } from "../../pipeline/additive-scores.ts";

/** `scale` × the sum of the trees' weighted predictions, or of their shares of one class. */
export const sumOfTrees = (ensemble: Ensemble, scale = 1, classIndex = 0): ScoreForm => ({
  kind: "trees",
  trees: ensembleView(ensemble, classIndex, scale),
  numFeatures: ensemble.numFeatures,
});

export const meanOfTrees = (ensemble: Ensemble, classIndex = 0): ScoreForm =>
  sumOfTrees(ensemble, 1 / ensemble.trees.length, classIndex);
