import type { FitContext } from "../../base/fit-context.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { FittedTabularNetwork } from "../../numeric/learners/tabular-network/fitted-network.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { EPOCH_STOPPING } from "../network/epochs.ts";
import {
  fitOnScaledLabel,
  type LabelOutput,
  logLabel,
  predictionsFrom,
  readLabelOutput,
} from "../network/scaled-label.ts";
import {
  fitTabularNetwork,
  readTabularNetwork,
  savedTabularNetwork,
  tabularNetworkParams,
  withoutWeightlessRows,
} from "../network/tabular-network.ts";
import { tabularNetworkBytes } from "../working-memory.ts";
import { RegressionModel, Regressor, regressorParams } from "./regressor.ts";

const params = { ...regressorParams, ...tabularNetworkParams, logLabel };

export class TabularNetworkRegressor extends declareStage(Regressor, {
  type: "TabularNetworkRegressor",
  summary:
    "Predicts a number by a network with learnt embeddings of numbers and categories. It takes a TableEncoder's vector as it is.",
  earlyStopping: EPOCH_STOPPING,
  workingBytes: tabularNetworkBytes,
  params,
}) {
  train(given: DataFrame, context: FitContext): TabularNetworkRegressionModel {
    const { settings } = this;
    const data = withoutWeightlessRows(given, settings.weightCol);
    return new TabularNetworkRegressionModel(
      ...fitOnScaledLabel(data, settings, (labelsOf) => fitTabularNetwork(data, labelsOf, 0, settings, context)),
    );
  }
}

export class TabularNetworkRegressionModel extends declareStage(RegressionModel, {
  type: "TabularNetworkRegressionModel",
  summary: "A fitted TabularNetworkRegressor.",
  params,
}) {
  readonly numFeatures: number;

  constructor(
    private readonly network: FittedTabularNetwork,
    private readonly output: LabelOutput,
  ) {
    super();
    this.numFeatures = network.architecture.encodings.length;
  }

  predictions(features: VectorColumn): Float64Array {
    return predictionsFrom(this.network.scores(features)[0], this.output);
  }

  protected override typicalFeatures(): Float64Array {
    return this.network.typicalFeatures;
  }

  override write(): SavedForm {
    return { ...savedTabularNetwork(this.network), extra: this.output };
  }

  static async read(saved: SavedStage): Promise<TabularNetworkRegressionModel> {
    return new TabularNetworkRegressionModel(await readTabularNetwork(saved), readLabelOutput(saved));
  }
}
