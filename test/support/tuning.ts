import { CrossValidator, declareStage, Estimator, Model, param, RegressionEvaluator } from "../../shared/index.ts";

class Echo extends declareStage(Model, { type: "Echo", summary: "", params: {} }) {
  constructor(readonly error) {
    super();
  }
  outputSchema = (schema) => schema.add("prediction", "double");
  compute(data) {
    return data.withColumn("prediction", (row) => row.target + this.error);
  }
}

/** An estimator whose mean absolute error is whatever `objective(settings, trainingRows)` says. */
export function estimatorScoring(objective) {
  const params = {
    x: param.number("", { default: 0 }),
    y: param.number("", { default: 0 }),
    kind: param.string("", { default: "a" }),
    maxIter: param.integer("", { default: 90, min: 1 }),
    regParam: param.number("", { default: 0, min: 0 }),
  };
  class Scripted extends declareStage(Estimator, { type: "Scripted", summary: "", params }) {
    outputSchema = (schema) => schema.add("prediction", "double");
    train(data) {
      return new Echo(objective(this.settings, data));
    }
  }
  return new Scripted({ uid: "s" });
}

export const meanError = () => new RegressionEvaluator({ labelCol: "target", metricName: "mae" });

export const scriptedValidator = (objective, options) =>
  new CrossValidator({ estimator: estimatorScoring(objective), evaluator: meanError(), seed: 1, ...options });

/** A report without what may differ between two runs of one experiment. */
export function findings({
  timing,
  runId,
  modelUri,
  createdAt,
  finishedAt,
  cost,
  data,
  outOfFoldUri,
  name,
  formatVersion,
  ...rest
}) {
  return JSON.parse(JSON.stringify(rest));
}
