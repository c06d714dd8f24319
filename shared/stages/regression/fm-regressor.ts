import type { FitContext } from "../../base/fit-context.ts";
import { finiteNumbers } from "../../frame/checked.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { SQUARED_LOSS } from "../../numeric/spark/factorization-machine/fit.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { trainMachine } from "../factorization-machine/training.ts";
import { factorizationMachineBytes } from "../working-memory.ts";
import { FMRegressionModel, fmRegressorParams } from "./fm-regression-model.ts";
import { Regressor } from "./regressor.ts";

export class FMRegressor extends declareStage(Regressor, {
  type: "FMRegressor",
  spark: "org.apache.spark.ml.regression.FMRegressor",
  workingBytes: factorizationMachineBytes,
  summary: "Predicts a number by a factorization machine: a linear model that also weighs each pair of features.",
  params: fmRegressorParams,
}) {
  train(data: DataFrame, context: FitContext): FMRegressionModel {
    const { values } = finiteNumbers(data, this.getLabelCol());
    return new FMRegressionModel(trainMachine(data, values, SQUARED_LOSS, this.settings, context).weights);
  }
}
