import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { slotStatistics } from "../../../numeric/statistics/slot-statistics.ts";
import { featuresCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import type { SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { Estimator } from "../../../pipeline/stage.ts";
import { readSelection, SelectorModel, selectorSchema } from "./selector-model.ts";

const params = {
  featuresCol,
  outputCol,
  varianceThreshold: param.number("A slot is kept if its sample variance is above this.", {
    default: 0,
    min: 0,
    simpler: "higher",
  }),
};

export class VarianceThresholdSelector extends declareStage(Estimator, {
  type: "VarianceThresholdSelector",
  spark: "org.apache.spark.ml.feature.VarianceThresholdSelector",
  summary: "Drops the slots that vary little or not at all.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return selectorSchema(input, this.settings);
  }

  train(data: DataFrame): VarianceThresholdSelectorModel {
    const { featuresCol, varianceThreshold } = this.settings;
    const { variance } = slotStatistics(data.vectors(featuresCol));
    return new VarianceThresholdSelectorModel(
      [...variance.keys()].filter((slot) => variance[slot] > varianceThreshold),
    );
  }
}

export class VarianceThresholdSelectorModel extends declareStage(SelectorModel, {
  type: "VarianceThresholdSelectorModel",
  spark: "org.apache.spark.ml.feature.VarianceThresholdSelectorModel",
  summary: "A fitted VarianceThresholdSelector.",
  params,
}) {
  constructor(readonly selectedFeatures: readonly number[]) {
    super();
  }

  static async read(saved: SavedStage): Promise<VarianceThresholdSelectorModel> {
    return new VarianceThresholdSelectorModel(await readSelection(saved));
  }
}
