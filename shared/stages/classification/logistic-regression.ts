import { countNonZeros } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { type ClassScores, readClasses } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { DenseMatrix } from "../../frame/matrix.ts";
import type { Schema } from "../../frame/schema.ts";
import { asDense, DenseVector } from "../../frame/vector.ts";
import { classesAbove, linearScores, logisticProbabilities, opposedScores } from "../../numeric/spark/linear/scores.ts";
import { trainingRows } from "../../numeric/spark/linear/training-rows.ts";
import { softmax } from "../../numeric/statistics/softmax.ts";
import { param } from "../../params/spec.ts";
import { SparselySavedMatrix } from "../../persistence/encode-value.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { type AdditiveScores, binaryScore, linearForm, softmaxScores } from "../../pipeline/additive-scores.ts";
import type { Component } from "../../pipeline/component.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { elasticNetParam, standardizedParams } from "../linear-params.ts";
import { ClassificationTrainingSummary } from "../summaries/classification.ts";
import { summaryOf, type Training, trainingRecord } from "../summaries/training.ts";
import { ClassificationModel, Classifier, probabilisticParams } from "./classifier.ts";
import { boundParams, checkBounds } from "./logistic-bounds.ts";
import { fitLogistic, type LogisticClasses } from "./logistic-fit.ts";

const params = {
  ...probabilisticParams,
  ...standardizedParams,
  ...boundParams,
  elasticNetParam,
  family: param.choice(
    '"binomial" fits one set of coefficients and "multinomial" one for each class. "auto" is "binomial" for up to two classes.',
    ["auto", "binomial", "multinomial"],
    { default: "auto" },
  ),
  threshold: param.number("A binomial model predicts the second class where its probability is above this.", {
    default: 0.5,
    min: 0,
    max: 1,
    sharing: "afterFit",
  }),
};

const SAVED = {
  numClasses: "integer",
  numFeatures: "integer",
  interceptVector: "vector",
  coefficientMatrix: "matrix",
  isMultinomial: "boolean",
} as const;

type Thresholded = Component & { settings: { threshold: number; thresholds?: readonly number[] } };

/** `threshold` and `thresholds` are two ways to say the same of two classes, so they must agree. */
function binomialThreshold(stage: Thresholded): number {
  const { threshold, thresholds } = stage.settings;
  if (!thresholds) return threshold;
  const implied = thresholds.length === 2 ? 1 / (1 + thresholds[0] / thresholds[1]) : Number.NaN;
  if (!stage.isSet(stage.getParam("threshold")) || Math.abs(implied - threshold) < 1e-5) return implied;
  throw new InputError(`threshold ${threshold} and thresholds [${thresholds}] disagree. Set only one of them.`);
}

/** As in Spark, the setter of either one clears the other, and the getter of either answers for both. */
function linkThresholds(prototype: Component): void {
  Object.defineProperty(prototype, "getThreshold", {
    value(this: Thresholded) {
      return binomialThreshold(this);
    },
  });
  Object.defineProperty(prototype, "getThresholds", {
    value(this: Thresholded) {
      const { threshold, thresholds } = this.settings;
      return thresholds ?? (this.isSet("threshold") ? [1 - threshold, threshold] : undefined);
    },
  });
  for (const [setter, own, other] of [
    ["setThreshold", "threshold", "thresholds"],
    ["setThresholds", "thresholds", "threshold"],
  ]) {
    Object.defineProperty(prototype, setter, {
      value(this: Component, value: unknown) {
        return this.set(this.getParam(own), value).clear(this.getParam(other));
      },
    });
  }
}

export class LogisticRegression extends declareStage(Classifier, {
  type: "LogisticRegression",
  spark: "org.apache.spark.ml.classification.LogisticRegression",
  summary: "Predicts the probability of each class by a linear model, with an elastic-net penalty.",
  params,
}) {
  static {
    linkThresholds(LogisticRegression.prototype);
  }

  protected override outputSchema(input: Schema): Schema {
    binomialThreshold(this);
    checkBounds(this.settings);
    return super.outputSchema(input);
  }

  train(data: DataFrame, context: FitContext): LogisticRegressionModel {
    const { settings } = this;
    const { family } = settings;
    const { indices, numClasses, labels } = readClasses(data, settings.labelCol);
    if (family === "binomial" && numClasses > 2) {
      throw new InputError(
        `the labels have ${numClasses} classes, and the binomial family takes 2. Set family to "auto".`,
      );
    }
    const classes = { numClasses, isMultinomial: family === "multinomial" || numClasses > 2 };
    const rows = trainingRows(data, indices, settings);
    const { coefficients, intercepts, objectiveHistory } = fitLogistic(rows, classes, settings, context);
    const training = trainingRecord({ objectiveHistory }, data, context);
    return new LogisticRegressionModel(coefficients, new DenseVector(intercepts), classes, training).withLabels(labels);
  }
}

export class LogisticRegressionModel extends declareStage(ClassificationModel, {
  type: "LogisticRegressionModel",
  spark: "org.apache.spark.ml.classification.LogisticRegressionModel",
  summary: "A fitted LogisticRegression.",
  params,
}) {
  static {
    linkThresholds(LogisticRegressionModel.prototype);
  }

  readonly numClasses: number;
  private readonly isMultinomial: boolean;

  constructor(
    /** One row for a binomial model, or one for each class. */
    readonly coefficientMatrix: DenseMatrix,
    readonly interceptVector: DenseVector,
    { numClasses, isMultinomial }: LogisticClasses,
    private readonly training?: Training,
  ) {
    super();
    this.numClasses = numClasses;
    this.isMultinomial = isMultinomial;
  }

  get numFeatures(): number {
    return this.coefficientMatrix.numCols;
  }

  /** Only a binomial model has this. */
  get coefficients(): DenseVector {
    if (!this.isMultinomial) return new DenseVector(this.coefficientMatrix.values);
    throw new InputError("a multinomial model has coefficients for each class. Read coefficientMatrix instead.");
  }

  /** Only a binomial model has this. */
  get intercept(): number {
    if (!this.isMultinomial) return this.interceptVector.get(0);
    throw new InputError("a multinomial model has an intercept for each class. Read interceptVector instead.");
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): ClassificationTrainingSummary {
    return summaryOf(this, this.training, ClassificationTrainingSummary);
  }

  /** Scala's name for the summary of two classes. */
  get binarySummary(): ClassificationTrainingSummary {
    return this.summary;
  }

  rawScores(features: VectorColumn): ClassScores {
    const scores = Array.from(this.interceptVector.values, (intercept, row) =>
      linearScores(features, this.coefficientMatrix.row(row), intercept),
    );
    return this.isMultinomial ? scores : opposedScores(scores[0]);
  }

  protected override probabilities(raw: ClassScores): ClassScores {
    return this.isMultinomial ? softmax(raw) : logisticProbabilities(raw[1]);
  }

  protected override decide(raw: ClassScores, probabilities: ClassScores | undefined): Float64Array {
    if (this.isMultinomial) return super.decide(raw, probabilities);
    const threshold = binomialThreshold(this);
    return classesAbove(raw[1], Math.log(threshold / (1 - threshold)));
  }

  override additiveScores(): AdditiveScores {
    const { coefficientMatrix: matrix, interceptVector: intercepts } = this;
    const ofRow = (row: number) => linearForm(matrix.row(row), intercepts.get(row));
    if (matrix.numRows === 1) return binaryScore("logOdds", () => ofRow(0));
    if (matrix.numRows > 2) return softmaxScores(matrix.numRows, ofRow);
    const difference = matrix.row(1).map((coefficient, slot) => coefficient - matrix.get(0, slot));
    return binaryScore("logOdds", () => linearForm(difference, intercepts.get(1) - intercepts.get(0)));
  }

  override write(): SavedForm {
    const { numClasses, numFeatures, interceptVector, isMultinomial } = this;
    // Most hashed features never occur and have the coefficient 0, so such a matrix is saved as a sparse one.
    const { numRows, values } = this.coefficientMatrix;
    const Matrix = countNonZeros(values) < values.length / 2 ? SparselySavedMatrix : DenseMatrix;
    const coefficientMatrix = new Matrix(numRows, numFeatures, values);
    const data = table(SAVED, [{ numClasses, numFeatures, interceptVector, coefficientMatrix, isMultinomial }]);
    return { tables: { data }, extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<LogisticRegressionModel> {
    const { interceptVector, coefficientMatrix, ...classes } = await saved.row("data", SAVED);
    const scores = classes.isMultinomial ? classes.numClasses : 1;
    if (scores < 1 || interceptVector.size !== scores || coefficientMatrix.numRows !== scores) {
      throw new RangeError(`its coefficients and intercepts do not fit ${classes.numClasses} classes`);
    }
    const intercepts = asDense(interceptVector);
    return new LogisticRegressionModel(coefficientMatrix, intercepts, classes).withSavedLabels(saved);
  }
}
