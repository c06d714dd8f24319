import type { FitContext } from "../../base/fit-context.ts";
import { type ClassScores, labelIndices, readClasses } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { FittedTabularNetwork } from "../../numeric/learners/tabular-network/fitted-network.ts";
import { softmax } from "../../numeric/statistics/softmax.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { EPOCH_STOPPING } from "../network/epochs.ts";
import {
  fitTabularNetwork,
  readTabularNetwork,
  savedTabularNetwork,
  tabularNetworkParams,
} from "../network/tabular-network.ts";
import { tabularNetworkBytes } from "../working-memory.ts";
import { ClassificationModel, Classifier, probabilisticParams } from "./classifier.ts";

const params = { ...probabilisticParams, ...tabularNetworkParams };

export class TabularNetworkClassifier extends declareStage(Classifier, {
  type: "TabularNetworkClassifier",
  summary:
    "Classifies by a network with learnt embeddings of numbers and categories. It takes a TableEncoder's vector as it is.",
  earlyStopping: EPOCH_STOPPING,
  workingBytes: tabularNetworkBytes,
  params,
}) {
  train(data: DataFrame, context: FitContext): TabularNetworkClassificationModel {
    const { labelCol } = this.settings;
    const { numClasses, labels } = readClasses(data, labelCol);
    const labelsOf = (rows: DataFrame) => labelIndices(rows, labelCol, labels);
    const network = fitTabularNetwork(data, labelsOf, numClasses, this.settings, context);
    return new TabularNetworkClassificationModel(network, numClasses).withLabels(labels);
  }
}

export class TabularNetworkClassificationModel extends declareStage(ClassificationModel, {
  type: "TabularNetworkClassificationModel",
  summary: "A fitted TabularNetworkClassifier.",
  params,
}) {
  readonly numFeatures: number;

  constructor(
    private readonly network: FittedTabularNetwork,
    readonly numClasses: number,
  ) {
    super();
    this.numFeatures = network.architecture.encodings.length;
  }

  /** Two classes have one score, the log odds of the second, and each gets half of it. */
  rawScores(features: VectorColumn): ClassScores {
    const scores = this.network.scores(features);
    if (this.numClasses > 2) return scores;
    return [-0.5, 0.5].slice(0, this.numClasses).map((share) => scores[0].map((logOdds) => share * logOdds));
  }

  protected override probabilities(raw: ClassScores): ClassScores {
    return softmax(raw);
  }

  protected override typicalFeatures(): Float64Array {
    return this.network.typicalFeatures;
  }

  override write(): SavedForm {
    return { ...savedTabularNetwork(this.network), extra: { numClasses: this.numClasses, ...this.savedLabels() } };
  }

  static async read(saved: SavedStage): Promise<TabularNetworkClassificationModel> {
    const numClasses = saved.value(saved.extra.numClasses, "integer", "numClasses");
    return new TabularNetworkClassificationModel(await readTabularNetwork(saved), numClasses).withSavedLabels(saved);
  }
}
