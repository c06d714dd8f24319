import type { FitContext } from "../../base/fit-context.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { FittedNetwork } from "../../numeric/learners/neural-network/layers.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { EPOCH_STOPPING } from "../network/epochs.ts";
import { fitNetwork, networkParams, readNetwork, savedNetwork } from "../network/neural-network.ts";
import {
  fitOnScaledLabel,
  type LabelOutput,
  logLabel,
  predictionsFrom,
  readLabelOutput,
} from "../network/scaled-label.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = { ...regressorParams, ...networkParams, logLabel };

export class NeuralNetworkRegressor extends declareStage(Regressor, {
  type: "NeuralNetworkRegressor",
  summary: "Predicts a number by a small network, trained with Adam on batches of rows. Put a SoftScaler first.",
  earlyStopping: EPOCH_STOPPING,
  params,
}) {
  train(data: DataFrame, context: FitContext): NeuralNetworkRegressionModel {
    const { settings } = this;
    return new NeuralNetworkRegressionModel(
      ...fitOnScaledLabel(data, settings, (labelsOf) => fitNetwork(data, labelsOf, 0, settings, context)),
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
    private readonly output: LabelOutput,
  ) {
    super();
    this.numFeatures = network.sizes[0];
  }

  predictions(features: VectorColumn): Float64Array {
    return predictionsFrom(this.network.scores(features)[0], this.output);
  }

  override write(): SavedForm {
    return { ...savedNetwork(this.network), extra: this.output };
  }

  static async read(saved: SavedStage): Promise<NeuralNetworkRegressionModel> {
    return new NeuralNetworkRegressionModel(await readNetwork(saved), readLabelOutput(saved));
  }
}
