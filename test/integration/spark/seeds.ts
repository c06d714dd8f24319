// npm run spark:seeds -- [number of seeds] [stage]...
// Where fanfold's draws are not Spark's, only scores over many seeds can be compared. This fails if our mean is worse
// than Spark's by more than chance explains. It needs what `npm run spark` needs.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Pipeline, VectorAssembler } from "../../../shared/index.ts";
import { Component } from "../../../shared/pipeline/component.ts";
import { fromSpec } from "../../../shared/pipeline/stage-spec.ts";
import { mixedData } from "../../support/mixed-data.ts";
import { askSpark } from "./ask-spark.ts";
import { EXACT } from "./checks.ts";

const MAX_STANDARD_ERRORS = 2.5;
const seeds = Array.from({ length: Number(process.argv[2] ?? 8) }, (_, index) => index + 1);

const assembler = new VectorAssembler({ inputCols: ["features", "level", "user", "item"], outputCol: "wide" });
const [training, held] = [1, 2].map((seed) =>
  assembler.transform(mixedData(2000, seed)).select("wide", "features", "words", "label", "grade", "target"),
);

const rmse = { type: "RegressionEvaluator", params: { labelCol: "target", metricName: "rmse" } };
const auc = { type: "BinaryClassificationEvaluator", params: { labelCol: "label", metricName: "areaUnderROC" } };
const logLoss = { type: "MulticlassClassificationEvaluator", params: { labelCol: "grade", metricName: "logLoss" } };
const boosting = { maxIter: 8, maxDepth: 3, stepSize: 0.3, subsamplingRate: 0.7, featureSubsetStrategy: "0.6" };

const COMPARISONS = [
  ["RandomForestClassifier", { numTrees: 60 }, logLoss],
  ["RandomForestRegressor", { numTrees: 60, maxDepth: 7 }, rmse],
  ["GBTClassifier", boosting, auc],
  ["GBTRegressor", boosting, rmse],
].map(([type, params, evaluator]) => ({
  stage: { type, params: { ...params, featuresCol: "wide", labelCol: evaluator.params.labelCol } },
  evaluator,
}));

const silhouette = { type: "ClusteringEvaluator", params: { metricName: "silhouette" } };
COMPARISONS.push(
  { stage: { type: "BisectingKMeans", params: { k: 7, maxIter: 3 } }, evaluator: silhouette },
  // On more rows, its draws are Spark's.
  { stage: { type: "GaussianMixture", params: { maxIter: 5 } }, evaluator: silhouette, numRows: 60 },
  {
    stage: { type: "Word2Vec", params: { inputCol: "words", outputCol: "text", vectorSize: 3, maxIter: 2 } },
    learner: { type: "LogisticRegression", params: { featuresCol: "text", maxIter: 5 } },
    evaluator: auc,
  },
);
const rowsFor = ({ numRows = training.numRows }) => training.limit(numRows);
const named = process.argv.slice(3);
const comparisons = COMPARISONS.filter(({ stage }) => named.length === 0 || named.includes(stage.type));

function summary(scores) {
  const mean = scores.reduce((sum, score) => sum + score, 0) / scores.length;
  const variance = scores.reduce((sum, score) => sum + (score - mean) ** 2, 0) / (scores.length - 1);
  const error = Math.sqrt(variance / scores.length);
  return { mean, error, text: `${mean.toFixed(4)} ± ${error.toFixed(4)}` };
}

async function compare(comparison, sparkScores) {
  const [stage, evaluator] = ["stage", "evaluator"].map((name) => fromSpec(comparison[name], Component, name, name));
  const after = comparison.learner ? [fromSpec(comparison.learner, Component, "learner", "learner")] : [];
  const scores = [];
  for (const seed of seeds) {
    const model = await new Pipeline({ stages: [stage.setSeed(seed), ...after] }).fit(rowsFor(comparison));
    scores.push(evaluator.evaluate(model.transform(held)));
  }
  const [ours, theirs] = [summary(scores), summary(sparkScores)];
  const shortfall = (theirs.mean - ours.mean) * (evaluator.isLargerBetter() ? 1 : -1);
  const isWorse = shortfall > MAX_STANDARD_ERRORS * Math.hypot(ours.error, theirs.error) + EXACT;
  if (isWorse) process.exitCode = 1;
  return [
    comparison.stage.type,
    comparison.evaluator.params.metricName,
    ours.text,
    theirs.text,
    isWorse ? "WORSE" : "no worse",
  ];
}

const asJson = (data) => ({ fields: data.schema.fields, rows: data.collect() });
const jobs = comparisons.map((comparison) => ({
  ...comparison,
  seeds,
  training: asJson(rowsFor(comparison)),
  held: asJson(held),
}));
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

const scratch = mkdtempSync(join(tmpdir(), "fanfold-seeds-"));
try {
  console.log(`Mean and standard error over ${seeds.length} seeds\n`);
  printRow(["Stage", "Metric", "fanfold", "Spark", "Verdict"]);
  printRow(new Array(5).fill("---"));
  let done = 0;
  for await (const { scores } of askSpark(jobs, scratch, "seeds_side.py"))
    printRow(await compare(comparisons[done++], scores));
} finally {
  rmSync(scratch, { recursive: true });
}
