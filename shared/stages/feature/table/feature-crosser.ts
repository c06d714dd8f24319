import type { DenseColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { groupByKey, keysOf, rankCategoryCrosses } from "../../../numeric/learners/crosses/category-crosses.ts";
import { chooseNumberCrosses } from "../../../numeric/learners/crosses/number-crosses.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { Estimator } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { denseWithinLimit } from "../size-limits.ts";
import { meansByCategory, requireTarget, targetsOf } from "./cross-fit.ts";
import {
  type CategoryCross,
  crosserParams,
  FeatureCrosserModel,
  placesIn,
  standardizedTarget,
} from "./feature-crosser-model.ts";
import { surveySlots } from "./strong-slots.ts";

/** Combinations are made of this many of the strongest categories. Their number grows with its cube. */
const STRONG_CATEGORIES = 9;
/** A number serves as a category if its values stand in this many rows each, on average. */
const MIN_ROWS_PER_VALUE = 10;
/** With fewer rows, the quick booster cannot split. */
const MIN_ROWS = 40;
/** A key, a count and a mean each take this many. */
const BYTES_PER_NUMBER = 4;

export class FeatureCrosser extends declareStage(Estimator, {
  type: "FeatureCrosser",
  summary:
    "Adds crosses of a vector's strongest slots: ratios and differences of numbers, and counts and mean labels of pairs and triples of categories.",
  onlyAddsColumn: true,
  params: crosserParams,
}) {
  protected outputSchema(input: Schema): Schema {
    requireTarget(input, this.settings);
    return oneColumnSchema(input, this.settings);
  }

  async train(data: DataFrame): Promise<FeatureCrosserModel> {
    const { inputCol, numberCrosses, categoryCrosses, targetType, seed } = this.settings;
    const features = denseWithinLimit(data.vectors(inputCol));
    const targets = targetsOf(data, this.settings);
    if (data.numRows < MIN_ROWS || features.size === 0) return new FeatureCrosserModel(features.size, [], []);
    const { sample, residuals, strongest } = await surveySlots(features, targets, {
      isClass: targetType === "classes",
      seed,
    });
    const isCategory = (slot: number) => Boolean(features.metadata?.slots?.[slot].categories);
    const numValues = new Map(
      strongest.map((slot) => [slot, groupByKey(keysOf(sample.slots, [slot])).distinct.length]),
    );
    const valuesIn = (slot: number) => numValues.get(slot) as number;
    const numbers = strongest.filter((slot) => !isCategory(slot) && valuesIn(slot) > 2);
    // A booster makes little of a category with very many values, which may yet be strong in a combination.
    const unsplit = [...features.slots.keys()].filter((slot) => isCategory(slot) && !numValues.has(slot));
    const repeating = strongest.filter(
      (slot) => isCategory(slot) || valuesIn(slot) * MIN_ROWS_PER_VALUE <= sample.length,
    );
    const categories = [...repeating, ...unsplit].slice(0, STRONG_CATEGORIES);
    const ranked = categoryCrosses > 0 ? rankCategoryCrosses(sample.slots, categories, residuals) : [];
    return new FeatureCrosserModel(
      features.size,
      numberCrosses > 0 ? chooseNumberCrosses(sample.slots, numbers, residuals, numberCrosses) : [],
      this.fitCategoryCrosses(features, ranked.slice(0, categoryCrosses), targets.map(standardizedTarget)),
    );
  }

  /** A combination that would make the model too large is passed over. */
  private fitCategoryCrosses(features: DenseColumn, wanted: readonly number[][], targets: readonly Float64Array[]) {
    let room = (this.settings.maxMegabytes * 1e6) / BYTES_PER_NUMBER;
    return wanted.flatMap((slots): CategoryCross[] => {
      const keysOfRows = keysOf(features.slots, slots);
      const keys = groupByKey(keysOfRows).distinct.slice().sort();
      if (keys.length * (2 + targets.length) > room) return [];
      room -= keys.length * (2 + targets.length);
      const places = placesIn(keys, keysOfRows);
      const counts = new Float32Array(keys.length + 1);
      for (const place of places) counts[place]++;
      const means = targets.map(
        (target) => new Float32Array(meansByCategory(places, keys.length, target, this.settings)),
      );
      return [{ slots, keys, counts, means }];
    });
  }
}
