import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { quote } from "../../base/wording.ts";
import { finiteNumbers } from "../../frame/checked.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { FittedNetwork } from "../../numeric/learners/neural-network/layers.ts";
import { labelScaleOf, standardized } from "../../numeric/statistics/label-scale.ts";
import { param } from "../../params/spec.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import type { SparkRow } from "../../persistence/spark-types.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { EPOCH_STOPPING, fitNetwork, networkParams, readNetwork, savedNetwork } from "../neural-network.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = {
  ...regressorParams,
  ...networkParams,
  logLabel: param.boolean(
    "Fit the logarithm of the label, which must be above 0. Predictions are scaled so that their mean is the labels'.",
    { default: false },
  ),
};

/** A score is held to `ceiling` at most. The prediction is `centre + unit × score`, or the exponential of that. */
const OUTPUT = { centre: "double", unit: "double", exponential: "boolean", ceiling: "double" } as const;

export class NeuralNetworkRegressor extends declareStage(Regressor, {
  type: "NeuralNetworkRegressor",
  summary: "Predicts a number by a small network, trained with Adam on batches of rows. Put a SoftScaler first.",
  earlyStopping: EPOCH_STOPPING,
  params,
}) {
  train(data: DataFrame, context: FitContext): NeuralNetworkRegressionModel {
    const { settings } = this;
    const targets = this.targetsOf(data);
    const scale = labelScaleOf(targets);
    const network = fitNetwork(data, (rows) => standardized(this.targetsOf(rows), scale), 0, settings, context);
    if (!settings.logLabel)
      return new NeuralNetworkRegressionModel(network, { ...scale, exponential: false, ceiling: Number.MAX_VALUE });
    // The exponential would turn a small overshoot on an unusual row into a huge one.
    const ceiling = standardized(targets, scale).reduce((most, target) => Math.max(most, target));
    const output = { ...scale, exponential: true, ceiling };
    const fitted = new NeuralNetworkRegressionModel(network, output).predictions(data.vectors(settings.featuresCol));
    const shift = Math.log(sumOf(data.numbers(settings.labelCol).values) / sumOf(fitted));
    return new NeuralNetworkRegressionModel(network, { ...output, centre: scale.centre + shift });
  }

  private targetsOf(data: DataFrame): Float64Array {
    const { labelCol, logLabel } = this.settings;
    const labels = finiteNumbers(data, labelCol).values;
    const odd = logLabel ? labels.find((label) => label <= 0) : undefined;
    if (odd === undefined) return logLabel ? labels.map(Math.log) : labels;
    throw new InputError(
      `the label column ${quote(labelCol)} holds ${odd}, which has no logarithm. Set logLabel to false.`,
    );
  }
}

export class NeuralNetworkRegressionModel extends declareStage(RegressionModel, {
  type: "NeuralNetworkRegressionModel",
  summary: "A fitted NeuralNetworkRegressor.",
  params,
}) {
  readonly numFeatures: number;

  constructor(
    private readonly network: FittedNetwork,
    private readonly output: SparkRow<typeof OUTPUT>,
  ) {
    super();
    this.numFeatures = network.sizes[0];
  }

  predictions(features: VectorColumn): Float64Array {
    const { centre, unit, exponential, ceiling } = this.output;
    const values = this.network.scores(features)[0].map((score) => centre + unit * Math.min(score, ceiling));
    return exponential ? values.map(Math.exp) : values;
  }

  override write(): SavedForm {
    return { ...savedNetwork(this.network), extra: this.output };
  }

  static async read(saved: SavedStage): Promise<NeuralNetworkRegressionModel> {
    const output = saved.value(saved.extra, { struct: OUTPUT }, "extra");
    return new NeuralNetworkRegressionModel(await readNetwork(saved), output);
  }
}
