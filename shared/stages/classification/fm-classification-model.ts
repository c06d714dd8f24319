import type { ClassScores } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DenseMatrix } from "../../frame/matrix.ts";
import type { DenseVector } from "../../frame/vector.ts";
import { logisticProbabilities, opposedScores } from "../../numeric/spark/linear/scores.ts";
import { seed } from "../../params/common.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import {
  type MachineWeights,
  machineParams,
  readWeights,
  scoresOf,
  weightTables,
} from "../factorization-machine/model.ts";
import { ClassificationTrainingSummary } from "../summaries/classification.ts";
import { summaryOf, type Training } from "../summaries/training.ts";
import { ClassificationModel, probabilisticParams } from "./classifier.ts";

export const fmClassifierParams = { ...probabilisticParams, ...machineParams, seed: seed(-2050267832) };

export class FMClassificationModel extends declareStage(ClassificationModel, {
  type: "FMClassificationModel",
  spark: "org.apache.spark.ml.classification.FMClassificationModel",
  summary: "A fitted FMClassifier.",
  params: fmClassifierParams,
}) {
  readonly intercept: number;
  readonly linear: DenseVector;
  /** A row for each feature. */
  readonly factors: DenseMatrix;
  readonly numFeatures: number;
  readonly numClasses = 2;

  constructor(
    { intercept, linear, factors }: MachineWeights,
    private readonly training?: Training,
  ) {
    super();
    this.intercept = intercept;
    this.linear = linear;
    this.factors = factors;
    this.numFeatures = linear.size;
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): ClassificationTrainingSummary {
    return summaryOf(this, this.training, ClassificationTrainingSummary);
  }

  rawScores(features: VectorColumn): ClassScores {
    return opposedScores(scoresOf(this, features));
  }

  protected override probabilities(raw: ClassScores): ClassScores {
    return logisticProbabilities(raw[1]);
  }

  override write(): SavedForm {
    return { tables: weightTables(this), extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<FMClassificationModel> {
    return new FMClassificationModel(await readWeights(saved)).withSavedLabels(saved);
  }
}
