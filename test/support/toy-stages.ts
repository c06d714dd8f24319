// The smallest stages that exercise the core, declared as a user would declare their own.
import { declareStage, Estimator, Model, param, registerStages, Transformer, table } from "../../shared/index.ts";

const columns = {
  inputCol: param.string("The input column.", { required: true }),
  outputCol: param.string("The output column.", { default: (uid) => `${uid}__output` }),
};

function withOutput(input, { inputCol, outputCol }) {
  input.require(inputCol, "double");
  return input.add(outputCol, "double");
}

const mapped = (data, { inputCol, outputCol }, change) => data.withColumn(outputCol, (row) => change(row[inputCol]));

export class Scale extends declareStage(Transformer, {
  type: "Scale",
  summary: "Multiplies a column.",
  params: { ...columns, factor: param.number("What to multiply by.", { default: 2, above: 0 }) },
}) {
  outputSchema(input) {
    return withOutput(input, this.settings);
  }

  compute(data) {
    return mapped(data, this.settings, (value) => value * this.getFactor());
  }
}

const centreParams = { ...columns, at: param.number("Where the mean ends up.", { default: 0, sharing: "afterFit" }) };

export class Centre extends declareStage(Estimator, {
  type: "Centre",
  summary: "Moves the mean.",
  params: centreParams,
}) {
  outputSchema(input) {
    return withOutput(input, this.settings);
  }

  train(data, context) {
    const { values } = data.numbers(this.getInputCol());
    const state = context.resumable(() => ({ row: 0, sum: 0 }));
    while (state.row < values.length) {
      state.sum += values[state.row++];
      context.pausePoint();
    }
    if (values.length === 1) context.warn("one row is few");
    return new CentreModel(state.sum / values.length);
  }
}

export class CentreModel extends declareStage(Model, {
  type: "CentreModel",
  summary: "A fitted Centre.",
  params: centreParams,
}) {
  constructor(readonly mean: number) {
    super();
  }

  outputSchema(input) {
    return withOutput(input, this.settings);
  }

  compute(data) {
    return mapped(data, this.settings, (value) => value - this.mean + this.getAt());
  }

  write() {
    return { tables: { data: table({ mean: "double" }, [{ mean: this.mean }]) } };
  }

  static async read(saved) {
    return new CentreModel((await saved.row("data", { mean: "double" })).mean);
  }
}

/** Each test file calls this, as this module runs only once and the stages are unregistered after each file. */
export const registerToyStages = () => registerStages([Scale, Centre, CentreModel]);

export const valuesOf = (data, name) => data.collect().map((row) => row[name]);
