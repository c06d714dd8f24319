import type { FitContext } from "../../base/fit-context.ts";
import { type ClassScores, labelIndices, readClasses } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { FittedNetwork } from "../../numeric/learners/neural-network/layers.ts";
import { softmax } from "../../numeric/statistics/softmax.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { EPOCH_STOPPING } from "../network/epochs.ts";
import { fitNetwork, networkParams, readNetwork, savedNetwork } from "../network/neural-network.ts";
import { ClassificationModel, Classifier, probabilisticParams } from "./classifier.ts";

const params = { ...probabilisticParams, ...networkParams };

export class NeuralNetworkClassifier extends declareStage(Classifier, {
  type: "NeuralNetworkClassifier",
  summary: "Classifies by a small network, trained with Adam on batches of rows. Put a SoftScaler first.",
  earlyStopping: EPOCH_STOPPING,
  params,
}) {
  train(data: DataFrame, context: FitContext): NeuralNetworkClassificationModel {
    const { labelCol } = this.settings;
    const { numClasses, labels } = readClasses(data, labelCol);
    const network = fitNetwork(
      data,
      (rows) => labelIndices(rows, labelCol, labels),
      numClasses,
      this.settings,
      context,
    );
    return new NeuralNetworkClassificationModel(network).withLabels(labels);
  }
}

export class NeuralNetworkClassificationModel extends declareStage(ClassificationModel, {
  type: "NeuralNetworkClassificationModel",
  summary: "A fitted NeuralNetworkClassifier.",
  params,
}) {
  readonly numFeatures: number;
  readonly numClasses: number;

  constructor(private readonly network: FittedNetwork) {
    super();
    this.numFeatures = network.sizes[0];
    this.numClasses = network.sizes[network.sizes.length - 1];
  }

  rawScores(features: VectorColumn): ClassScores {
    return this.network.scores(features);
  }

  protected override probabilities(raw: ClassScores): ClassScores {
    return softmax(raw);
  }

  override write(): SavedForm {
    return { ...savedNetwork(this.network), extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<NeuralNetworkClassificationModel> {
    return new NeuralNetworkClassificationModel(await readNetwork(saved)).withSavedLabels(saved);
  }
}
