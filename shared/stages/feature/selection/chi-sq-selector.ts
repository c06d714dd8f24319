import { LABEL_TYPES } from "../../../frame/classes.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { chiSquaredTest } from "../../../numeric/statistics/univariate-tests.ts";
import { featuresCol, labelCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import type { SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { Estimator } from "../../../pipeline/stage.ts";
import { DEFAULT_THRESHOLDS, relatedSlots, SELECTION_MODES, type SelectionMode } from "./rank-slots.ts";
import { readSelection, SelectorModel, selectorSchema } from "./selector-model.ts";

const share = (mode: SelectionMode, what: string) =>
  param.number(`For the selectorType ${mode}: ${what}.`, {
    default: DEFAULT_THRESHOLDS[mode],
    min: 0,
    max: 1,
    simpler: "lower",
  });

const params = {
  featuresCol,
  labelCol,
  outputCol,
  selectorType: param.choice("Which of the five bounds decides.", SELECTION_MODES, { default: "numTopFeatures" }),
  numTopFeatures: param.integer("For the selectorType numTopFeatures: how many slots to keep.", {
    default: DEFAULT_THRESHOLDS.numTopFeatures,
    min: 1,
    simpler: "lower",
  }),
  percentile: share("percentile", "the share of the slots to keep"),
  fpr: share("fpr", "the bound on each p-value"),
  fdr: share("fdr", "the bound on the false discovery rate"),
  fwe: share("fwe", "the bound on the family-wise error rate"),
};

export class ChiSqSelector extends declareStage(Estimator, {
  type: "ChiSqSelector",
  spark: "org.apache.spark.ml.feature.ChiSqSelector",
  summary: "Keeps the categorical slots that a chi-squared test finds most related to the class.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    input.require(this.getLabelCol(), LABEL_TYPES);
    return selectorSchema(input, this.settings);
  }

  train(data: DataFrame): ChiSqSelectorModel {
    const { settings } = this;
    const slots = relatedSlots(data, settings, chiSquaredTest, settings.selectorType, settings[settings.selectorType]);
    return new ChiSqSelectorModel(slots.sort((a, b) => a - b));
  }
}

export class ChiSqSelectorModel extends declareStage(SelectorModel, {
  type: "ChiSqSelectorModel",
  spark: "org.apache.spark.ml.feature.ChiSqSelectorModel",
  summary: "A fitted ChiSqSelector.",
  params,
}) {
  /** `selectedFeatures` ascends. */
  constructor(readonly selectedFeatures: readonly number[]) {
    super();
  }

  static async read(saved: SavedStage): Promise<ChiSqSelectorModel> {
    return new ChiSqSelectorModel(await readSelection(saved));
  }
}
