import { DataFrame, Vectors } from "../../../shared/index.ts";
import { mixedRows } from "../../support/mixed-data.ts";

const data = DataFrame.fromRows(
  mixedRows().map(({ id, features, counts, label, grade, answer, flag, weight, x0, x1 }) => ({
    id,
    features,
    label,
    grade,
    answer,
    flag,
    weight,
    present: Vectors.sparse(
      counts.size,
      counts.indices,
      counts.values.map(() => 1),
    ),
    sizes: Vectors.dense(features.toArray().map(Math.abs)),
    tags: [x1 > 0 && "wide", x0 > 0 && "high", flag && "flagged"].filter(Boolean),
    codes: [x1 > 0 && 7, x0 > 0 && 3].filter(Boolean),
  })),
  { id: "integer" },
);

const bayes = (name, params, rest = {}) => ({
  name: `naive-bayes-${name}`,
  stage: { type: "NaiveBayes", params },
  ...rest,
});
const perceptron = (name, params) => ({
  name: `perceptron-${name}`,
  stage: { type: "MultilayerPerceptronClassifier", params: { layers: [4, 5, 2], maxIter: 8, ...params } },
});
const inner = (type, params) => ({ id: "inner", type, params });
const gaussian = inner("NaiveBayes", { modelType: "gaussian" });
const oneVsRest = (name, params) => ({
  name: `one-vs-rest-${name}`,
  stage: { type: "OneVsRest", params: { labelCol: "grade", ...params } },
});
const multilabel = (name, params) => ({
  name: `multilabel-${name}`,
  stage: { type: "MultilabelClassifier", params: { classifier: gaussian, ...params } },
  data,
});

export default [
  bayes("multinomial", { featuresCol: "counts" }),
  bayes("dense-thresholds", { featuresCol: "sizes", labelCol: "grade", thresholds: [0.2, 0.5, 0.3] }, { data }),
  bayes("weights-smoothing", { featuresCol: "counts", labelCol: "grade", weightCol: "weight", smoothing: 0.3 }),
  bayes("complement", { featuresCol: "counts", labelCol: "grade", weightCol: "weight", modelType: "complement" }),
  bayes("bernoulli", { featuresCol: "present", weightCol: "weight", modelType: "bernoulli", smoothing: 2 }, { data }),
  bayes("gaussian", { labelCol: "grade", weightCol: "weight", modelType: "gaussian" }),
  bayes("gaussian-sparse", { featuresCol: "counts", labelCol: "level", modelType: "gaussian" }),
  bayes("string-labels", { featuresCol: "counts", labelCol: "answer" }),

  perceptron("default-seed", {}),
  perceptron("deep-short-blocks", { layers: [4, 7, 3, 3], labelCol: "grade", seed: 5, blockSize: 50 }),
  perceptron("sparse-thresholds", { layers: [19, 3, 2], featuresCol: "counts", thresholds: [0.8, 0.2] }),
  perceptron("tol", { layers: [19, 2], featuresCol: "counts", maxIter: 100, tol: 0.3 }),
  perceptron("gd", { solver: "gd", stepSize: 0.2, maxIter: 40 }),
  perceptron("gd-tol", { solver: "gd", maxIter: 60, tol: 0.001 }),
  perceptron("initial-weights", { layers: [4, 2], initialWeights: [0.1, 0, -0.2, 0.3, 0, 0, 0.05, -0.05, 1, 0.5] }),
  perceptron("string-labels", { labelCol: "answer" }),

  oneVsRest("naive-bayes", { classifier: inner("NaiveBayes", {}), featuresCol: "counts", weightCol: "weight" }),
  oneVsRest("perceptron", { classifier: inner("MultilayerPerceptronClassifier", { layers: [4, 3, 2], maxIter: 5 }) }),
  oneVsRest("logistic", {
    classifier: inner("LogisticRegression", { regParam: 0.1, maxIter: 5 }),
    weightCol: "weight",
  }),
  oneVsRest("svc", { classifier: inner("LinearSVC", { regParam: 0.1, maxIter: 3 }) }),
  oneVsRest("string-labels", { classifier: gaussian, labelCol: "colour" }),

  multilabel("columns", { labelCols: ["label", "answer", "flag"], labelCol: "truth", weightCol: "weight" }),
  multilabel("string-lists", { labelCol: "tags" }),
  multilabel("number-lists", { labelCol: "codes" }),
];
