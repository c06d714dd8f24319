import { InputError } from "../../../base/errors.ts";
import { LABEL_TYPES } from "../../../frame/classes.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../../frame/schema.ts";
import { anovaTest, chiSquaredTest, correlationTest } from "../../../numeric/statistics/univariate-tests.ts";
import { featuresCol, labelCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import type { SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { Estimator } from "../../../pipeline/stage.ts";
import { DEFAULT_THRESHOLDS, relatedSlots, SELECTION_MODES } from "./rank-slots.ts";
import { readSelection, SelectorModel, selectorSchema } from "./selector-model.ts";

const KINDS = ["categorical", "continuous"] as const;

const params = {
  featuresCol,
  labelCol,
  outputCol,
  featureType: param.choice("Categorical features get a chi-squared test, continuous ones an F-test.", KINDS, {
    required: true,
  }),
  labelType: param.choice("The kind of label. A continuous one needs continuous features.", KINDS, { required: true }),
  selectionMode: param.choice(
    "What the threshold bounds: the number of slots, their share, or the false positive, false discovery or family-wise error rate.",
    SELECTION_MODES,
    { default: "numTopFeatures" },
  ),
  selectionThreshold: param.number(
    "The bound. Without it, 50 for numTopFeatures, 0.1 for percentile, and otherwise 0.05.",
    { min: 0 },
  ),
};

export class UnivariateFeatureSelector extends declareStage(Estimator, {
  type: "UnivariateFeatureSelector",
  spark: "org.apache.spark.ml.feature.UnivariateFeatureSelector",
  summary: "Keeps the slots that a statistical test finds most related to the label.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    const { labelCol, featureType, labelType, selectionMode: mode, selectionThreshold: threshold } = this.settings;
    if (featureType === "categorical" && labelType === "continuous") {
      throw new InputError(
        'there is no test for categorical features and a continuous label. Set featureType to "continuous".',
      );
    }
    const isCount = mode === "numTopFeatures";
    if (threshold !== undefined && (isCount ? !Number.isInteger(threshold) || threshold < 1 : threshold > 1)) {
      const allowed = isCount ? "a whole number that is at least 1" : "from 0 to 1";
      throw new InputError(`with selectionMode ${mode}, selectionThreshold must be ${allowed}, not ${threshold}.`);
    }
    input.require(labelCol, labelType === "categorical" ? LABEL_TYPES : NUMERIC);
    return selectorSchema(input, this.settings);
  }

  train(data: DataFrame): UnivariateFeatureSelectorModel {
    const { featureType, labelType, selectionMode, selectionThreshold } = this.settings;
    const test =
      featureType === "categorical" ? chiSquaredTest : labelType === "categorical" ? anovaTest : correlationTest;
    const threshold = selectionThreshold ?? DEFAULT_THRESHOLDS[selectionMode];
    return new UnivariateFeatureSelectorModel(relatedSlots(data, this.settings, test, selectionMode, threshold));
  }
}

export class UnivariateFeatureSelectorModel extends declareStage(SelectorModel, {
  type: "UnivariateFeatureSelectorModel",
  spark: "org.apache.spark.ml.feature.UnivariateFeatureSelectorModel",
  summary: "A fitted UnivariateFeatureSelector.",
  params,
}) {
  /** `selectedFeatures` has the most related slot first. */
  constructor(readonly selectedFeatures: readonly number[]) {
    super();
  }

  static async read(saved: SavedStage): Promise<UnivariateFeatureSelectorModel> {
    return new UnivariateFeatureSelectorModel(await readSelection(saved));
  }
}
