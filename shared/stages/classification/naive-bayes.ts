import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { finiteVectors, rowWeights } from "../../frame/checked.ts";
import { type ClassScores, readClasses } from "../../frame/classes.ts";
import { derive, type VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { DenseMatrix } from "../../frame/matrix.ts";
import { asDense, DenseVector } from "../../frame/vector.ts";
import { ClassTotals, type NaiveBayesType } from "../../numeric/spark/naive-bayes.ts";
import { logSumExp, softmax } from "../../numeric/statistics/softmax.ts";
import { weightCol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { ClassificationModel, Classifier, probabilisticParams } from "./classifier.ts";

const params = {
  ...probabilisticParams,
  weightCol,
  modelType: param.choice(
    "What the features are: counts (multinomial, or complement for uneven classes), 0 or 1 (bernoulli), or any numbers (gaussian).",
    ["multinomial", "complement", "bernoulli", "gaussian"],
    { default: "multinomial" },
  ),
  smoothing: param.number("Added to every count. The gaussian type has no use for it.", {
    default: 1,
    min: 0,
    simpler: "higher",
  }),
};

const SAVED = { pi: "vector", theta: "matrix", sigma: "matrix" } as const;

function checkValues(features: VectorColumn, name: string, type: NaiveBayesType): void {
  if (type === "gaussian") return;
  const binary = type === "bernoulli";
  const odd = derive(features, binary ? "first value not 0 or 1" : "first negative value", () => {
    for (const values of features.kind === "dense" ? features.slots : [features.values]) {
      for (let at = 0; at < values.length; at++) {
        if (binary ? values[at] !== 0 && values[at] !== 1 : !(values[at] >= 0)) return values[at];
      }
    }
    return undefined;
  });
  if (odd === undefined) return;
  const [needed, stage] = binary ? ["only 0 and 1", "Binarizer"] : ["values of 0 or more", "MinMaxScaler"];
  throw new InputError(
    `column ${quote(name)} holds ${odd}, but the ${type} model takes ${needed}. Put it through a ${stage}, or set modelType to "gaussian".`,
  );
}

/** Each row's product with `factors`, plus `start`. A 0 adds nothing, even where its factor is infinite. */
function nonZeroProducts(features: VectorColumn, factors: Float64Array, start: number): Float64Array {
  const scores = new Float64Array(features.length);
  if (features.kind === "dense") {
    for (const [slot, values] of features.slots.entries()) {
      const factor = factors[slot];
      for (let row = 0; row < scores.length; row++) if (values[row] !== 0) scores[row] += values[row] * factor;
    }
  } else {
    const { offsets, indices, values } = features;
    for (let row = 0; row < scores.length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        if (values[at] !== 0) scores[row] += values[at] * factors[indices[at]];
      }
    }
  }
  return scores.map((score) => score + start);
}

function bernoulliScores(features: VectorColumn, logChances: Float64Array, logPrior: number): Float64Array {
  // Without smoothing a feature can be certain. Its absence then rules the class out, and is counted apart.
  const certain = logChances.map((log) => (log >= 0 ? 1 : 0));
  const logAbsences = logChances.map((log) => (log >= 0 ? 0 : Math.log1p(-Math.exp(log))));
  const logOdds = logChances.map((log, slot) => log - logAbsences[slot]);
  const scores = nonZeroProducts(features, logOdds, logPrior + sumOf(logAbsences));
  const numCertain = sumOf(certain);
  if (numCertain === 0) return scores;
  return nonZeroProducts(features, certain, -numCertain).map((lack, row) => (lack < 0 ? -Infinity : scores[row]));
}

function gaussianScores(features: VectorColumn, means: Float64Array, variances: Float64Array, logPrior: number) {
  const distances = new Float64Array(features.length);
  if (features.kind === "dense") {
    for (const [slot, values] of features.slots.entries()) {
      const [mean, variance] = [means[slot], variances[slot]];
      for (let row = 0; row < distances.length; row++) distances[row] += (values[row] - mean) ** 2 / variance;
    }
  } else {
    // A running total of the zeros' terms would cancel badly: a tiny variance makes a term huge.
    const atZero = means.map((mean, slot) => mean ** 2 / variances[slot]);
    const { offsets, indices, values } = features;
    for (let row = 0; row < distances.length; row++) {
      for (let slot = 0, at = offsets[row]; slot < means.length; slot++) {
        const stored = at < offsets[row + 1] && indices[at] === slot;
        distances[row] += stored ? (values[at++] - means[slot]) ** 2 / variances[slot] : atZero[slot];
      }
    }
  }
  const logSpread = variances.reduce((sum, variance) => sum + Math.log(variance), 0);
  return distances.map((distance) => logPrior - (distance + logSpread) / 2);
}

export class NaiveBayes extends declareStage(Classifier, {
  type: "NaiveBayes",
  rawScoresRankBadly: true,
  spark: "org.apache.spark.ml.classification.NaiveBayes",
  summary: "Classifies by Bayes' rule, taking the features to be independent within each class.",
  params,
}) {
  train(data: DataFrame): NaiveBayesModel {
    const { featuresCol, labelCol, weightCol, modelType, smoothing } = this.settings;
    const features = finiteVectors(data, featuresCol);
    checkValues(features, featuresCol, modelType);
    const classes = readClasses(data, labelCol);
    const totals = new ClassTotals(features, classes, rowWeights(data, weightCol));
    const { logPriors, theta, sigma } = totals.estimates(modelType, smoothing);
    return new NaiveBayesModel(new DenseVector(logPriors), theta, sigma).withLabels(classes.labels);
  }
}

export class NaiveBayesModel extends declareStage(ClassificationModel, {
  type: "NaiveBayesModel",
  spark: "org.apache.spark.ml.classification.NaiveBayesModel",
  summary: "A fitted NaiveBayes.",
  params,
}) {
  readonly numClasses: number;
  readonly numFeatures: number;

  constructor(
    /** The logarithm of each class's prior. */
    readonly pi: DenseVector,
    /** By class and feature: the logarithm of its probability or, for the gaussian type, its mean. */
    readonly theta: DenseMatrix,
    /** By class and feature: its variance. Empty unless the type is gaussian. */
    readonly sigma: DenseMatrix,
  ) {
    super();
    this.numClasses = theta.numRows;
    this.numFeatures = theta.numCols;
  }

  rawScores(features: VectorColumn): ClassScores {
    const { modelType, featuresCol } = this.settings;
    checkValues(features, featuresCol, modelType);
    const scores = Array.from(this.pi.values, (logPrior, index) => {
      const theta = this.theta.row(index);
      if (modelType === "gaussian") return gaussianScores(features, theta, this.sigma.row(index), logPrior);
      if (modelType === "bernoulli") return bernoulliScores(features, theta, logPrior);
      return nonZeroProducts(features, theta, modelType === "complement" && logPrior > -Infinity ? 0 : logPrior);
    });
    if (modelType !== "complement") return scores;
    const logTotal = logSumExp(scores);
    return scores.map((column) => column.map((score, row) => score - logTotal[row]));
  }

  protected override probabilities(raw: ClassScores): ClassScores {
    return softmax(raw);
  }

  override write(): SavedForm {
    const { pi, theta, sigma } = this;
    return { tables: { data: table(SAVED, [{ pi, theta, sigma }]) }, extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<NaiveBayesModel> {
    const { pi, theta, sigma } = await saved.row("data", SAVED);
    const numVariances = saved.paramMap.modelType === "gaussian" ? theta.values.length : 0;
    if (pi.size === 0 || pi.size !== theta.numRows || sigma.values.length !== numVariances) {
      throw new RangeError("pi, theta and sigma disagree in size");
    }
    return new NaiveBayesModel(asDense(pi), theta, sigma).withSavedLabels(saved);
  }
}
