import { InputError } from "../../errors.ts";
import type { Attribute, NumberColumn, SparseColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../frame/schema.ts";
import { declareStage } from "../../params/declare.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { counted, quote } from "../../wording.ts";
import { columnPairParams, columnPairs, fittedPairs, pairedSchema, withOutputs } from "../column-pairs.ts";

const params = {
  ...columnPairParams,
  dropLast: param.boolean("Whether the last category is all zeros, and has no slot.", { default: true }),
  handleInvalid: param.choice(
    "What to do with an index that is out of range: raise an error, or keep it as a further, last category.",
    ["error", "keep"],
    { default: "error" },
  ),
};

const SAVED = { categorySizes: { array: "integer" } } as const;

/** Each slot has metadata of its own, so this is lower than the limit on other vectors. */
const MOST_CATEGORIES = 2 ** 22;

function countCategories(data: DataFrame, name: string): number {
  const known = data.column(name).metadata?.categories;
  if (known !== undefined) return known;
  let largest = 0;
  for (const index of data.numbers(name).values) {
    if (!Number.isInteger(index) || index < 0 || index >= MOST_CATEGORIES) {
      throw new InputError(
        `column ${quote(name)} holds ${index}, but a category is a whole number from 0 to ${MOST_CATEGORIES - 1}. Index it with a StringIndexer first.`,
      );
    }
    if (index > largest) largest = index;
  }
  return largest + 1;
}

export class OneHotEncoder extends declareStage(Estimator, {
  type: "OneHotEncoder",
  spark: "org.apache.spark.ml.feature.OneHotEncoder",
  summary: "Turns a category index into a sparse vector with a 1 at that index.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return pairedSchema(input, columnPairs(this), NUMERIC, "vector");
  }

  train(data: DataFrame): OneHotEncoderModel {
    return new OneHotEncoderModel(columnPairs(this).map(({ input }) => countCategories(data, input)));
  }
}

export class OneHotEncoderModel extends declareStage(Model, {
  type: "OneHotEncoderModel",
  spark: "org.apache.spark.ml.feature.OneHotEncoderModel",
  summary: "A fitted OneHotEncoder.",
  params,
}) {
  constructor(readonly categorySizes: readonly number[]) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return pairedSchema(input, fittedPairs(this, this.categorySizes.length), NUMERIC, "vector");
  }

  protected compute(data: DataFrame): DataFrame {
    return withOutputs(data, columnPairs(this), (input, at) =>
      this.encode(input, data.column(input) as NumberColumn, this.categorySizes[at]),
    );
  }

  private encode(name: string, { length, values, nulls, metadata }: NumberColumn, categories: number): SparseColumn {
    const { dropLast, handleInvalid } = this.settings;
    const keep = handleInvalid === "keep";
    const fitted = counted(categories, "category", "categories");
    if ((metadata?.categories ?? categories) !== categories) {
      throw new InputError(
        `the model was fitted on ${fitted}, but column ${quote(name)} has ${metadata?.categories}. Index it with the same model as in the fit.`,
      );
    }
    const size = Math.max(categories + Number(keep) - Number(dropLast), 0);
    const offsets = new Int32Array(length + 1);
    const indices = new Int32Array(length);
    let entries = 0;
    for (let row = 0; row < length; row++) {
      if (!nulls?.[row]) {
        const valid = values[row] >= 0 && values[row] < categories;
        if (!valid && !keep) {
          throw new InputError(
            `column ${quote(name)} holds ${values[row]}, but the model was fitted on ${fitted}. Set handleInvalid to "keep".`,
          );
        }
        const index = valid ? values[row] : categories;
        if (index < size) indices[entries++] = index;
      }
      offsets[row + 1] = entries;
    }
    const slotName = (slot: number) => (slot < categories ? String(metadata?.labels?.[slot] ?? slot) : "invalidValues");
    const slots = Array.from({ length: size }, (_, slot): Attribute => ({ name: slotName(slot), categories: 2 }));
    const ones = { indices: indices.subarray(0, entries), values: new Float64Array(entries).fill(1) };
    return { kind: "sparse", length, size, offsets, ...ones, nulls, metadata: { slots } };
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [{ categorySizes: this.categorySizes }]) } };
  }

  static async read(saved: SavedStage): Promise<OneHotEncoderModel> {
    const { categorySizes } = await saved.row("data", SAVED);
    if (categorySizes.some((size) => size < 0 || size > MOST_CATEGORIES))
      throw new RangeError("a size is out of range");
    return new OneHotEncoderModel(categorySizes);
  }
}
