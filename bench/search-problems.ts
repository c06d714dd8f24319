// The data sets and spaces on which searches are compared.
import {
  BinaryClassificationEvaluator,
  type DataFrame,
  type Estimator,
  type Evaluator,
  GBTClassifier,
  GBTRegressor,
  HashingTF,
  LogisticRegression,
  MulticlassClassificationEvaluator,
  Pipeline,
  type PipelineStage,
  type Range,
  RegexTokenizer,
  RegressionEvaluator,
  readData,
  type SearchOptions,
  StringIndexer,
  VectorAssembler,
} from "../shared/index.ts";
import { referencePath } from "./measure.ts";

export interface Problem {
  readonly name: string;
  readonly data: DataFrame;
  readonly estimator: Estimator;
  readonly evaluator: Evaluator;
  /** 81 candidates, for halving. */
  readonly grid: Readonly<Record<string, readonly unknown[]>>;
  readonly halving: SearchOptions;
  /** For random search and TPE. */
  readonly ranges: Readonly<Record<string, Range>>;
}

const BOOSTING = {
  halving: { type: "halving" },
  grid: {
    "m.maxDepth": [2, 4, 6],
    "m.stepSize": [0.03, 0.1, 0.3],
    "m.minInstancesPerNode": [1, 10, 50],
    "m.subsamplingRate": [0.4, 0.7, 1],
  },
  ranges: {
    "m.maxDepth": { type: "integer", min: 1, max: 8 },
    "m.stepSize": { type: "logUniform", min: 0.005, max: 1 },
    "m.minInstancesPerNode": { type: "logInteger", min: 1, max: 500 },
    "m.subsamplingRate": { type: "uniform", min: 0.2, max: 1 },
  },
} as const;

const LOGISTIC = {
  // These tables have too few rows to be halved three times.
  halving: { type: "halving", params: { resource: "m.maxIter", minResource: 3 } },
  grid: {
    "m.regParam": [1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0003, 0.0001],
    "m.elasticNetParam": [0, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 1],
  },
  ranges: {
    "m.regParam": { type: "logUniform", min: 1e-6, max: 10 },
    "m.elasticNetParam": { type: "uniform", min: 0, max: 1 },
    "m.maxIter": { type: "integer", min: 3, max: 40 },
  },
} as const;

/** The features are made once, outside the search, so that only the learner's work is counted. */
async function prepared(file: string, stages: (data: DataFrame) => PipelineStage[]): Promise<DataFrame> {
  const data = (await readData(referencePath("data", file))).drop("fold");
  return (await new Pipeline({ stages: stages(data) }).fit(data)).transform(data);
}

const assemble = (inputCols: string[]) => new VectorAssembler({ inputCols, outputCol: "features" });

export async function loadProblems(): Promise<Problem[]> {
  const categories = ["workclass", "marital_status", "occupation", "relationship", "race", "sex"];
  const indices = categories.map((name) => `${name}_index`);
  const price = "median_house_value";
  return [
    {
      name: "census, boosting, AUC",
      data: await prepared("adult.csv", () => [
        new StringIndexer({ inputCols: categories, outputCols: indices }),
        assemble(["age", "education_num", "capital_gain", "capital_loss", "hours_per_week", ...indices]),
      ]),
      estimator: new GBTClassifier({ uid: "m", labelCol: "income", maxIter: 30 }),
      evaluator: new BinaryClassificationEvaluator({ labelCol: "income" }),
      ...BOOSTING,
    },
    {
      name: "housing, boosting, RMSE",
      data: await prepared("housing.csv", (data) => [
        assemble(data.drop(price, "total_bedrooms", "ocean_proximity").columns),
      ]),
      estimator: new GBTRegressor({ uid: "m", labelCol: price, maxIter: 30 }),
      evaluator: new RegressionEvaluator({ labelCol: price }),
      ...BOOSTING,
    },
    {
      name: "messages, logistic, AUC",
      data: await prepared("sms.csv", () => [
        new RegexTokenizer({ inputCol: "text", outputCol: "words", pattern: "\\W+" }),
        new HashingTF({ inputCol: "words", outputCol: "features", numFeatures: 4096 }),
      ]),
      estimator: new LogisticRegression({ uid: "m" }),
      evaluator: new BinaryClassificationEvaluator(),
      ...LOGISTIC,
    },
    {
      name: "digits, logistic, accuracy",
      data: await prepared("digits.csv", (data) => [assemble(data.drop("label").columns)]),
      estimator: new LogisticRegression({ uid: "m" }),
      evaluator: new MulticlassClassificationEvaluator({ metricName: "accuracy" }),
      ...LOGISTIC,
    },
  ];
}
