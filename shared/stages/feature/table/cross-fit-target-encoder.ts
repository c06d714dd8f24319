import { vectorsOfSize } from "../../../frame/checked.ts";
import { type Attribute, denseColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { placeOfCategory } from "../../../numeric/statistics/target-means.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import type { SavedForm, SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { type RowColumns, type RowStep, vectorStep } from "../../../pipeline/row-step.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { denseWithinLimit } from "../size-limits.ts";
import {
  crossFitFolds,
  crossFitMeans,
  crossFitParams,
  meansByCategory,
  requireTarget,
  targetParams,
  targetsOf,
} from "./cross-fit.ts";

const params = {
  inputCol,
  outputCol,
  ...targetParams,
  minCategories: param.integer("A slot with fewer categories than this stays as it is.", { default: 3, min: 1 }),
  ...crossFitParams,
};

/**
 * For each input slot and each target, the encoding of each category, and last that of a missing or unseen one. The
 * list is empty for a slot that is passed on unchanged.
 */
type Encodings = readonly (readonly (readonly number[])[])[];

export class CrossFitTargetEncoder extends declareStage(Estimator, {
  type: "CrossFitTargetEncoder",
  summary:
    "Replaces each category in a vector by its mean label. Later stages are fitted on values that no row's own label went into.",
  onlyAddsColumn: true,
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    requireTarget(input, this.settings);
    return oneColumnSchema(input, this.settings);
  }

  train(data: DataFrame): CrossFitTargetEncoderModel {
    const { settings } = this;
    const { slots, metadata } = denseWithinLimit(data.vectors(settings.inputCol));
    const targets = targetsOf(data, settings);
    return new CrossFitTargetEncoderModel(
      slots.map((values, at) => {
        const categories = metadata?.slots?.[at].categories ?? 0;
        if (categories < settings.minCategories) return [];
        return targets.map((target) => Array.from(meansByCategory(values, categories, target, settings)));
      }),
    );
  }
}

export class CrossFitTargetEncoderModel extends declareStage(Model, {
  type: "CrossFitTargetEncoderModel",
  summary: "A fitted CrossFitTargetEncoder.",
  params,
}) {
  constructor(readonly encodings: Encodings) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    return this.encode(data, (values, means) => values.map((value) => means[placeOfCategory(value, means.length - 1)]));
  }

  override rowStep(columns: RowColumns): RowStep | undefined {
    const { encodings } = this;
    return vectorStep(columns, this.settings, encodings.length, (input, output) => {
      for (let at = 0, slot = 0; at < encodings.length; at++) {
        if (encodings[at].length === 0) output[slot++] = input[at];
        for (const means of encodings[at]) output[slot++] = means[placeOfCategory(input[at], means.length - 1)];
      }
    });
  }

  override transformTrainingRows(data: DataFrame): DataFrame {
    const { settings } = this;
    const targets = targetsOf(data, settings);
    const folds = crossFitFolds(data.numRows, settings);
    return this.encode(data, (values, means, target) =>
      crossFitMeans(values, means.length - 1, targets[target], folds, settings),
    );
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "expanded", widths: this.encodings.map(({ length }) => length || 1) };
  }

  private encode(
    data: DataFrame,
    encodeSlot: (values: Float64Array, means: readonly number[], target: number) => Float64Array,
  ): DataFrame {
    const input = denseWithinLimit(vectorsOfSize(data, this.settings.inputCol, this.encodings.length));
    const outputs = this.encodings.flatMap((targets, at): { values: Float64Array; attribute: Attribute }[] => {
      const attribute = input.metadata?.slots?.[at] ?? {};
      if (targets.length === 0) return [{ values: input.slots[at], attribute }];
      return targets.map((means, target) => ({
        values: encodeSlot(input.slots[at], means, target),
        attribute: { name: `${attribute.name ?? at}_mean${targets.length > 1 ? target : ""}` },
      }));
    });
    const slots = outputs.map(({ attribute }) => attribute);
    const values = outputs.map(({ values }) => values);
    return data.withColumn(this.settings.outputCol, denseColumn(data.numRows, values, { slots }));
  }

  override write(): SavedForm {
    return { extra: { encodings: this.encodings } };
  }

  static read(saved: SavedStage): CrossFitTargetEncoderModel {
    const type = { array: { array: { array: "double" } } } as const;
    return new CrossFitTargetEncoderModel(saved.value(saved.extra.encodings, type, "encodings"));
  }
}
