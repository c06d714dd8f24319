// Which of each learner's scores is a sum over its features, and how the prediction follows from it.

import { distributionOf } from "../../numeric/spark/linear/generalized/families.ts";
import type { Ensemble } from "../../numeric/spark/trees/ensemble.ts";
import { logSumExp } from "../../numeric/statistics/softmax.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import { ClassificationModel } from "../../stages/classification/classifier.ts";
import * as stages from "../../stages/index.ts";
import { RegressionModel } from "../../stages/regression/regressor.ts";
import type { ExplainedScale } from "../prediction.ts";
import { linearShares, pathShares, type ShareOut, treeShares } from "./shares.ts";
import { boosterView, ensembleView, extraForestView } from "./tree-views.ts";

export interface AdditiveScores {
  readonly scale: ExplainedScale;
  /** Of a class or, given 0, of a regressor. For two classes, log odds and raw scores are those of the second alone. */
  shareOut(classIndex: number): ShareOut;
  /** Of a scale other than `prediction` or `probability`: that, given each class's score or the only one. */
  answerOf?(scores: readonly number[], classIndex: number): number;
  /** How many scores `answerOf` takes, if more than one. */
  readonly numScores?: number;
  readonly isApproximate?: boolean;
}

const oneMargin = (scale: ExplainedScale, shareOut: () => ShareOut, oddsPerUnit = 1): AdditiveScores => ({
  scale,
  shareOut,
  answerOf: ([margin], classIndex) => 1 / (1 + Math.exp((classIndex === 1 ? -1 : 1) * oddsPerUnit * margin)),
});

const classScores = (numScores: number, shareOut: (classIndex: number) => ShareOut): AdditiveScores => ({
  scale: "score",
  numScores,
  shareOut,
  answerOf: (scores, classIndex) =>
    Math.exp(scores[classIndex] - logSumExp(scores.map((score) => Float64Array.of(score)))[0]),
});

function ofLinear(model: Transformer): AdditiveScores | undefined {
  if (model instanceof stages.LogisticRegressionModel) {
    const { coefficientMatrix: matrix, interceptVector: intercepts } = model;
    const ofRow = (row: number) => linearShares(matrix.row(row), intercepts.get(row));
    if (matrix.numRows !== 2)
      return matrix.numRows === 1 ? oneMargin("logOdds", () => ofRow(0)) : classScores(matrix.numRows, ofRow);
    const difference = matrix.row(1).map((coefficient, slot) => coefficient - matrix.get(0, slot));
    return oneMargin("logOdds", () => linearShares(difference, intercepts.get(1) - intercepts.get(0)));
  }
  const isPlain =
    model instanceof stages.LinearRegressionModel ||
    model instanceof stages.LinearSVCModel ||
    model instanceof stages.GeneralizedLinearRegressionModel;
  if (!isPlain) return undefined;
  const shareOut = () => linearShares(model.coefficients.values, model.intercept);
  if (model instanceof stages.LinearRegressionModel) return { scale: "prediction", shareOut };
  // A blend takes the softmax of minus and plus the margin.
  if (model instanceof stages.LinearSVCModel) return oneMargin("score", shareOut, 2);
  const { family, link } = distributionOf(model.settings);
  const isIdentity = [-1, 2].every((score) => link.meanOf(score) === score);
  return {
    scale: isIdentity ? "prediction" : "link",
    shareOut,
    answerOf: ([score]) => family.confine(link.meanOf(score)),
  };
}

function ofBooster(model: Transformer): AdditiveScores | undefined {
  const isRegressor = model instanceof stages.BoostedTreesRegressionModel;
  if (!isRegressor && !(model instanceof stages.BoostedTreesClassificationModel)) return undefined;
  const { booster } = model;
  const shareOut = (output: number) =>
    treeShares(boosterView(booster, output), booster.numFeatures, booster.baseScores[output]);
  if (!isRegressor)
    return booster.numOutputs === 1
      ? oneMargin("logOdds", () => shareOut(0))
      : classScores(booster.numOutputs, shareOut);
  return model.link === "log"
    ? { scale: "link", shareOut, answerOf: ([score]) => Math.exp(score) }
    : { scale: "prediction", shareOut };
}

function ofSparkTrees(model: Transformer): AdditiveScores | undefined {
  const sharesOf = (ensemble: Ensemble, scale: number) => (classIndex: number) =>
    treeShares(ensembleView(ensemble, classIndex, scale), ensemble.numFeatures);
  const meanOf = ({ ensemble }: { ensemble: Ensemble }) => sharesOf(ensemble, 1 / ensemble.trees.length);
  // Its margin is half the log odds.
  if (model instanceof stages.GBTClassificationModel) return oneMargin("logOdds", () => sharesOf(model.ensemble, 2)(0));
  if (model instanceof stages.GBTRegressionModel) return { scale: "prediction", shareOut: sharesOf(model.ensemble, 1) };
  if (model instanceof stages.DecisionTreeRegressionModel || model instanceof stages.RandomForestRegressionModel)
    return { scale: "prediction", shareOut: meanOf(model) };
  if (
    model instanceof stages.DecisionTreeClassificationModel ||
    model instanceof stages.RandomForestClassificationModel
  )
    return { scale: "probability", shareOut: meanOf(model) };
  return undefined;
}

function ofExtraTrees(model: Transformer): AdditiveScores | undefined {
  const isRegressor = model instanceof stages.ExtraTreesRegressionModel;
  if (!isRegressor && !(model instanceof stages.ExtraTreesClassificationModel)) return undefined;
  const { forest, leafScale } = model;
  return {
    scale: isRegressor ? "prediction" : "probability",
    shareOut: (classIndex) =>
      treeShares(extraForestView(forest, classIndex, leafScale.unit), forest.numFeatures, leafScale.centre),
  };
}

function ofAnyLearner(model: Transformer): AdditiveScores | undefined {
  if (model instanceof RegressionModel)
    return {
      scale: "prediction",
      isApproximate: true,
      shareOut: () => pathShares((features) => model.predictions(features)),
    };
  if (!(model instanceof ClassificationModel)) return undefined;
  const shareOut = (classIndex: number) =>
    pathShares((features) => {
      const { raw, probabilities = raw } = model.classify(features);
      return probabilities[classIndex];
    });
  const scores = model.hasParam("probabilityCol")
    ? { scale: "probability" as const, shareOut }
    : classScores(model.numClasses, shareOut);
  return { ...scores, isApproximate: true };
}

/** Undefined for a model that predicts neither a class nor a number from a vector of features. */
export function additiveScoresOf(model: Transformer): AdditiveScores | undefined {
  const scores =
    ofLinear(model) ?? ofBooster(model) ?? ofSparkTrees(model) ?? ofExtraTrees(model) ?? ofAnyLearner(model);
  const made: ShareOut[] = [];
  return (
    scores && {
      ...scores,
      shareOut(classIndex) {
        made[classIndex] ??= scores.shareOut(classIndex);
        return made[classIndex];
      },
    }
  );
}
