// How a learner declares that its predictions are explained: which of its scores is a sum over the features, and how the
// prediction follows from that score. predict/explain does the arithmetic.
import type { VectorColumn } from "../frame/column.ts";
import { logSumExp } from "../numeric/statistics/softmax.ts";
import type { TreeView } from "../numeric/statistics/tree-shap.ts";

/**
 * What contributions add up to. `score` is a class's raw score; `link` is what a link function, such as the logarithm,
 * makes of the prediction.
 */
export type ExplainedScale = "prediction" | "link" | "probability" | "logOdds" | "score";

/** How one score is computed from a features vector. */
export type ScoreForm =
  | { readonly kind: "linear"; readonly coefficients: Float64Array; readonly intercept: number }
  /** `offset` plus the values of the leaves that a row reaches. */
  | { readonly kind: "trees"; readonly trees: TreeView; readonly numFeatures: number; readonly offset?: number }
  /** Any function. Contributions are then estimated from its values, starting at `typical` or else at zeros. */
  | { readonly kind: "blackBox"; readonly typical?: Float64Array; scoresOf(features: VectorColumn): Float64Array };

export interface AdditiveScores {
  readonly scale: ExplainedScale;
  /** A class's score, or a regressor's given 0. Two classes may share one score, which is then the second's. */
  formOf(classIndex: number): ScoreForm;
  /**
   * Turns the scores into the class's probability or the predicted number, which is the scale on which a blend is
   * explained. Leave it out if `scale` is `prediction` or `probability`.
   */
  answerOf?(scores: readonly number[], classIndex: number): number;
  /** How many scores `answerOf` takes, if more than one. */
  readonly numScores?: number;
}

export const linearForm = (coefficients: Float64Array, intercept: number): ScoreForm => ({
  kind: "linear",
  coefficients,
  intercept,
});

/** Two classes with one score. The log odds of the second class are `logOddsPerUnit` × that score. */
export const binaryScore = (scale: ExplainedScale, formOf: () => ScoreForm, logOddsPerUnit = 1): AdditiveScores => ({
  scale,
  formOf,
  answerOf: ([margin], classIndex) => 1 / (1 + Math.exp((classIndex === 1 ? -1 : 1) * logOddsPerUnit * margin)),
});

/** A score for each class. The probabilities are their softmax. */
export const softmaxScores = (numScores: number, formOf: (classIndex: number) => ScoreForm): AdditiveScores => ({
  scale: "score",
  numScores,
  formOf,
  answerOf: (scores, classIndex) =>
    Math.exp(scores[classIndex] - logSumExp(scores.map((score) => Float64Array.of(score)))[0]),
});
