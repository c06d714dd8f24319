// A stage of your own. Name this file with `--stages`, or with the construct's `stages` prop, to use it in an experiment.
import { type DataFrame, declareStage, param, type Schema, Transformer } from "fanfold";

export class Clip extends declareStage(Transformer, {
  type: "Clip",
  summary: "Holds a number column at or below a ceiling.",
  rowWise: true,
  params: {
    inputCol: param.string("The input column.", { required: true }),
    outputCol: param.string("The output column.", { required: true }),
    ceiling: param.number("The largest value to let through.", { default: 1 }),
  },
}) {
  protected outputSchema(input: Schema): Schema {
    input.require(this.getInputCol(), ["double", "integer"]);
    return input.add(this.getOutputCol(), "double");
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, ceiling } = this.settings;
    const values = data.numbers(inputCol).values.map((value) => Math.min(value, ceiling));
    return data.withColumn(outputCol, { kind: "number", length: values.length, values });
  }
}
