import type { FitContext } from "../../base/fit-context.ts";
import { type ClassScores, readClasses } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { ExtraForest } from "../../numeric/learners/extra-trees/forest.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import type { AdditiveScores } from "../../pipeline/additive-scores.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { extraTreesParams, fitExtraTrees, forestForm, readForest, savedForest } from "../extra-trees.ts";
import { denseWithinLimit } from "../feature/size-limits.ts";
import { extraTreesBytes } from "../working-memory.ts";
import { ClassificationModel, Classifier, probabilisticParams } from "./classifier.ts";

const params = { ...probabilisticParams, ...extraTreesParams };

/** This much of a vote is spread over all classes, as a probability of 0 has no bound on its log loss. */
const SPARE_VOTE = 0.1;

export class ExtraTreesClassifier extends declareStage(Classifier, {
  type: "ExtraTreesClassifier",
  workingBytes: extraTreesBytes,
  summary: "Classifies by the votes of deep trees whose thresholds are drawn at random.",
  params,
}) {
  train(data: DataFrame, context: FitContext): ExtraTreesClassificationModel {
    const { indices, numClasses, labels } = readClasses(data, this.settings.labelCol);
    const forest = fitExtraTrees(data, indices.values, numClasses, this.settings, context);
    return new ExtraTreesClassificationModel(forest).withLabels(labels);
  }
}

export class ExtraTreesClassificationModel extends declareStage(ClassificationModel, {
  type: "ExtraTreesClassificationModel",
  summary: "A fitted ExtraTreesClassifier.",
  params,
}) {
  readonly numFeatures: number;
  readonly numClasses: number;

  constructor(
    /** @internal */
    readonly forest: ExtraForest,
  ) {
    super();
    ({ numFeatures: this.numFeatures, numClasses: this.numClasses } = forest);
  }

  /** @internal A class's probability is `centre` plus `unit` × the sum of its leaves' shares. */
  get leafScale(): { centre: number; unit: number } {
    const unit = 1 / (this.forest.numTrees + SPARE_VOTE);
    return { centre: (unit * SPARE_VOTE) / this.numClasses, unit };
  }

  rawScores(features: VectorColumn): ClassScores {
    return this.forest.sums(denseWithinLimit(features));
  }

  protected override probabilities(raw: ClassScores): ClassScores {
    // Shares are floats, so a row's votes add up to the number of trees only roughly.
    const totals = raw[0].map((_, row) => raw.reduce((sum, votes) => sum + votes[row], SPARE_VOTE));
    return raw.map((votes) => votes.map((vote, row) => (vote + SPARE_VOTE / raw.length) / totals[row]));
  }

  override additiveScores(): AdditiveScores {
    return { scale: "probability", formOf: (classIndex) => forestForm(this.forest, this.leafScale, classIndex) };
  }

  override write(): SavedForm {
    return { ...savedForest(this.forest), extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<ExtraTreesClassificationModel> {
    return new ExtraTreesClassificationModel(await readForest(saved)).withSavedLabels(saved);
  }
}
