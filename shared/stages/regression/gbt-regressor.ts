import type { FitContext } from "../../base/fit-context.ts";
import { finiteNumbers, rowWeights, vectorsOfSize } from "../../frame/checked.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { lossByRound } from "../../numeric/spark/trees/boosting.ts";
import { seed } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import type { SavedStage } from "../../persistence/saved-form.ts";
import type { AdditiveScores } from "../../pipeline/additive-scores.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { boostingParams } from "../tree/params.ts";
import { readEnsemble } from "../tree/saved-trees.ts";
import { sumOfTrees } from "../tree/score-forms.ts";
import { fitBoosted, regressionSet, requireIndicator, stopsAlike } from "../tree/training.ts";
import { withManyTrees } from "../tree/tree-model.ts";
import { sparkTreeBytes } from "../working-memory.ts";
import { DecisionTreeRegressionModel } from "./decision-tree-regressor.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = {
  ...regressorParams,
  ...boostingParams,
  lossType: param.choice("The loss to lower.", ["squared", "absolute"], { default: "squared" }),
  seed: seed(-131597770),
};

export class GBTRegressor extends declareStage(Regressor, {
  type: "GBTRegressor",
  spark: "org.apache.spark.ml.regression.GBTRegressor",
  workingBytes: sparkTreeBytes,
  summary: "Predicts a number by a sum of trees, each of which corrects those before it.",
  params,
}) {
  protected override outputSchema(input: Schema): Schema {
    return super.outputSchema(requireIndicator(input, this.settings)).add(this.settings.leafCol, "vector");
  }

  train(data: DataFrame, context: FitContext): GBTRegressionModel {
    return new GBTRegressionModel(fitBoosted(data, regressionSet(data, this.settings), this.settings, context));
  }

  override canFitFrom(): boolean {
    return stopsAlike(this.settings);
  }

  protected override narrow(wider: GBTRegressionModel): GBTRegressionModel {
    return new GBTRegressionModel(wider.ensemble.cut(this.settings.maxIter));
  }
}

export class GBTRegressionModel extends withManyTrees(
  "boosted",
  DecisionTreeRegressionModel,
  declareStage(RegressionModel, {
    type: "GBTRegressionModel",
    spark: "org.apache.spark.ml.regression.GBTRegressionModel",
    summary: "A fitted GBTRegressor.",
    params,
  }),
) {
  get numTrees(): number {
    return this.ensemble.trees.length;
  }

  getNumTrees(): number {
    return this.numTrees;
  }

  predictions(features: VectorColumn): Float64Array {
    return this.ensemble.sums(features)[0];
  }

  /** The mean loss on these rows after each tree. */
  evaluateEachIteration(data: DataFrame, loss: "squared" | "absolute" = this.settings.lossType): number[] {
    const { featuresCol, labelCol, weightCol } = this.settings;
    const labels = finiteNumbers(data, labelCol).values;
    const features = vectorsOfSize(data, featuresCol, this.numFeatures);
    return lossByRound(
      this.ensemble,
      { features, labels, weights: rowWeights(data, weightCol) },
      this.lossType.check(loss),
    );
  }

  override additiveScores(): AdditiveScores {
    return { scale: "prediction", formOf: () => sumOfTrees(this.ensemble) };
  }

  static async read(saved: SavedStage): Promise<GBTRegressionModel> {
    return new GBTRegressionModel(await readEnsemble(saved, "prediction"));
  }
}
