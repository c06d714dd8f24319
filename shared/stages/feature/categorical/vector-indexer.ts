import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import { vectorsOfSize } from "../../../frame/checked.ts";
import type { Attribute, VectorColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { forEachSlot } from "../../../frame/vector-layout.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { handleInvalid, SKIP_OR_KEEP, skipRows, UNKNOWN_LABEL } from "../handle-invalid.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { denseWithinLimit } from "../size-limits.ts";
import { doubleText } from "./as-text.ts";

const params = {
  inputCol,
  outputCol,
  maxCategories: param.integer("A slot with more distinct values than this is left as it is.", { default: 20, min: 2 }),
  handleInvalid: handleInvalid("NaN, or a category that the fit did not see", "with the index after the last"),
};

const SAVED = { numFeatures: "integer", categoryMaps: { map: ["integer", { map: ["double", "integer"] }] } } as const;

type CategoryMap = ReadonlyMap<number, number>;

export class VectorIndexer extends declareStage(Estimator, {
  type: "VectorIndexer",
  spark: "org.apache.spark.ml.feature.VectorIndexer",
  summary: "Finds the slots that have few distinct values, and turns those into category indices.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  train(data: DataFrame): VectorIndexerModel {
    const { inputCol, maxCategories } = this.settings;
    const vectors = data.vectors(inputCol);
    const categoryMaps = new Map<number, CategoryMap>();
    forEachSlot(vectors, (slot, values) => {
      const distinct = new Set(values.length < vectors.length ? [0] : []);
      for (let at = 0; at < values.length && distinct.size <= maxCategories; at++) distinct.add(values[at]);
      if (distinct.size > maxCategories) return;
      // 0 comes first, so that sparse vectors stay sparse.
      const ordered = [...(distinct.delete(0) ? [0] : []), ...Float64Array.from(distinct).sort()];
      categoryMaps.set(slot, new Map(ordered.map((value, index) => [value, index])));
    });
    return new VectorIndexerModel(vectors.size, categoryMaps);
  }
}

export class VectorIndexerModel extends declareStage(Model, {
  type: "VectorIndexerModel",
  spark: "org.apache.spark.ml.feature.VectorIndexerModel",
  summary: "A fitted VectorIndexer.",
  params,
}) {
  constructor(
    readonly numFeatures: number,
    /** For each categorical slot, the index of each of its values. */
    readonly categoryMaps: ReadonlyMap<number, CategoryMap>,
  ) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, handleInvalid } = this.settings;
    const vectors = this.withUnseenZerosStored(vectorsOfSize(data, inputCol, this.numFeatures));
    const invalid = new Uint8Array(vectors.length);
    const indexOf = (value: number, slot: number, row: number) => {
      const categories = this.categoryMaps.get(slot);
      if (!categories) return value;
      // As in Spark, NaN takes a place among the categories in the fit, but never matches it.
      const index = Number.isNaN(value) ? undefined : categories.get(value);
      if (index !== undefined) return index;
      if (handleInvalid === "error") {
        throw new InputError(
          `slot ${slot} of column ${quote(inputCol)} holds ${value}, which ${Number.isNaN(value) ? "is no category" : "the fit did not see"}. ${SKIP_OR_KEEP}`,
        );
      }
      invalid[row] = 1;
      return categories.size;
    };
    const indexed = data.withColumn(outputCol, this.mapped(vectors, indexOf), { slots: this.attributes(vectors) });
    return handleInvalid === "skip" ? skipRows(indexed, (row) => invalid[row]) : indexed;
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }

  /** A zero that is no category of its slot is invalid, even where a sparse column leaves it out. */
  private withUnseenZerosStored(vectors: VectorColumn): VectorColumn {
    if (vectors.kind === "dense") return vectors;
    const stored = new Int32Array(vectors.size);
    for (const slot of vectors.indices) stored[slot]++;
    const hidden = [...this.categoryMaps].some(
      ([slot, categories]) => !categories.has(0) && stored[slot] < vectors.length,
    );
    return hidden ? denseWithinLimit(vectors) : vectors;
  }

  private mapped(vectors: VectorColumn, map: (value: number, slot: number, row: number) => number): VectorColumn {
    if (vectors.kind === "dense") {
      const slots = vectors.slots.map((values, slot) =>
        this.categoryMaps.has(slot) ? values.map((value, row) => map(value, slot, row)) : values,
      );
      return { ...vectors, slots };
    }
    const { length, offsets, indices } = vectors;
    const values = vectors.values.slice();
    for (let row = 0; row < length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) values[at] = map(values[at], indices[at], row);
    }
    return { ...vectors, values };
  }

  private attributes({ size, metadata }: VectorColumn): Attribute[] {
    const extra = this.getHandleInvalid() === "keep" ? [UNKNOWN_LABEL] : [];
    return Array.from({ length: size }, (_, slot) => {
      const given = metadata?.slots?.[slot] ?? {};
      const categories = this.categoryMaps.get(slot);
      if (!categories) return given;
      const labels = [...categories]
        .sort((a, b) => a[1] - b[1])
        .map(([value]) => doubleText(value))
        .concat(extra);
      return {
        ...given,
        categories: labels.length,
        labels,
        ...(labels.length === 2 && extra.length === 0 && { binary: true }),
      };
    });
  }

  override write(): SavedForm {
    const categoryMaps = Array.from(this.categoryMaps, ([slot, categories]) => [slot, [...categories]] as const);
    return { tables: { data: table(SAVED, [{ numFeatures: this.numFeatures, categoryMaps }]) } };
  }

  static async read(saved: SavedStage): Promise<VectorIndexerModel> {
    const { numFeatures, categoryMaps } = await saved.row("data", SAVED);
    return new VectorIndexerModel(numFeatures, new Map(categoryMaps.map(([slot, pairs]) => [slot, new Map(pairs)])));
  }
}
