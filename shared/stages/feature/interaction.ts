import { InputError } from "../../base/errors.ts";
import { counted, grouped, quote } from "../../base/wording.ts";
import { SparseColumnBuilder } from "../../frame/builders.ts";
import {
  type Attribute,
  type BooleanColumn,
  denseColumn,
  type NumberColumn,
  type SparseColumn,
  type VectorColumn,
} from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { toSparse } from "../../frame/vector-layout.ts";
import { inputCols, outputCol } from "../../params/common.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { Transformer } from "../../pipeline/stage.ts";
import { manyColumnSchema } from "./output-schema.ts";
import { checkExpansion, MAX_FEATURES, MAX_NAMED_SLOTS } from "./size-limits.ts";

/** One input as vectors, with what is known of each slot, under its full name. */
interface Factor {
  readonly name: string;
  readonly column: VectorColumn;
  readonly slots: readonly Attribute[];
}

function factorOf(data: DataFrame, name: string): Factor {
  const column = data.completeColumn(name) as NumberColumn | BooleanColumn | VectorColumn;
  if (column.kind === "number" || column.kind === "boolean") {
    const attribute = column.kind === "number" ? column.metadata : undefined;
    return {
      name,
      column: denseColumn(column.length, [Float64Array.from(column.values)]),
      slots: [{ ...attribute, name }],
    };
  }
  const known = column.metadata?.slots;
  const slots = Array.from({ length: column.size }, (_, at) => ({
    ...known?.[at],
    name: `${name}_${known?.[at].name ?? at}`,
  }));
  return { name, column, slots };
}

const isCategorical = ({ categories = 0, binary }: Attribute) => categories > 1 && !binary;

const slotNames = ({ slots }: Factor): string[] =>
  slots.flatMap((slot) =>
    isCategorical(slot)
      ? Array.from({ length: slot.categories ?? 0 }, (_, index) => `${slot.name}_${slot.labels?.[index] ?? index}`)
      : `${slot.name}`,
  );

/** An input with each categorical slot expanded into one slot for each category. */
function oneHot({ name, column, slots }: Factor): SparseColumn {
  const sparse = toSparse(column);
  if (!slots.some(isCategorical)) return sparse;
  const { length, offsets, indices, values } = sparse;
  const widths = slots.map((slot) => (isCategorical(slot) ? slot.categories : undefined));
  const encoded = new SparseColumnBuilder();
  for (let row = 0; row < length; row++) {
    for (let slot = 0, first = 0, at = offsets[row]; slot < widths.length; first += widths[slot++] ?? 1) {
      const value = at < offsets[row + 1] && indices[at] === slot ? values[at++] : 0;
      const categories = widths[slot];
      if (categories === undefined) {
        if (value !== 0) encoded.push(first, value);
      } else if (Number.isInteger(value) && value >= 0 && value < categories) encoded.push(first + value, 1);
      else {
        throw new InputError(
          `column ${quote(name)} holds ${value} where it has ${counted(categories, "category", "categories")}. Index it again.`,
        );
      }
    }
    encoded.endRow();
  }
  return encoded.finish(widths.reduce<number>((size, width) => size + (width ?? 1), 0));
}

/** Each slot of `left` times each slot of `right`, which changes faster. */
function products(left: SparseColumn, right: SparseColumn): SparseColumn {
  const [size, remedy] = [left.size * right.size, "Use fewer or narrower inputs."];
  if (size > MAX_FEATURES) {
    throw new InputError(
      `the products have ${counted(size, "slot")}, and the limit is ${grouped(MAX_FEATURES)}. ${remedy}`,
    );
  }
  let count = 0;
  for (let row = 0; row < left.length; row++)
    count += (left.offsets[row + 1] - left.offsets[row]) * (right.offsets[row + 1] - right.offsets[row]);
  checkExpansion(count, "the products", remedy);
  const result = new SparseColumnBuilder(count);
  for (let row = 0; row < left.length; row++) {
    for (let a = left.offsets[row]; a < left.offsets[row + 1]; a++) {
      for (let b = right.offsets[row]; b < right.offsets[row + 1]; b++)
        result.push(left.indices[a] * right.size + right.indices[b], left.values[a] * right.values[b]);
    }
    result.endRow();
  }
  return result.finish(size);
}

export class Interaction extends declareStage(Transformer, {
  type: "Interaction",
  spark: "org.apache.spark.ml.feature.Interaction",
  summary: "Makes every product of one slot from each input. A category index counts as a slot for each category.",
  rowWise: true,
  params: { inputCols: { ...inputCols, columnUse: "number" }, outputCol },
}) {
  protected outputSchema(input: Schema): Schema {
    return manyColumnSchema(input, this.settings, ["double", "integer", "boolean", "vector"]);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCols, outputCol } = this.settings;
    const factors = inputCols.map((name) => factorOf(data, name));
    const column = factors.map(oneHot).reduceRight((right, left) => products(left, right));
    if (column.size > MAX_NAMED_SLOTS) return data.withColumn(outputCol, column, {});
    const names = factors.map(slotNames).reduce((left, right) => left.flatMap((a) => right.map((b) => `${a}:${b}`)));
    return data.withColumn(outputCol, column, { slots: names.map((name) => ({ name })) });
  }
}
