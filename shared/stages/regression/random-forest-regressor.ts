import type { FitContext } from "../../base/fit-context.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { seed } from "../../params/common.ts";
import type { SavedStage } from "../../persistence/saved-form.ts";
import type { AdditiveScores } from "../../pipeline/additive-scores.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { forestParams, varianceImpurity } from "../tree/params.ts";
import { readEnsemble } from "../tree/saved-trees.ts";
import { meanOfTrees } from "../tree/score-forms.ts";
import { drawsAlike, fitForest, regressionSet } from "../tree/training.ts";
import { withManyTrees } from "../tree/tree-model.ts";
import { sparkTreeBytes } from "../working-memory.ts";
import { DecisionTreeRegressionModel } from "./decision-tree-regressor.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = { ...regressorParams, ...forestParams, impurity: varianceImpurity, seed: seed(235498149) };

export class RandomForestRegressor extends declareStage(Regressor, {
  type: "RandomForestRegressor",
  spark: "org.apache.spark.ml.regression.RandomForestRegressor",
  workingBytes: sparkTreeBytes,
  summary: "Predicts a number by the mean of many trees, each grown on random rows and features.",
  params,
}) {
  protected override outputSchema(input: Schema): Schema {
    return super.outputSchema(input).add(this.settings.leafCol, "vector");
  }

  train(data: DataFrame, context: FitContext): RandomForestRegressionModel {
    return new RandomForestRegressionModel(
      fitForest(regressionSet(data, this.settings), this.settings, "prediction", context),
    );
  }

  override canFitFrom(wider: RandomForestRegressor): boolean {
    return drawsAlike(this.settings, wider.settings);
  }

  protected override narrow(wider: RandomForestRegressionModel): RandomForestRegressionModel {
    return new RandomForestRegressionModel(wider.ensemble.cut(this.settings.numTrees, this.settings.maxDepth));
  }
}

export class RandomForestRegressionModel extends withManyTrees(
  "forest",
  DecisionTreeRegressionModel,
  declareStage(RegressionModel, {
    type: "RandomForestRegressionModel",
    spark: "org.apache.spark.ml.regression.RandomForestRegressionModel",
    summary: "A fitted RandomForestRegressor.",
    params,
  }),
) {
  predictions(features: VectorColumn): Float64Array {
    const numTrees = this.ensemble.trees.length;
    return this.ensemble.sums(features)[0].map((sum) => sum / numTrees);
  }

  override additiveScores(): AdditiveScores {
    return { scale: "prediction", formOf: () => meanOfTrees(this.ensemble) };
  }

  static async read(saved: SavedStage): Promise<RandomForestRegressionModel> {
    return new RandomForestRegressionModel(await readEnsemble(saved, "prediction"));
  }
}
