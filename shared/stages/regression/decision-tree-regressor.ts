import type { FitContext } from "../../base/fit-context.ts";
import { vectorsOfSize } from "../../frame/checked.ts";
import { numberColumn, type VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { varianceByLeaf } from "../../numeric/spark/trees/tree.ts";
import { seed } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import type { SavedStage } from "../../persistence/saved-form.ts";
import type { AdditiveScores } from "../../pipeline/additive-scores.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { treeParams, varianceImpurity } from "../tree/params.ts";
import { readTree } from "../tree/saved-trees.ts";
import { meanOfTrees } from "../tree/score-forms.ts";
import { fitTree, regressionSet } from "../tree/training.ts";
import { withOneTree } from "../tree/tree-model.ts";
import { sparkTreeBytes } from "../working-memory.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = {
  ...regressorParams,
  ...treeParams,
  impurity: varianceImpurity,
  seed: seed(926680331),
  varianceCol: param.string("The column of the variance of the labels in each row's leaf.", {
    sharing: "afterFit",
    columnUse: "output",
  }),
};

export class DecisionTreeRegressor extends declareStage(Regressor, {
  type: "DecisionTreeRegressor",
  spark: "org.apache.spark.ml.regression.DecisionTreeRegressor",
  workingBytes: sparkTreeBytes,
  summary: "Predicts a number by one tree of tests on single features.",
  params,
}) {
  protected override outputSchema(input: Schema): Schema {
    const { leafCol, varianceCol = "" } = this.settings;
    return super.outputSchema(input).add(leafCol, "double").add(varianceCol, "double");
  }

  train(data: DataFrame, context: FitContext): DecisionTreeRegressionModel {
    return new DecisionTreeRegressionModel(
      fitTree(regressionSet(data, this.settings), this.settings, "prediction", context),
    );
  }

  protected override narrow(wider: DecisionTreeRegressionModel): DecisionTreeRegressionModel {
    return new DecisionTreeRegressionModel(wider.ensemble.cut(1, this.settings.maxDepth));
  }
}

export class DecisionTreeRegressionModel extends withOneTree(
  declareStage(RegressionModel, {
    type: "DecisionTreeRegressionModel",
    spark: "org.apache.spark.ml.regression.DecisionTreeRegressionModel",
    summary: "A fitted DecisionTreeRegressor.",
    params,
  }),
) {
  predictions(features: VectorColumn): Float64Array {
    return this.ensemble.sums(features)[0];
  }

  protected override outputSchema(input: Schema): Schema {
    return super.outputSchema(input).add(this.settings.varianceCol ?? "", "double");
  }

  protected override compute(data: DataFrame): DataFrame {
    const { featuresCol, varianceCol } = this.settings;
    if (!varianceCol) return super.compute(data);
    const variances = varianceByLeaf(this.ensemble.trees[0]);
    const [leaves] = this.ensemble.leaves(vectorsOfSize(data, featuresCol, this.numFeatures));
    return super.compute(data).withColumn(varianceCol, numberColumn(leaves.map((leaf) => variances[leaf])));
  }

  override additiveScores(): AdditiveScores {
    return { scale: "prediction", formOf: () => meanOfTrees(this.ensemble) };
  }

  static async read(saved: SavedStage): Promise<DecisionTreeRegressionModel> {
    return new DecisionTreeRegressionModel(await readTree(saved, "prediction"));
  }
}
