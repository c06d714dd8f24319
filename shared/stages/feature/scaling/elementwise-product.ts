import { InputError } from "../../../base/errors.ts";
import { counted, quote } from "../../../base/wording.ts";
import { vectorsOfSize } from "../../../frame/checked.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Transformer } from "../../../pipeline/stage.ts";
import { vectorParam } from "../../linalg-params.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { rescaled } from "./rescale.ts";

export class ElementwiseProduct extends declareStage(Transformer, {
  type: "ElementwiseProduct",
  spark: "org.apache.spark.ml.feature.ElementwiseProduct",
  summary: "Multiplies each slot by a number of its own.",
  rowWise: true,
  params: {
    inputCol,
    outputCol,
    scalingVec: { ...vectorParam("A factor for each slot.", param.number("")), presence: "required" as const },
  },
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, scalingVec } = this.settings;
    const factors = Float64Array.from(scalingVec);
    const { size, length } = data.vectors(inputCol);
    if (size !== factors.length && length > 0) {
      throw new InputError(
        `column ${quote(inputCol)} holds vectors of size ${size}, but scalingVec has ${counted(factors.length, "number")}. Give one for each slot.`,
      );
    }
    return data.withColumn(outputCol, rescaled(vectorsOfSize(data, inputCol, factors.length), factors));
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }
}
