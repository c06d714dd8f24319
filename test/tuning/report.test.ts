import { describe, expect, test } from "vitest";
import {
  BinaryClassificationEvaluator,
  CrossValidator,
  DataFrame,
  DecisionTreeRegressor,
  LinearRegression,
  LogisticRegression,
  MulticlassClassificationEvaluator,
  NaiveBayes,
  Pipeline,
  RunError,
  StageChoice,
  StringIndexer,
} from "../../shared/index.ts";
import { mixedData, mixedRows } from "../support/mixed-data.ts";
import { estimatorScoring, meanError, scriptedValidator } from "../support/tuning.ts";

const data = mixedData().withColumn("fifth", ({ id }) => id % 5);
const scripted = async (objective, paramSpace, options = {}) =>
  (await scriptedValidator(objective, { paramSpace, ...options }).fit(data)).report;
const classify = (options, rows = data, labelCol = "label") =>
  new CrossValidator({
    estimator: new LogisticRegression({ uid: "lr", labelCol, regParam: 0.1 }),
    evaluator: new BinaryClassificationEvaluator({ labelCol }),
    seed: 1,
    ...options,
  }).fit(rows);

describe("selection", () => {
  test("ties go to the first", async () => {
    expect((await scripted(({ x }) => (x === 0 ? 2 : 1), { "s.x": [0, 1, 2] })).bestIndex).toBe(1);
  });

  test("NaN never wins, and the candidate says why it has no score", async () => {
    const report = await scripted(({ x }) => (x === 0 ? Number.NaN : 1), { "s.x": [0, 1] });
    expect(report.bestIndex).toBe(1);
    expect(report.candidates[0]).toMatchObject({
      avgMetric: null,
      foldMetrics: [null, null, null],
      rank: 2,
      error: expect.stringMatching(/mae is NaN/),
    });
  });

  const failing = ({ x }) => {
    if (x < 3) throw new Error(x === 0 ? "rare" : "common");
    return 1;
  };

  test("a fit that throws is recorded, and the rest go on", async () => {
    const report = await scripted(failing, { "s.x": [0, 1, 2, 3] });
    expect(report.bestIndex).toBe(3);
    expect(report.failures).toEqual([
      { cause: "common", candidates: [1, 2] },
      { cause: "rare", candidates: [0] },
    ]);
    expect(report.warnings).toContain("3 of 4 candidates failed. The commonest cause: common");
  });

  test("if all fail, the error gives the commonest cause", async () => {
    const error = await scripted(failing, { "s.x": [0, 1, 2] }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RunError);
    expect(error.message).toMatch(/\(2 of 3\): common$/);
  });

  test("the one-standard-error rule takes the simplest of the near-best, and ties are marked", async () => {
    const errors = [
      [1.0, 1.2, 1.1, 1.3, 1.4],
      [1.1, 1.1, 1.2, 1.3, 1.4],
      [1.3, 1.5, 1.4, 1.6, 1.8],
    ];
    // Row i, for i below 5, is in fold i, so the first of those that is missing says which fold this is.
    const objective = ({ regParam }, rows) =>
      errors[regParam][rows.numbers("id").values.findIndex((id, at) => id !== at)];
    const space = { "s.regParam": [0, 1, 2] };
    const report = await scripted(objective, space, { numFolds: 5, foldCol: "fifth" });
    expect([report.bestIndex, report.oneStandardErrorIndex]).toEqual([0, 1]);
    expect(report.candidates.map(({ tiedWithBest }) => tiedWithBest)).toEqual([undefined, true, undefined]);
    const options = { numFolds: 5, foldCol: "fifth", selection: "oneStandardError" };
    expect((await scripted(objective, space, options)).bestParams).toEqual({ "s.regParam": 1 });
    expect((await scripted(objective, space, { ...options, simpler: { "s.regParam": "lower" } })).bestIndex).toBe(0);
  });

  test("a tie allows for the training rows that folds share", async () => {
    // The differences have a deviation of 0.1. With five folds a plain t-test parts candidates from a mean of 0.095, and
    // Nadeau and Bengio's from 0.143.
    const spread = [-0.1, -0.1, 0, 0.1, 0.1];
    const objective = ({ x }, rows) =>
      1 + (x && x + spread[rows.numbers("id").values.findIndex((id, at) => id !== at)]);
    const report = await scripted(objective, { "s.x": [0, 0.14, 0.146] }, { numFolds: 5, foldCol: "fifth" });
    expect(report.candidates.map(({ tiedWithBest }) => tiedWithBest)).toEqual([undefined, true, undefined]);
  });
});

test("importance is each param's share of the variance", async () => {
  const report = await scripted(({ x, y }) => 1 + 3 * x + y, { "s.y": [0, 1], "s.x": [0, 1], "s.kind": ["a", "b"] });
  expect(report.importance).toEqual([
    { param: "s.x", share: 0.9 },
    { param: "s.y", share: 0.1 },
    { param: "s.kind", share: 0 },
  ]);
});

describe("with a choice of stages", () => {
  const other = new LinearRegression({ uid: "lr", labelCol: "target" });
  const choose = (paramSpace, options) => {
    const estimator = new StageChoice({ uid: "model", stages: [estimatorScoring(() => 50), other] });
    return scripted(undefined, paramSpace, { estimator, ...options });
  };
  const both = { "model.choice": ["s", "lr"], "s.x": [0, 1, 2] };

  test("a param is not credited with the difference between the stages", async () => {
    expect((await choose(both)).importance).toEqual([
      { param: "model.choice", share: 1 },
      { param: "s.x", share: 0 },
    ]);
  });

  test("a key of a stage that its grid never chooses is refused", async () => {
    await expect(choose([{ "s.x": [0] }, { "lr.regParam": [0, 1] }])).rejects.toThrow(
      /never chooses "lr". List it under "model.choice"/,
    );
  });

  test("halving gives its resource only to the candidates that run its stage", async () => {
    const report = await choose(both, { search: { type: "halving", params: { resource: "s.maxIter" } } });
    expect(report.bestParams).toEqual({ "model.choice": "lr" });
  });
});

test("a misspelt key of simpler is refused", async () => {
  await expect(scripted(() => 1, { "s.regParam": [0] }, { simpler: { "s.regparam": "lower" } })).rejects.toThrow(
    /simpler: .*Did you mean "regParam"/,
  );
});

describe("warnings", () => {
  const warnings = async (...args) => (await scripted(...args)).warnings.join("\n");

  test("a winner at an edge that could move", async () => {
    expect(await warnings(({ x }) => 1 / x, { "s.x": [1, 2, 3] })).toMatch(/s.x, 3, lies at the edge.*above 3/);
    expect(await warnings(({ x }) => 0.1 + Math.abs(x - 2), { "s.x": [1, 2, 3] })).toBe("");
    expect(await warnings(({ regParam }) => 0.1 + regParam, { "s.regParam": [0, 1, 2] })).toBe("");
  });

  test("a winner that does not beat a constant", async () => {
    expect(await warnings(() => 10, {})).toMatch(/does not beat a constant prediction \(mae 10 against 1\.\d+\)/);
    expect((await classify({})).report).toMatchObject({ baselineMetric: 0.5, warnings: [] });
  });

  test("folds of one class, and a class that a fold cannot learn", async () => {
    const rows = DataFrame.fromRows(mixedRows().map((row) => ({ ...row, fold: row.label ? 0 : 1 + (row.id % 2) })));
    const { report } = await classify({ foldCol: "fold" }, rows);
    expect(report.candidates[0].foldMetrics).toEqual([1, 0, 0]);
    expect(report.warnings[0]).toMatch(/folds 0, 1, 2 hold only one class.*stratify/);
    expect(report.warnings[1]).toMatch(/Class 1 is missing from the training rows of fold 0/);
  });

  test("a category that occurs in one fold names the remedy", async () => {
    const rows = data.withColumn("colour", (row) => (row.id === 5 ? "teal" : row.colour));
    const stages = [new StringIndexer({ uid: "index", inputCol: "colour" }), new LogisticRegression()];
    const { report } = await classify(
      { estimator: new Pipeline({ stages }), paramSpace: { "index.inputCol": ["colour", "answer"] } },
      rows,
    );
    expect(report.warnings[0]).toMatch(
      /column "colour", category "teal" occurs only in .* fold \d.*handleInvalid to "keep"/,
    );
  });

  test("classes that are not numbered from 0", async () => {
    const rows = data.withColumn("label", (row) => row.label + 1);
    const { report } = await classify({ evaluator: new MulticlassClassificationEvaluator() }, rows);
    expect(report.warnings[0]).toMatch(/no row of "label" holds 0.*types: \{"label": "string"\}/);
  });

  test("NaiveBayes's raw scores", async () => {
    const { report } = await classify({ estimator: new NaiveBayes({ featuresCol: "counts" }) });
    expect(report.warnings.join()).toMatch(/rawPredictionCol to "probability"/);
  });
});

test("further metrics come from the same fits, and equal runs of their own", async () => {
  const { report } = await classify({ metrics: ["areaUnderPR", "f1"], trainScores: true });
  const alone = await classify({ evaluator: new MulticlassClassificationEvaluator() });
  expect(report.candidates[0].metrics.f1.foldMetrics).toEqual(alone.report.candidates[0].foldMetrics);
  expect(Object.keys(report.candidates[0].metrics)).toEqual(["areaUnderPR", "f1"]);
  expect(report.numFits).toBe(3);
});

test("training scores show overfitting, and residuals are kept", async () => {
  const estimator = new DecisionTreeRegressor({ labelCol: "target", maxDepth: 20, maxBins: 128 });
  const { report } = await new CrossValidator({ estimator, evaluator: meanError(), trainScores: true }).fit(data);
  expect(report.candidates[0].train.avgMetric).toBeCloseTo(0, 9);
  expect(report.bestMetric).toBeGreaterThan(0.5);
  expect(report.diagnostics.points).toHaveLength(120);
});

describe.each([
  ["answer", ["no", "yes"]],
  ["truth", [false, true]],
])("the label column %s", (labelCol, labels) => {
  test("scores as its indices do, and is predicted in its own terms", async () => {
    const rows = data.withColumn("truth", (row) => row.label === 1);
    const [named, numbered] = [await classify({ stratify: true }, rows, labelCol), await classify({ stratify: true })];
    expect(named.avgMetrics).toEqual(numbered.avgMetrics);
    const predictions = (model) =>
      model
        .transform(rows.drop(labelCol))
        .collect()
        .map(({ prediction }) => prediction);
    expect(predictions(named)).toEqual(predictions(numbered).map((index) => labels[index]));
    expect(Object.keys(named.report.folds[0].labelCounts)).toEqual(labels.map(String));
    expect(named.report.diagnostics).toEqual({ ...numbered.report.diagnostics, labels: labels.map(String) });
    expect(named.report.diagnostics.counts.flat().reduce((sum, count) => sum + count)).toBe(120);
  });
});

test("the classes come from all the data, also for a fold that lacks one", async () => {
  const rows = data.withColumn("kind", (row) => (row.id === 0 ? "zebra" : row.answer));
  const evaluator = new MulticlassClassificationEvaluator({ labelCol: "kind", metricName: "logLoss" });
  const model = await classify({ evaluator, collectSubModels: true }, rows, "kind");
  expect(model.subModels.map(([sub]) => sub.classLabels)).toEqual(new Array(3).fill(["no", "yes", "zebra"]));
  expect(model.avgMetrics[0]).toBeLessThan(1.5);
});

test("out-of-fold predictions cover each row once, from the model that did not see it", async () => {
  const model = await classify({ outOfFold: true, collectSubModels: true });
  const predictions = model.outOfFoldPredictions.collect();
  expect(predictions.map(({ row }) => row)).toEqual([...mixedRows().keys()]);
  const byFold = model.subModels.map(([sub]) => sub.transform(data).collect());
  expect(predictions.map(({ probability }) => probability)).toEqual(
    predictions.map(({ row, fold }) => byFold[fold][row].probability),
  );
});

test("nested cross-validation is not biased by selecting among noise", async () => {
  // Each candidate's error is luck, drawn anew for each set of training rows.
  const luck = ({ x }, rows) =>
    1 +
    (Math.abs(
      Math.sin(x * 12.9898 + rows.numbers("x0").values.reduce((sum, value) => sum + value) * 78.233) * 43758.5453,
    ) %
      1);
  const report = await scripted(luck, { "s.x": Array.from({ length: 40 }, (_, x) => x) }, { outerFolds: 8 });
  expect(report.nested.bestParams).toHaveLength(8);
  expect(report.nested.avgMetric).toBeGreaterThan(report.bestMetric + 0.1);
  expect(report.numFits).toBe(40 * 3 * 9 + 8);
});

test("an outer fold's score is that of the inner winner on the held-out rows", async () => {
  const options = { estimator: new LinearRegression({ uid: "lr", labelCol: "target" }), evaluator: meanError() };
  const { report } = await new CrossValidator({
    ...options,
    paramSpace: { "lr.regParam": [1000, 0] },
    outerFolds: 4,
    seed: 1,
  }).fit(data);
  const outer = await new CrossValidator({ ...options, numFolds: 4, seed: 2 }).fit(data);
  expect(report.nested.foldMetrics).toEqual(outer.report.candidates[0].foldMetrics);
});
