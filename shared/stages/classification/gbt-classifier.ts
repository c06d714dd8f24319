import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { quote } from "../../base/wording.ts";
import { rowWeights, vectorsOfSize } from "../../frame/checked.ts";
import { type ClassScores, labelIndices, readClasses } from "../../frame/classes.ts";
import { allocateSlots, type VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { lossByRound } from "../../numeric/spark/trees/boosting.ts";
import { seed } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { type AdditiveScores, binaryScore } from "../../pipeline/additive-scores.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { DecisionTreeRegressionModel } from "../regression/decision-tree-regressor.ts";
import { boostingParams } from "../tree/params.ts";
import { readEnsemble } from "../tree/saved-trees.ts";
import { sumOfTrees } from "../tree/score-forms.ts";
import { fitBoosted, requireIndicator, stopsAlike, trainingSet } from "../tree/training.ts";
import { withManyTrees } from "../tree/tree-model.ts";
import { sparkTreeBytes } from "../working-memory.ts";
import { ClassificationModel, Classifier, probabilisticParams } from "./classifier.ts";

const params = {
  ...probabilisticParams,
  ...boostingParams,
  lossType: param.choice("The loss to lower.", ["logistic"], { default: "logistic" }),
  seed: seed(-1287390502),
};

/** The classes 0 and 1 as -1 and 1. */
function signsOf(classes: Float64Array, labelCol: string): Float64Array {
  if (classes.every((index) => index === 0 || index === 1)) return classes.map((index) => 2 * index - 1);
  throw new InputError(
    `the label column ${quote(labelCol)} has more than two classes, and boosting takes two. Wrap it in a OneVsRest, or use a RandomForestClassifier.`,
  );
}

export class GBTClassifier extends declareStage(Classifier, {
  type: "GBTClassifier",
  spark: "org.apache.spark.ml.classification.GBTClassifier",
  workingBytes: sparkTreeBytes,
  summary: "Tells two classes apart by a sum of trees, each of which corrects those before it.",
  params,
}) {
  protected override outputSchema(input: Schema): Schema {
    return super.outputSchema(requireIndicator(input, this.settings)).add(this.settings.leafCol, "vector");
  }

  train(data: DataFrame, context: FitContext): GBTClassificationModel {
    const { settings } = this;
    const { indices, labels } = readClasses(data, settings.labelCol);
    const rows = trainingSet(data, settings, signsOf(indices.values, settings.labelCol));
    return new GBTClassificationModel(fitBoosted(data, rows, settings, context)).withLabels(labels?.slice(0, 2));
  }

  override canFitFrom(): boolean {
    return stopsAlike(this.settings);
  }

  protected override narrow(wider: GBTClassificationModel): GBTClassificationModel {
    const { ensemble, classLabels } = wider;
    return new GBTClassificationModel(ensemble.cut(this.settings.maxIter)).withLabels(classLabels);
  }
}

export class GBTClassificationModel extends withManyTrees(
  "boosted",
  DecisionTreeRegressionModel,
  declareStage(ClassificationModel, {
    type: "GBTClassificationModel",
    spark: "org.apache.spark.ml.classification.GBTClassificationModel",
    summary: "A fitted GBTClassifier.",
    params,
  }),
) {
  readonly numClasses = 2;

  get numTrees(): number {
    return this.ensemble.trees.length;
  }

  getNumTrees(): number {
    return this.numTrees;
  }

  rawScores(features: VectorColumn): ClassScores {
    const [margins] = this.ensemble.sums(features);
    return [margins.map((margin) => -margin), margins];
  }

  protected override probabilities([, margins]: ClassScores): ClassScores {
    const [negative, positive] = allocateSlots(margins.length, 2);
    for (let row = 0; row < margins.length; row++) {
      negative[row] = 1 / (1 + Math.exp(2 * margins[row]));
      positive[row] = 1 - negative[row];
    }
    return [negative, positive];
  }

  /** The mean loss on these rows after each tree. */
  evaluateEachIteration(data: DataFrame): number[] {
    const { featuresCol, labelCol, weightCol } = this.settings;
    const labels = signsOf(labelIndices(data, labelCol, this.classLabels), labelCol);
    const features = vectorsOfSize(data, featuresCol, this.numFeatures);
    return lossByRound(this.ensemble, { features, labels, weights: rowWeights(data, weightCol) }, "logistic");
  }

  override additiveScores(): AdditiveScores {
    // The trees add up to half the log odds.
    return binaryScore("logOdds", () => sumOfTrees(this.ensemble, 2));
  }

  override write(): SavedForm {
    return { ...super.write(), extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<GBTClassificationModel> {
    return new GBTClassificationModel(await readEnsemble(saved, "prediction")).withSavedLabels(saved);
  }
}
