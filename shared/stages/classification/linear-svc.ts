import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { counted } from "../../base/wording.ts";
import { type ClassScores, readClasses } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { asDense, DenseVector } from "../../frame/vector.ts";
import { LinearObjective } from "../../numeric/spark/linear/linear-objective.ts";
import { hingeLoss } from "../../numeric/spark/linear/row-losses.ts";
import { classesAbove, linearScores, opposedScores } from "../../numeric/spark/linear/scores.ts";
import { trainingRows } from "../../numeric/spark/linear/training-rows.ts";
import { minimize, type Objective } from "../../numeric/spark/optimize/minimize.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { type AdditiveScores, binaryScore, linearForm } from "../../pipeline/additive-scores.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { standardizedParams } from "../linear-params.ts";
import { ClassificationTrainingSummary } from "../summaries/classification.ts";
import { summaryOf, type Training, trainingRecord } from "../summaries/training.ts";
import { ClassificationModel, Classifier, classifierParams } from "./classifier.ts";

const params = {
  ...classifierParams,
  ...standardizedParams,
  threshold: param.number("A row whose raw score is above this is predicted to be of the second class.", {
    default: 0,
    nonFinite: true,
    sharing: "afterFit",
  }),
};

const SAVED = { coefficients: "vector", intercept: "double" } as const;

export class LinearSVC extends declareStage(Classifier, {
  type: "LinearSVC",
  spark: "org.apache.spark.ml.classification.LinearSVC",
  summary: "Separates two classes by a linear support vector machine: the hinge loss with an L2 penalty.",
  params,
}) {
  train(data: DataFrame, context: FitContext): LinearSVCModel {
    const { settings } = this;
    const { fitIntercept, maxIter, tol } = settings;
    const { indices, numClasses, labels } = readClasses(data, settings.labelCol);
    if (numClasses !== 2) {
      throw new InputError(
        `the labels have ${counted(numClasses, "class", "classes")}, and this separates exactly 2. For more, put it in a OneVsRest.`,
      );
    }
    const form = { scores: 1, fitIntercept, centred: fitIntercept };
    const linear = new LinearObjective(trainingRows(data, indices, settings), form, settings);
    const objective: Objective = (x, gradient) => linear.evaluate(hingeLoss, x, gradient);
    // There is no L1 penalty, but OWL-QN's line search is the one that copes with the hinge's kinks.
    const zeros = new Float64Array(linear.size);
    const { x, objectiveHistory } = minimize({ objective, start: zeros, l1: zeros, maxIter, tol }, context);
    const { coefficients, intercepts } = linear.modelAt(x);
    const training = trainingRecord({ objectiveHistory }, data, context);
    return new LinearSVCModel(new DenseVector(coefficients.values), intercepts[0], training).withLabels(labels);
  }
}

export class LinearSVCModel extends declareStage(ClassificationModel, {
  type: "LinearSVCModel",
  spark: "org.apache.spark.ml.classification.LinearSVCModel",
  summary: "A fitted LinearSVC.",
  params,
}) {
  readonly numClasses = 2;

  constructor(
    readonly coefficients: DenseVector,
    readonly intercept: number,
    private readonly training?: Training,
  ) {
    super();
  }

  get numFeatures(): number {
    return this.coefficients.size;
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): ClassificationTrainingSummary {
    return summaryOf(this, this.training, ClassificationTrainingSummary);
  }

  rawScores(features: VectorColumn): ClassScores {
    return opposedScores(linearScores(features, this.coefficients.values, this.intercept));
  }

  protected override decide([, margins]: ClassScores): Float64Array {
    return classesAbove(margins, this.settings.threshold);
  }

  override additiveScores(): AdditiveScores {
    // A blend takes the softmax of minus and plus the margin, so its log odds are twice the margin.
    return binaryScore("score", () => linearForm(this.coefficients.values, this.intercept), 2);
  }

  override write(): SavedForm {
    const { coefficients, intercept } = this;
    return { tables: { data: table(SAVED, [{ coefficients, intercept }]) }, extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<LinearSVCModel> {
    const { coefficients, intercept } = await saved.row("data", SAVED);
    return new LinearSVCModel(asDense(coefficients), intercept).withSavedLabels(saved);
  }
}
