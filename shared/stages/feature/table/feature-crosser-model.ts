import { concatenated } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import { vectorsOfSize } from "../../../frame/checked.ts";
import { type Attribute, denseColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { extendKey, groupByKey, keysOf, placeOfKey } from "../../../numeric/learners/crosses/category-crosses.ts";
import {
  crossValue,
  crossValues,
  type NumberCross,
  OPERATORS,
} from "../../../numeric/learners/crosses/number-crosses.ts";
import { labelScaleOf, standardized } from "../../../numeric/statistics/label-scale.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { SAVE_AGAIN } from "../../../persistence/manifest.ts";
import { arrayFiles, savedArray } from "../../../persistence/saved-arrays.ts";
import type { SavedForm, SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { type RowColumns, type RowStep, vectorStep } from "../../../pipeline/row-step.ts";
import { Model, type SlotOrigins } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { checkExpansion, denseWithinLimit } from "../size-limits.ts";
import { crossFitFolds, crossFitMeans, crossFitParams, targetParams, targetsOf } from "./cross-fit.ts";

export const crosserParams = {
  inputCol,
  outputCol,
  ...targetParams,
  numberCrosses: param.integer("The most ratios, differences, sums and products of two numbers.", {
    default: 32,
    min: 0,
    max: 1000,
    simpler: "lower",
  }),
  categoryCrosses: param.integer(
    "The most combinations of up to three categories or repeating numbers. Each gives its count and its mean label.",
    { default: 16, min: 0, max: 200, simpler: "lower" },
  ),
  maxMegabytes: param.number(
    "The most that the combinations' counts and means may take. One that would pass it is left out.",
    { default: 2, above: 0 },
  ),
  ...crossFitParams,
};

/** What training showed of one combination of slots. */
export interface CategoryCross {
  readonly slots: readonly number[];
  /** Of each combination of values, ascending. */
  readonly keys: Int32Array;
  readonly counts: Float32Array;
  /** For each target, the mean of each combination, and last that of an unknown one. */
  readonly means: readonly Float32Array[];
}

/** Each row's place among the `known` keys. */
export const placesIn = (known: Int32Array, keys: Int32Array) => {
  const { groups, distinct } = groupByKey(keys);
  const placeOfGroup = distinct.map((key) => placeOfKey(known, key));
  const places = new Float64Array(keys.length);
  for (let row = 0; row < places.length; row++) places[row] = placeOfGroup[groups[row]];
  return places;
};

function lookUp(table: Float32Array, places: Float64Array): Float64Array {
  const values = new Float64Array(places.length);
  for (let row = 0; row < values.length; row++) values[row] = table[places[row]];
  return values;
}

/** The means are stored in single precision, which would lose labels that are very large, very small or far from 0. */
export const standardizedTarget = (target: Float64Array) => standardized(target, labelScaleOf(target));

const SAVED_NUMBER_CROSS = { left: "integer", right: "integer", operator: "integer" } as const;
const SAVED_CATEGORY_CROSS = { slots: { array: "integer" }, numKeys: "integer", numTargets: "integer" } as const;

export class FeatureCrosserModel extends declareStage(Model, {
  type: "FeatureCrosserModel",
  summary: "A fitted FeatureCrosser.",
  params: crosserParams,
}) {
  constructor(
    private readonly inputSize: number,
    private readonly ofNumbers: readonly NumberCross[],
    private readonly ofCategories: readonly CategoryCross[],
  ) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    return this.cross(data, ({ counts, means }, places) => [counts, ...means].map((table) => lookUp(table, places)));
  }

  /** A training row does not count itself, just as a new row is not counted. */
  override transformTrainingRows(data: DataFrame): DataFrame {
    const { settings } = this;
    const targets = targetsOf(data, settings).map(standardizedTarget);
    const folds = crossFitFolds(data.numRows, settings);
    return this.cross(data, ({ keys, counts }, places) => [
      lookUp(counts, places).map((count) => count - 1),
      ...targets.map((target) => crossFitMeans(places, keys.length, target, folds, settings)),
    ]);
  }

  /** `encode` gives a combination's count and its means, from each row's place among its keys. */
  private cross(data: DataFrame, encode: (cross: CategoryCross, places: Float64Array) => Float64Array[]): DataFrame {
    const input = denseWithinLimit(vectorsOfSize(data, this.settings.inputCol, this.inputSize));
    const given = input.slots.map((_, at): Attribute => input.metadata?.slots?.[at] ?? {});
    const nameOf = (slot: number) => given[slot].name ?? String(slot);
    const names = [
      ...this.ofNumbers.map(({ left, right, operator }) => `${nameOf(left)}${OPERATORS[operator]}${nameOf(right)}`),
      ...this.ofCategories.flatMap(({ slots, means }) =>
        ["count", ...means.map((_, target) => `mean${means.length > 1 ? target : ""}`)].map(
          (measure) => `${slots.map(nameOf).join("&")}_${measure}`,
        ),
      ),
    ];
    checkExpansion(data.numRows * names.length, "crossing", "Lower numberCrosses and categoryCrosses.");
    const values = [
      ...input.slots,
      ...this.ofNumbers.map((cross) => crossValues(input.slots, cross)),
      ...this.ofCategories.flatMap((cross) => encode(cross, placesIn(cross.keys, keysOf(input.slots, cross.slots)))),
    ];
    const slots = [...given, ...names.map((name) => ({ name }))];
    return data.withColumn(this.settings.outputCol, denseColumn(data.numRows, values, { slots }));
  }

  override rowStep(columns: RowColumns): RowStep | undefined {
    const { inputSize, ofNumbers, ofCategories } = this;
    return vectorStep(columns, this.settings, inputSize, (input, output) => {
      output.set(input);
      let at = inputSize;
      for (const { left, right, operator } of ofNumbers) output[at++] = crossValue(input[left], input[right], operator);
      for (const { slots, keys, counts, means } of ofCategories) {
        let key = 0;
        for (const slot of slots) key = extendKey(key, input[slot]);
        const place = placeOfKey(keys, key);
        output[at++] = counts[place];
        for (const table of means) output[at++] = table[place];
      }
    });
  }

  override slotOrigins(): SlotOrigins {
    const slots = [
      ...Array.from({ length: this.inputSize }, (_, slot) => [slot]),
      ...this.ofNumbers.map(({ left, right }) => [left, right]),
      ...this.ofCategories.flatMap(({ slots, means }) => [slots, ...means.map(() => slots)]),
    ];
    return { kind: "crossed", slots };
  }

  override write(): SavedForm {
    const { inputSize, ofNumbers, ofCategories } = this;
    return {
      extra: {
        inputSize,
        ofNumbers: ofNumbers.map((cross) => ({ ...cross })),
        ofCategories: ofCategories.map(({ slots, keys, means }) => ({
          slots,
          numKeys: keys.length,
          numTargets: means.length,
        })),
      },
      files: arrayFiles({
        keys: concatenated(
          Int32Array,
          ofCategories.map(({ keys }) => keys),
        ),
        tables: concatenated(
          Float32Array,
          ofCategories.flatMap(({ counts, means }) => [counts, ...means]),
        ),
      }),
    };
  }

  static async read(saved: SavedStage): Promise<FeatureCrosserModel> {
    const { extra } = saved;
    const nextKeys = cutterOf(await savedArray(saved, "keys", Int32Array));
    const nextTable = cutterOf(await savedArray(saved, "tables", Float32Array));
    const described = saved.value(extra.ofCategories, { array: { struct: SAVED_CATEGORY_CROSS } }, "ofCategories");
    const inputSize = saved.value(extra.inputSize, "integer", "inputSize");
    const ofNumbers = saved.value(extra.ofNumbers, { array: { struct: SAVED_NUMBER_CROSS } }, "ofNumbers");
    const crossed = [...ofNumbers.map(({ left, right }) => [left, right]), ...described.map(({ slots }) => slots)];
    if (crossed.some((slots) => slots.length === 0 || slots.some((slot) => slot < 0 || slot >= inputSize)))
      throw new InputError(`a cross names a slot that its input lacks. ${SAVE_AGAIN}`);
    return new FeatureCrosserModel(
      inputSize,
      ofNumbers,
      described.map(({ slots, numKeys, numTargets }) => ({
        slots,
        keys: nextKeys(numKeys),
        counts: nextTable(numKeys + 1),
        means: Array.from({ length: numTargets }, () => nextTable(numKeys + 1)),
      })),
    );
  }
}

/** Each call gives the next part of the array. */
function cutterOf<T extends Int32Array | Float32Array>(all: T): (length: number) => T {
  let at = 0;
  return (length) => {
    at += length;
    if (at > all.length) throw new InputError(`the crosses' tables are cut short. ${SAVE_AGAIN}`);
    return all.subarray(at - length, at) as T;
  };
}
