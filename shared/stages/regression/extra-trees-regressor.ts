import type { FitContext } from "../../base/fit-context.ts";
import { finiteNumbers } from "../../frame/checked.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { ExtraForest } from "../../numeric/learners/extra-trees/forest.ts";
import { type LabelScale, labelScaleOf, standardized } from "../../numeric/statistics/label-scale.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import type { AdditiveScores } from "../../pipeline/additive-scores.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { extraTreesParams, fitExtraTrees, forestForm, readForest, savedForest } from "../extra-trees.ts";
import { denseWithinLimit } from "../feature/size-limits.ts";
import { extraTreesBytes } from "../working-memory.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = { ...regressorParams, ...extraTreesParams };

export class ExtraTreesRegressor extends declareStage(Regressor, {
  type: "ExtraTreesRegressor",
  workingBytes: extraTreesBytes,
  summary: "Predicts a number by the mean of deep trees whose thresholds are drawn at random.",
  params,
}) {
  train(data: DataFrame, context: FitContext): ExtraTreesRegressionModel {
    const labels = finiteNumbers(data, this.settings.labelCol).values;
    const scale = labelScaleOf(labels);
    return new ExtraTreesRegressionModel(
      fitExtraTrees(data, standardized(labels, scale), 0, this.settings, context),
      scale,
    );
  }
}

export class ExtraTreesRegressionModel extends declareStage(RegressionModel, {
  type: "ExtraTreesRegressionModel",
  summary: "A fitted ExtraTreesRegressor.",
  params,
}) {
  readonly numFeatures: number;

  constructor(
    /** @internal */
    readonly forest: ExtraForest,
    private readonly scale: LabelScale,
  ) {
    super();
    this.numFeatures = forest.numFeatures;
  }

  /** @internal The prediction is `centre` plus `unit` × the sum of the leaves. */
  get leafScale(): LabelScale {
    return { centre: this.scale.centre, unit: this.scale.unit / this.forest.numTrees };
  }

  predictions(features: VectorColumn): Float64Array {
    const { forest, scale } = this;
    return forest.sums(denseWithinLimit(features))[0].map((sum) => scale.centre + scale.unit * (sum / forest.numTrees));
  }

  override additiveScores(): AdditiveScores {
    return { scale: "prediction", formOf: () => forestForm(this.forest, this.leafScale) };
  }

  override write(): SavedForm {
    return { ...savedForest(this.forest), extra: { ...this.scale } };
  }

  static async read(saved: SavedStage): Promise<ExtraTreesRegressionModel> {
    const scale = saved.value(saved.extra, { struct: { centre: "double", unit: "double" } }, "extra");
    return new ExtraTreesRegressionModel(await readForest(saved), scale);
  }
}
