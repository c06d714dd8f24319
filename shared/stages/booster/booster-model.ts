// The fitted boosters. They import nothing of training.

import { sumOf } from "../../base/arrays.ts";
import type { JsonObject } from "../../base/json.ts";
import type { ClassScores } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import { SparseVector } from "../../frame/vector.ts";
import { BoostedTrees } from "../../numeric/learners/booster/boosted-trees.ts";
import { boosterView } from "../../numeric/learners/booster/tree-view.ts";
import { softmax } from "../../numeric/statistics/softmax.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { type AdditiveScores, binaryScore, type ScoreForm, softmaxScores } from "../../pipeline/additive-scores.ts";
import { declareStage } from "../../pipeline/declare.ts";
import type { Model } from "../../pipeline/stage.ts";
import { ClassificationModel } from "../classification/classifier.ts";
import type { Extended, ModelClass } from "../extended-model.ts";
import { RegressionModel } from "../regression/regressor.ts";
import { boostedClassifierParams, boostedRegressorParams } from "./params.ts";
import { decodeTrees, encodeTrees } from "./saved-booster.ts";

const TREES_FILE = "trees.bin";

export interface FittedBooster {
  readonly booster: BoostedTrees;
  /** Each slot's name, if the features' metadata had names. An unnamed slot has "". */
  readonly featureNames?: readonly string[];
  readonly validationLosses?: readonly number[];
}

function importancesOf(booster: BoostedTrees): SparseVector {
  const { slots, places } = booster.usedFeatures();
  const gains = new Float64Array(slots.length);
  for (const [split, gain] of booster.trees.gains.entries()) gains[places[split]] += gain;
  const total = sumOf(gains) || 1;
  return new SparseVector(
    booster.numFeatures,
    slots.slice(),
    gains.map((gain) => gain / total),
  );
}

function writeBooster({ booster, featureNames }: FittedBooster, extra: JsonObject): SavedForm {
  return {
    metadata: { numFeatures: booster.numFeatures, numTrees: booster.numTrees },
    files: { [TREES_FILE]: encodeTrees(booster.trees) },
    extra: { ...booster.scaling, featureNames, ...extra },
  };
}

async function readBooster(saved: SavedStage): Promise<FittedBooster> {
  const numFeatures = saved.value(saved.metadata.numFeatures, "integer", "numFeatures");
  const { featureNames, ...scaling } = saved.value(
    saved.extra,
    {
      struct: {
        initialScores: { array: "double" },
        offset: "double",
        scale: "double",
        featureNames: { nullable: { array: "string" } },
      },
    },
    "extra",
  );
  const booster = new BoostedTrees(decodeTrees(await saved.file(TREES_FILE), numFeatures), scaling, numFeatures);
  if (!Number.isInteger(booster.numIterations)) throw new Error("its outputs do not have as many trees each");
  return { booster, featureNames: featureNames ?? undefined };
}

/** What both models offer. */
export interface HoldsBooster {
  /** @internal */
  readonly booster: BoostedTrees;
  readonly numFeatures: number;
  /** After early stopping, the trees up to the best iteration. */
  readonly numTrees: number;
  readonly featureNames: readonly string[] | undefined;
  /** The loss of the rows that it stopped on, after each iteration that was run. A loaded model has none. */
  readonly validationLosses: readonly number[];
  /** Each feature's share of what the splits gained. */
  readonly featureImportances: SparseVector;
}

function holdingBooster<Base extends ModelClass>(base: Base): Extended<Base, FittedBooster, HoldsBooster> {
  abstract class WithBooster extends (base as unknown as typeof Model) implements HoldsBooster {
    readonly booster: BoostedTrees;
    readonly numFeatures: number;
    readonly numTrees: number;
    readonly featureNames: readonly string[] | undefined;
    readonly validationLosses: readonly number[];

    constructor({ booster, featureNames, validationLosses = [] }: FittedBooster) {
      super();
      this.booster = booster;
      this.numFeatures = booster.numFeatures;
      this.numTrees = booster.numTrees;
      this.featureNames = featureNames;
      this.validationLosses = validationLosses;
    }

    get featureImportances(): SparseVector {
      return importancesOf(this.booster);
    }
  }
  return WithBooster as unknown as Extended<Base, FittedBooster, HoldsBooster>;
}

const outputForm = (booster: BoostedTrees, output: number): ScoreForm => ({
  kind: "trees",
  trees: boosterView(booster, output),
  numFeatures: booster.numFeatures,
  offset: booster.baseScores[output],
});

const sigmoid = (score: number) => 1 / (1 + Math.exp(-score));

export class BoostedTreesClassificationModel extends holdingBooster(
  declareStage(ClassificationModel, {
    type: "BoostedTreesClassificationModel",
    summary: "A fitted BoostedTreesClassifier.",
    params: boostedClassifierParams,
  }),
) {
  constructor(
    fitted: FittedBooster,
    readonly numClasses: number,
  ) {
    super(fitted);
  }

  /** @internal */
  get lightGbmObjective(): string {
    const { numOutputs } = this.booster;
    return numOutputs > 1 ? `multiclass num_class:${numOutputs}` : "binary sigmoid:1";
  }

  /** With two classes, these are minus and plus the log odds of the second. */
  rawScores(features: VectorColumn): ClassScores {
    const scores = this.booster.scores(features);
    if (scores.length > 1) return scores;
    return [scores[0].map((score) => -score), scores[0]].slice(0, this.numClasses);
  }

  protected override probabilities(raw: ClassScores): ClassScores {
    return this.numClasses === this.booster.numOutputs ? softmax(raw) : raw.map((scores) => scores.map(sigmoid));
  }

  override additiveScores(): AdditiveScores {
    const { booster } = this;
    return booster.numOutputs === 1
      ? binaryScore("logOdds", () => outputForm(booster, 0))
      : softmaxScores(booster.numOutputs, (output) => outputForm(booster, output));
  }

  override write(): SavedForm {
    return writeBooster(this, { numClasses: this.numClasses, ...this.savedLabels() });
  }

  static async read(saved: SavedStage): Promise<BoostedTreesClassificationModel> {
    const numClasses = saved.value(saved.extra.numClasses, "integer", "numClasses");
    return new BoostedTreesClassificationModel(await readBooster(saved), numClasses).withSavedLabels(saved);
  }
}

export class BoostedTreesRegressionModel extends holdingBooster(
  declareStage(RegressionModel, {
    type: "BoostedTreesRegressionModel",
    summary: "A fitted BoostedTreesRegressor.",
    params: boostedRegressorParams,
  }),
) {
  /** With the link "log", the trees add up to the logarithm of the prediction. */
  constructor(
    fitted: FittedBooster,
    readonly link: "identity" | "log",
  ) {
    super(fitted);
  }

  /** @internal */
  get lightGbmObjective(): string {
    return this.settings.objective;
  }

  predictions(features: VectorColumn): Float64Array {
    const [scores] = this.booster.scores(features);
    return this.link === "log" ? scores.map(Math.exp) : scores;
  }

  override additiveScores(): AdditiveScores {
    const formOf = () => outputForm(this.booster, 0);
    return this.link === "log"
      ? { scale: "link", formOf, answerOf: ([score]) => Math.exp(score) }
      : { scale: "prediction", formOf };
  }

  override write(): SavedForm {
    return writeBooster(this, { link: this.link });
  }

  static async read(saved: SavedStage): Promise<BoostedTreesRegressionModel> {
    return new BoostedTreesRegressionModel(await readBooster(saved), saved.extra.link === "log" ? "log" : "identity");
  }
}

/**
 * The booster after its first `numIterations`, for a candidate that shares a longer fit. One that stopped early is
 * shared only where it needs no cut.
 */
export const cutTo = (
  { booster, featureNames, validationLosses }: FittedBooster,
  numIterations: number,
): FittedBooster => ({
  booster: numIterations < booster.numIterations ? booster.cut(numIterations) : booster,
  featureNames,
  validationLosses,
});
