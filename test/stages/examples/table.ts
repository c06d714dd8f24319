import { DataFrame } from "../../../shared/index.ts";
import { awkwardData } from "../../support/awkward-data.ts";
import { example, spec } from "../../support/feature-examples.ts";
import { mixedRows } from "../../support/mixed-data.ts";

const table = (params = {}) => ({
  type: "TableEncoder",
  params: { numberCols: ["x0", "gappy", "flag"], categoryCols: ["colour", "level"], outputCol: "table", ...params },
});
const scaled = spec("SoftScaler", "table", { outputCol: "scaled" });
const dated = DataFrame.fromRows(
  mixedRows(30).map(({ id }) => ({ id, day: id % 9 ? `2024-02-${String(id).padStart(2, "0")}T07:30:00` : null })),
);

const ofSpark4 = (name, stage) => ({ ...example(name, stage), since: 4 });

export default [
  example("table-encoder", table({ vectorCols: ["features", "counts"] })),
  {
    ...example("date-encoder", { type: "DateEncoder", params: { inputCols: ["day"], outputCol: "out" } }),
    data: dated,
  },
  example("soft-scaler", spec("SoftScaler", "table", { numBins: 4, limit: 1 }), table()),
  example("cross-fit-classes", spec("CrossFitTargetEncoder", "table", { labelCol: "grade" }), table()),
  example(
    "cross-fit-continuous",
    spec("CrossFitTargetEncoder", "table", { labelCol: "target", targetType: "continuous", smoothing: 5 }),
    table(),
  ),
  example("feature-crosser-classes", spec("FeatureCrosser", "table", { labelCol: "grade", numberCrosses: 3 }), table()),
  example(
    "feature-crosser-continuous",
    spec("FeatureCrosser", "table", { labelCol: "target", targetType: "continuous", categoryCrosses: 3 }),
    table(),
  ),
  ...[
    ["TabularNetworkClassifier", "answer", { weightCol: "weight" }],
    ["TabularNetworkClassifier", "grade", { scaling: "quantile" }],
    ["TabularNetworkRegressor", "amount", { logLabel: true }],
  ].map(([type, labelCol, more]) =>
    example(
      `tabular-network-${labelCol}`,
      { type, params: { labelCol, featuresCol: "table", hiddenLayers: [10, 5], maxEpochs: 4, batchSize: 30, ...more } },
      table({ categoryCols: ["colour", "user"] }),
    ),
  ),
  ofSpark4("target-encoder-binary", spec("TargetEncoder", ["level", "user"], { smoothing: 2 })),
  ofSpark4(
    "target-encoder-continuous",
    spec("TargetEncoder", "item", { labelCol: "target", targetType: "continuous" }),
  ),
  {
    ...ofSpark4(
      "target-encoder-gaps",
      spec("TargetEncoder", "whole", {
        labelCol: "holey",
        targetType: "continuous",
        smoothing: 3,
        handleInvalid: "keep",
      }),
    ),
    data: awkwardData().withColumn("whole", ({ whole }) => whole && Math.abs(whole)),
  },
  example("text-vectorizer", {
    type: "TextVectorizer",
    params: { inputCols: ["text", "words"], outputCol: "out", charGram: 4, vocabSize: 40 },
  }),
  ...[
    ["ExtraTreesClassifier", "answer"],
    ["ExtraTreesClassifier", "grade"],
    ["ExtraTreesRegressor", "target"],
  ].map(([type, labelCol]) =>
    example(`extra-trees-${labelCol}`, { type, params: { labelCol, featuresCol: "table", numTrees: 4 } }, table()),
  ),
  ...[
    ["NeuralNetworkClassifier", "answer", { dropout: 0.2 }],
    ["NeuralNetworkRegressor", "target", {}],
    ["NeuralNetworkRegressor", "amount", { logLabel: true }],
  ].map(([type, labelCol, more]) =>
    example(
      `network-${labelCol}`,
      {
        type,
        params: { labelCol, featuresCol: "scaled", hiddenLayers: [10, 5], maxEpochs: 4, batchSize: 30, ...more },
      },
      table(),
      scaled,
    ),
  ),
];
