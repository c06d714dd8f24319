import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Random } from "../../../shared/base/random.ts";
import * as ff from "../../../shared/index.ts";
import { flatten } from "../../../shared/pipeline/component.ts";
import { mixedData } from "../../support/mixed-data.ts";
import { scratchFolder } from "../../support/scratch.ts";

process.removeAllListeners("warning");

const data = mixedData(240);
const fresh = mixedData(30, 7);
const logLoss = (labelCol, more = {}) =>
  new ff.MulticlassClassificationEvaluator({ labelCol, metricName: "logLoss", ...more });

/** Three candidates that see different columns. */
function halves(learner, before = [], after = []) {
  const branch = (name, inputCols) =>
    new ff.Pipeline({
      uid: name,
      stages: [new ff.VectorAssembler({ uid: `${name}_in`, inputCols, outputCol: "v" }), learner(`${name}_fit`, name)],
    });
  const stages = [branch("a", ["x0", "x2"]), branch("b", ["x1", "gappy_filled"]), branch("c", ["x3"])];
  const imputer = new ff.Imputer({ uid: "fill", inputCols: ["gappy"], outputCols: ["gappy_filled"] });
  return {
    estimator: new ff.Pipeline({
      uid: "all",
      stages: [imputer, ...before, new ff.StageChoice({ uid: "pick", stages }), ...after],
    }),
    paramSpace: { "pick.choice": ["a", "b", "c"] },
    seed: 1,
    blend: true,
  };
}
const logistic =
  (labelCol, more = {}) =>
  (uid) =>
    new ff.LogisticRegression({ uid, labelCol, featuresCol: "v", ...more });
const linear = (uid) => new ff.LinearRegression({ uid, labelCol: "target", featuresCol: "v" });
const tune = (options, rows = data) => new ff.CrossValidator(options).fit(rows);
const cells = (model, name, rows = fresh) =>
  model
    .transform(rows)
    .collect()
    .map((row) => row[name].toArray?.() ?? row[name]);
const blendIn = (model) => flatten(model).find((stage) => stage instanceof ff.BlendModel);
const closeTo = (values) => values.map((value) => expect.closeTo(value, 10));

test("a blend predicts the weighted mean of its members' fold models, and the best candidate stays the same", async () => {
  const options = { ...halves(logistic("answer")), evaluator: logLoss("answer"), metrics: ["accuracy"] };
  const plain = await tune({ ...options, blend: false, collectSubModels: true });
  const model = await tune(options);
  const { blend, ...rest } = model.report;
  expect(plain.report.blend).toBeUndefined();
  for (const key of ["candidates", "bestIndex", "bestMetric", "baselineMetric", "numFits"])
    expect(rest[key]).toEqual(plain.report[key]);
  expect(blend).toMatchObject({ fittedOn: "folds", numModels: 3 * blend.members.length });
  expect(blend.members.length).toBeGreaterThan(1);
  expect(blend.avgMetric).toBeLessThan(0.6 * rest.baselineMetric);
  expect(blend.metrics.accuracy.avgMetric).toBeGreaterThan(0.7);

  const expected = new Array(fresh.numRows).fill(0);
  for (const { candidate, weight } of blend.members)
    for (const models of plain.subModels)
      for (const [row, [, yes]] of cells(models[candidate], "probability").entries())
        expected[row] += (weight * yes) / 3;
  expect(cells(model, "probability").map(([, yes]) => yes)).toEqual(closeTo(expected));
  expect(cells(model, "prediction")).toEqual(expected.map((yes) => (yes > 0.5 ? "yes" : "no")));
});

test("refitted members are the candidates fitted on all the rows", async () => {
  const options = { ...halves(linear), evaluator: new ff.RegressionEvaluator({ labelCol: "target" }) };
  const model = await tune({ ...options, blend: { members: "refit" } });
  const expected = new Array(fresh.numRows).fill(0);
  for (const { candidate, weight } of model.report.blend.members) {
    const alone = await options.estimator.fit(data, model.getEstimatorParamMaps()[candidate]);
    for (const [row, value] of cells(alone, "prediction").entries()) expected[row] += weight * value;
  }
  expect(model.report.blend).toMatchObject({ fittedOn: "allRows", numModels: model.report.blend.members.length });
  expect(cells(model, "prediction")).toEqual(closeTo(expected));
  expect(blendIn(model).children.filter(({ uid }) => uid === "fill")).toHaveLength(1);
});

test("members share the stages that they begin with, also once saved, and need no label", async () => {
  const model = await tune({ ...halves(logistic("answer")), evaluator: logLoss("answer") });
  const folder = join(scratchFolder(), "model");
  await model.save(folder);
  const loaded = await ff.CrossValidatorModel.load(folder);
  expect(blendIn(loaded).children.filter(({ uid }) => uid === "fill")).toHaveLength(3);
  expect(cells(loaded, "probability", fresh.drop("answer"))).toEqual(cells(model, "probability"));
});

test("classes that the folds number differently are matched by name", async () => {
  // The commonest label gets index 0, and which that is depends on the fold.
  const signal = data.collect().map(({ target }) => target);
  const median = signal.toSorted((a, b) => a - b)[120];
  const even = data.withColumn("side", ({ target }) => (target >= median ? "high" : "low"));
  const index = new ff.StringIndexer({ uid: "index", inputCol: "side", outputCol: "y" });
  const back = new ff.IndexToString({
    uid: "back",
    inputCol: "prediction",
    outputCol: "named",
    labels: ["high", "low"],
  });
  const indexed = await tune({ ...halves(logistic("y"), [index], [back]), evaluator: logLoss("y") }, even);
  const direct = await tune({ ...halves(logistic("side")), evaluator: logLoss("side") }, even);

  const orders = blendIn(indexed).children.flatMap((stage) => (stage.uid === "index" ? stage.labels[0] : []));
  expect(new Set(orders).size).toBe(2);
  expect(indexed.report.blend.members).toEqual(direct.report.blend.members);
  expect(indexed.report.blend.avgMetric).toBeCloseTo(direct.report.blend.avgMetric, 4);
  expect(cells(indexed, "named")).toEqual(cells(direct, "prediction"));
  expect(logLoss("y").evaluate(indexed.transform(even))).toBeCloseTo(
    logLoss("side").evaluate(direct.transform(even)),
    4,
  );
});

test("the blend's score is not biased by choosing its weights", async () => {
  // Candidates that predict noise: weights fitted to these rows would seem to explain much of the label.
  class Noise extends ff.declareStage(ff.Model, {
    type: "Noise",
    summary: "",
    params: { seed: ff.param.integer("") },
  }) {
    outputSchema = (schema) => schema.add("prediction", "double");
    compute = (rows) => rows.withColumn("prediction", ({ id }) => Random.stream(this.getSeed(), id).nextGaussian());
  }
  class Guess extends ff.declareStage(ff.Estimator, {
    type: "Guess",
    summary: "",
    params: { seed: ff.param.integer("") },
  }) {
    outputSchema = (schema) => schema.add("prediction", "double");
    train = () => new Noise();
  }
  const random = new Random(5);
  const rows = ff.DataFrame.fromRows(Array.from({ length: 60 }, (_, id) => ({ id, label: random.nextGaussian() })));
  const evaluator = new ff.RegressionEvaluator({ metricName: "mse" });
  const options = { estimator: new Guess({ uid: "g" }), paramSpace: { "g.seed": [...Array(50).keys()] }, evaluator };
  const constant = evaluator.evaluate(rows.withColumn("prediction", () => 0));
  for (const validator of [ff.CrossValidator, ff.TrainValidationSplit]) {
    const model = await new validator({ ...options, blend: true, seed: 2 }).fit(rows);
    if (validator === ff.CrossValidator)
      expect(evaluator.evaluate(model.transform(rows))).toBeLessThan(0.85 * constant);
    expect(model.report.blend.avgMetric).toBeGreaterThan(0.9 * model.report.baselineMetric);
  }
});

describe("with", () => {
  const classify = (more = {}) => ({ ...halves(logistic("grade")), evaluator: logLoss("grade"), ...more });

  test("repeats, every repeat's models are members", async () => {
    const { blend } = (await tune(classify({ repeats: 2 }))).report;
    expect([blend.foldMetrics.length, blend.numModels]).toEqual([6, 6 * blend.members.length]);
  });

  test("folds in time, members are refitted, or the report says what they lack", async () => {
    expect((await tune(classify({ timeCol: "id" }))).report.blend.fittedOn).toBe("allRows");
    const { warnings } = (await tune(classify({ timeCol: "id", blend: { members: "folds" } }))).report;
    expect(warnings).toContainEqual(expect.stringMatching(/fitted on the latest rows/));
  });

  test("halving, only those that reached the last round are members", async () => {
    const search = { type: "halving", params: { factor: 2, minResource: 40 } };
    const { blend, candidates } = (await tune(classify({ search }))).report;
    expect(candidates.filter(({ stopped }) => stopped)).toHaveLength(1);
    expect(blend.members.map(({ candidate }) => candidates[candidate].stopped)).toEqual([undefined, undefined]);
  });

  test("weights, a row of weight 0 has no say", async () => {
    // On the rows that count, candidate c is exact.
    const rows = data
      .withColumn("w", ({ id }) => id % 2)
      .withColumn("target", ({ id, x0, x3 }) => (id % 2 ? x3 : 10 * x0));
    const weighted = (uid) => linear(uid).setWeightCol("w");
    const evaluator = new ff.RegressionEvaluator({ labelCol: "target", weightCol: "w" });
    const { blend } = (await tune({ ...halves(weighted), evaluator }, rows)).report;
    expect(blend.members).toEqual([{ candidate: 2, weight: 1 }]);
    expect(blend.avgMetric).toBeCloseTo(0, 6);
  });

  test("a candidate that fails and one that drops rows, the others are blended", async () => {
    const options = classify({ paramSpace: [{ "pick.choice": ["a", "b"] }] });
    const gappy = (handleInvalid) => ({
      "pick.choice": ["c"],
      "c_in.inputCols": [["x2", "gappy"]],
      "c_in.handleInvalid": [handleInvalid],
    });
    options.paramSpace.push(gappy("error"), gappy("skip"));
    const model = await tune(options);
    expect(model.report.blend.members.map(({ candidate }) => candidate).sort()).toEqual([0, 1]);
    expect(model.report.failures).toHaveLength(1);
    expect(model.report.warnings).toContainEqual(
      expect.stringMatching(/leaves out 1 candidate that gave no prediction/),
    );
  });

  test("a best candidate that drops rows, the other members answer for them", async () => {
    const gappy = { "pick.choice": ["c"], "c_in.inputCols": [["x1", "gappy"]], "c_in.handleInvalid": ["skip"] };
    const model = await tune(classify({ paramSpace: [gappy, { "pick.choice": ["a"] }] }));
    expect([model.report.bestIndex, model.report.blend.members.length]).toEqual([0, 2]);
    const sums = cells(model, "probability").map((shares) => shares.reduce((sum, share) => sum + share));
    expect(sums).toEqual(closeTo(new Array(fresh.numRows).fill(1)));
  });

  test("classifiers that give no probabilities, their raw scores are blended, with a warning", async () => {
    const svc = (uid) => new ff.LinearSVC({ uid, labelCol: "answer", featuresCol: "v", regParam: 0.05 });
    const evaluator = new ff.BinaryClassificationEvaluator({ labelCol: "answer" });
    const model = await tune({ ...halves(svc), evaluator });
    expect(model.report.blend.avgMetric).toBeGreaterThan(model.report.bestMetric);
    expect(evaluator.evaluate(model.transform(fresh))).toBeGreaterThan(0.8);
    expect(model.report.warnings).toContainEqual(expect.stringMatching(/LinearSVC "._fit" gives no probabilities/));
  });

  test("a threshold, the blend decides by it too", async () => {
    const model = await tune({ ...halves(logistic("label", { threshold: 0.2 })), evaluator: logLoss("label") });
    expect(cells(model, "prediction")).toEqual(cells(model, "probability").map(([, yes]) => Number(yes > 0.2)));
  });
});

test("what cannot be blended is refused before any fit", async () => {
  const clusters = { estimator: new ff.KMeans(), blend: true };
  await expect(tune({ ...clusters, evaluator: new ff.ClusteringEvaluator() })).rejects.toThrow(
    /blend: only classifiers and regressors can be blended/,
  );
  await expect(tune({ ...clusters, evaluator: new ff.MulticlassClassificationEvaluator() })).rejects.toThrow(
    /blend: KMeans\w+ gives no scores for classes/,
  );
  expect(() => new ff.CrossValidator({ blend: { member: "folds" } })).toThrow(/blend/);
});
