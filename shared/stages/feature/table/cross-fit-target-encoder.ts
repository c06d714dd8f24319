import { sumOf } from "../../../base/arrays.ts";
import { Random } from "../../../base/random.ts";
import { finiteNumbers, vectorsOfSize } from "../../../frame/checked.ts";
import { LABEL_TYPES, readClasses } from "../../../frame/classes.ts";
import { type Attribute, denseColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../../frame/schema.ts";
import {
  estimateSmoothing,
  placeOfCategory,
  shrunkMeans,
  totalByCategory,
} from "../../../numeric/statistics/target-means.ts";
import { inputCol, labelCol, outputCol, seed } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import type { SavedForm, SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage, type Settings } from "../../../pipeline/declare.ts";
import { type RowColumns, type RowStep, vectorStep } from "../../../pipeline/row-step.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { denseWithinLimit } from "../size-limits.ts";

/** Each encoded class adds a slot for every categorical feature, so only the commonest classes are encoded. */
const MAX_ENCODED_CLASSES = 10;

const params = {
  inputCol,
  outputCol,
  labelCol,
  targetType: param.choice(
    `With classes, a category gets its share of the second of two classes, or else of each of the ${MAX_ENCODED_CLASSES} commonest.`,
    ["classes", "continuous"],
    { default: "classes" },
  ),
  minCategories: param.integer("A slot with fewer categories than this stays as it is.", { default: 3, min: 1 }),
  smoothing: param.number(
    "How many rows the overall mean counts for in each category. Without it, this is estimated for each slot.",
    { min: 0, simpler: "higher" },
  ),
  numFolds: param.integer("A training row's value is made from the rows outside its own one of this many folds.", {
    default: 10,
    min: 2,
    max: 100,
  }),
  seed: seed(0),
};

type EncoderSettings = Settings<typeof params>;

/**
 * For each input slot and each target, the encoding of each category, and last that of a missing or unseen one. The
 * list is empty for a slot that is passed on unchanged.
 */
type Encodings = readonly (readonly (readonly number[])[])[];

function targetsOf(data: DataFrame, { labelCol, targetType }: EncoderSettings): Float64Array[] {
  if (targetType === "continuous") return [finiteNumbers(data, labelCol).values];
  const { indices, numClasses } = readClasses(data, labelCol);
  const counts = new Int32Array(numClasses);
  for (const index of indices.values) counts[index]++;
  const classes = numClasses <= 2 ? [1] : [...counts.keys()].sort((a, b) => counts[b] - counts[a] || a - b);
  return classes.slice(0, MAX_ENCODED_CLASSES).map((wanted) => indices.values.map((index) => Number(index === wanted)));
}

function fitSlot(values: Float64Array, categories: number, target: Float64Array, settings: EncoderSettings) {
  const totals = totalByCategory(values, categories, target);
  const smoothing = settings.smoothing ?? estimateSmoothing(totals, target);
  return { totals, smoothing, mean: sumOf(target) / target.length };
}

/** Encodes each row from the rows of the other folds, so that its own label does not leak into its feature. */
function crossFitSlot(
  values: Float64Array,
  categories: number,
  target: Float64Array,
  folds: Uint8Array,
  settings: EncoderSettings,
): Float64Array {
  const { smoothing, mean } = fitSlot(values, categories, target, settings);
  const byFold = Array.from({ length: settings.numFolds }, (_, fold) =>
    shrunkMeans(
      totalByCategory(values, categories, target, (row) => folds[row] !== fold),
      mean,
      smoothing,
    ),
  );
  return values.map((value, row) => byFold[folds[row]][placeOfCategory(value, categories)]);
}

export class CrossFitTargetEncoder extends declareStage(Estimator, {
  type: "CrossFitTargetEncoder",
  summary:
    "Replaces each category in a vector by its mean label. Later stages are fitted on values that no row's own label went into.",
  onlyAddsColumn: true,
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    input.require(this.settings.labelCol, this.settings.targetType === "classes" ? LABEL_TYPES : NUMERIC);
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
        return targets.map((target) => {
          const { totals, mean, smoothing } = fitSlot(values, categories, target, settings);
          return Array.from(shrunkMeans(totals, mean, smoothing));
        });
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
    const folds = new Random(settings.seed).shuffle(
      new Uint8Array(data.numRows).map((_, row) => row % settings.numFolds),
    );
    return this.encode(data, (values, means, target) =>
      crossFitSlot(values, means.length - 1, targets[target], folds, settings),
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
