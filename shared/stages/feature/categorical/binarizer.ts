import { type Column, denseColumn, type NumberColumn, numberColumn, type VectorColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../../frame/schema.ts";
import { param } from "../../../params/spec.ts";
import type { SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Transformer } from "../../../pipeline/stage.ts";
import { columnPairParams, columnPairs, perColumn, withOutputs } from "../column-pairs.ts";
import { denseWithinLimit } from "../size-limits.ts";

function binarize(column: NumberColumn | VectorColumn, threshold: number, nullAsZero: boolean): Column {
  const nulls = nullAsZero ? undefined : column.nulls;
  const forNull = nullAsZero ? 0 : Number.NaN;
  const above = (values: Float64Array) =>
    values.map((value, at) => (column.nulls?.[at] ? forNull : Number(value > threshold)));
  if (column.kind === "number")
    return { ...numberColumn(above(column.values), { categories: 2, binary: true }), nulls };
  if (column.kind === "sparse" && threshold >= 0)
    return { ...column, values: above(column.values), metadata: undefined };
  return denseColumn(column.length, denseWithinLimit(column, "Use a threshold of 0 or more.").slots.map(above));
}

export class Binarizer extends declareStage(Transformer, {
  type: "Binarizer",
  spark: "org.apache.spark.ml.feature.Binarizer",
  summary: "Turns values above a threshold into 1, and all others, NaN included, into 0.",
  rowWise: true,
  params: {
    ...columnPairParams("number"),
    threshold: param.number("The threshold, for every column.", { default: 0, nonFinite: true }),
    thresholds: param.list("A threshold for each of inputCols.", param.number("", { nonFinite: true })),
    nullAsZero: param.boolean(
      "Whether a null gives 0, as in Spark 4, or stays null, as in 3.5. It is set in a stage that Spark 4 saved.",
      {
        default: false,
        fanfoldOnly: true,
      },
    ),
  },
}) {
  protected outputSchema(schema: Schema): Schema {
    perColumn(this, this.threshold, this.thresholds);
    return columnPairs(this).reduce((extended, { input, output }) => {
      const type = schema.require(input, [...NUMERIC, "vector"]);
      return extended.add(output, type === "vector" ? type : "double");
    }, schema);
  }

  protected compute(data: DataFrame): DataFrame {
    const thresholds = perColumn(this, this.threshold, this.thresholds);
    return withOutputs(data, columnPairs(this), (input, at) => {
      const column = data.column(input);
      return binarize(column.kind === "number" ? column : data.vectors(input), thresholds[at], this.getNullAsZero());
    });
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }

  static read({ metadata }: SavedStage): Binarizer {
    const isOfSpark4 = Number.parseInt(String(metadata.sparkVersion), 10) >= 4;
    return new Binarizer(isOfSpark4 ? { nullAsZero: true } : {});
  }
}
