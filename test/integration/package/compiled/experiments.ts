// Compiled by types.test.ts against the built types, and never run.
import { type Experiment, type RunOptions, runExperiment } from "fanfold";

const data = { uri: "rows.csv" };
const evaluator = { type: "RegressionEvaluator" } as const;
const pipeline = [{ id: "lr", type: "LinearRegression" }] as const;

export function accepted(typed: Experiment, either: Experiment | string, options: RunOptions, text: string) {
  runExperiment("experiment.yaml");
  runExperiment(typed);
  runExperiment(either, options);
  runExperiment(JSON.parse(text));
  runExperiment({ ...typed, name: "again" }, { store: "runs", workers: 2 });
  runExperiment({
    data,
    pipeline: [
      { type: "VectorAssembler", params: { inputCols: ["a"], outputCol: "features" } },
      { type: "Bucketizer", params: { inputCol: "a", splits: ["-Infinity", 0, "Infinity"] } },
      { id: "pick", type: "StageChoice", params: { stages: [{ id: "lr", type: "LinearRegression" }] } },
    ],
    grid: [{ "lr.regParam": [0.1], "pick.choice": ["lr"] }, { "lr.tol": { type: "logUniform", min: 1e-6, max: 1 } }],
    evaluator: { type: "RegressionEvaluator", params: { metricName: "mae" } },
    validation: { type: "CrossValidator", params: { numFolds: 3 } },
    metrics: ["r2", { type: "RegressionEvaluator" }],
  });
  const widened = { data, pipeline: [{ type: text, params: { any: 1 } }], evaluator: { type: text }, grid: { a: [1] } };
  runExperiment(widened);
  const params: Record<string, unknown> = {};
  const grid: Record<string, number[]> = {};
  runExperiment({ data, pipeline: [{ id: "lr", type: "LinearRegression", params }], grid, evaluator });
  runExperiment({ data, pipeline: [...typed.pipeline, { type: "LinearRegression" }], evaluator });
  runExperiment({ data, pipeline: ["a"].map((inputCol) => ({ type: "Imputer", params: { inputCol } })), evaluator });
  runExperiment({ data, pipeline: [{ type: "Clip", params: { max: 1 } }], evaluator }, { stages: "clip.ts" });
  runExperiment({ data, pipeline: [{ type: "Clip" }], evaluator }, { stages: "clip.ts", stack: "Fanfold" });
}

export function refused() {
  // @ts-expect-error there is no such stage
  runExperiment({ data, pipeline: [{ type: "LinearRegresion" }], evaluator });
  // @ts-expect-error there is no such param
  runExperiment({ data, pipeline: [{ type: "LinearRegression", params: { maxIter: 5, regParm: 1 } }], evaluator });
  // @ts-expect-error that is another stage's param
  runExperiment({ data, pipeline: [{ type: "Imputer", params: { regParam: 1 } }, ...pipeline], evaluator });
  const inner = { type: "LinearRegresion" } as const;
  // @ts-expect-error nor inside another stage
  runExperiment({ data, pipeline: [{ type: "StageChoice", params: { stages: [inner] } }], evaluator });
  // @ts-expect-error nor in the grid
  runExperiment({ data, pipeline, grid: { "lr.tol": [1], "lr.regParm": [1] }, evaluator });
  // @ts-expect-error nor in the evaluator
  runExperiment({ data, pipeline, evaluator: { type: "RegressionEvaluator", params: { metric: "mae" } } });
  // @ts-expect-error nor in the validation
  runExperiment({ data, pipeline, evaluator, validation: { type: "CrossValidator", params: { folds: 3 } } });
  // @ts-expect-error there is no such key
  runExperiment({ data, pipeline, evaluator, gird: {} });
  // @ts-expect-error the evaluator is missing
  runExperiment({ data, pipeline });
}
