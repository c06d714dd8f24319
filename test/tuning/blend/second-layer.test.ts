import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sumOf } from "../../../shared/base/arrays.ts";
import * as ff from "../../../shared/index.ts";
import { flatten } from "../../../shared/pipeline/component.ts";
import { Predictor } from "../../../shared/predict/predictor.ts";
import { foldOfBlend } from "../../../shared/tuning/blend/assemble.ts";
import { LayerLearner } from "../../../shared/tuning/blend/layer-learner.ts";
import { mixedData, mixedRows } from "../../support/mixed-data.ts";
import { scratchFolder } from "../../support/scratch.ts";

process.removeAllListeners("warning");

const [data, fresh, rows] = [mixedData(400), mixedData(200, 7), mixedRows(200, 7)];
const SEEN = [
  ["x0", "x2"],
  ["x1", "x3"],
];

/** Each candidate sees half of the signal, so their mean is too timid, and the sum of their scores is right. */
function tune(labelCol, { blend, before = [], seen = SEEN, table = data, metricName, ...more } = {}) {
  const isNumber = labelCol === "target";
  const Learner = isNumber ? ff.LinearRegression : ff.LogisticRegression;
  const Evaluator = isNumber ? ff.RegressionEvaluator : ff.MulticlassClassificationEvaluator;
  const stages = [
    ...before,
    new ff.VectorAssembler({ uid: "in", inputCols: seen[0], outputCol: "v", handleInvalid: "skip" }),
    new Learner({ uid: "fit", labelCol, featuresCol: "v" }),
  ];
  return new ff.CrossValidator({
    estimator: new ff.Pipeline({ uid: "all", stages }),
    evaluator: new Evaluator({ labelCol, metricName: metricName ?? (isNumber ? "rmse" : "logLoss") }),
    paramSpace: { "in.inputCols": seen },
    blend: { secondLayer: true, ...blend },
    seed: 1,
    ...more,
  }).fit(table);
}

const blendIn = (model) => flatten(model).find((stage) => stage instanceof ff.BlendModel);
const answers = (model, table = fresh) =>
  model
    .transform(table)
    .collect()
    .map(({ probability, prediction }) => (probability ? [...probability.toArray()] : [prediction]));
const closeTo = (lists) => lists.map((values) => values.map((value) => expect.closeTo(value, 9)));

/** The layer's formula, written plainly. `byMember[m][row][c]` is a member's answer. */
function layered({ report, bestModel }, byMember) {
  const { weights, share } = report.blend.secondLayer;
  const { intercepts } = blendIn(bestModel).parts.secondLayer;
  return byMember[0].map((first, row) => {
    const inputOf = (value) => (first.length > 1 ? Math.log(Math.max(value, 1e-6)) : value);
    const scores = intercepts.map((b, c) => b + sumOf(weights.map((w, m) => w * inputOf(byMember[m][row][c]))));
    const own = first.length > 1 ? scores.map((score) => Math.exp(score) / sumOf(scores.map(Math.exp))) : scores;
    const meanOf = (c) => sumOf(report.blend.members.map(({ weight }, m) => weight * byMember[m][row][c]));
    return own.map((value, c) => (1 - share) * meanOf(c) + share * value);
  });
}

describe.each(["answer", "grade", "target"])("a second layer that predicts %s", async (labelCol) => {
  const model = await tune(labelCol, { collectSubModels: true, columnImportance: true });
  const { blend } = model.report;

  test("beats the weighted mean, on held-out rows and on new ones", async () => {
    const plain = await tune(labelCol, { blend: { secondLayer: false } });
    const scoreOf = (tuned) => model.getEvaluator().evaluate(tuned.transform(fresh));
    expect(plain.report.blend).toMatchObject({ members: blend.members, secondLayer: undefined });
    expect(blend.avgMetric).toBeLessThan(0.95 * plain.report.blend.avgMetric);
    expect(scoreOf(model)).toBeLessThan(0.95 * scoreOf(plain));
    expect(model.report.columnImportance[0].column).toBe("x0");
  });

  test("takes each member's mean over the folds, or one fold's model, or its refit", async () => {
    const byFold = model.subModels.map((own) => blend.members.map(({ candidate }) => answers(own[candidate])));
    const means = byFold[0].map((own, m) =>
      own.map((values, row) => values.map((_, c) => sumOf(byFold.map((fold) => fold[m][row][c])) / 3)),
    );
    expect(answers(model)).toEqual(closeTo(layered(model, means)));
    expect(answers(foldOfBlend(model.bestModel, 1, 3))).toEqual(closeTo(layered(model, byFold[1])));

    const refitted = await tune(labelCol, { blend: { members: "refit" } });
    const fits = blend.members.map(({ candidate }) =>
      model.getEstimator().fit(data, model.getEstimatorParamMaps()[candidate]),
    );
    const alone = (await Promise.all(fits)).map((fit) => answers(fit));
    expect(answers(refitted)).toEqual(closeTo(layered(refitted, alone)));
  });

  test("is saved in the second format, and answers one row as it does many", async () => {
    const folder = join(scratchFolder(), "model");
    await model.bestModel.save(folder);
    expect(readFileSync(join(folder, "stages/0_fanfold_blend/metadata/part-00000"), "utf8")).toContain(
      '"blendFormat":2',
    );
    const predictor = new Predictor(await ff.PipelineModel.load(folder));
    const values = ({ probabilities, prediction }) => (probabilities ? Object.values(probabilities) : [prediction]);
    expect(rows.map((row) => values(predictor.predict(row)))).toEqual(answers(model));
  });

  test("has contributions that add up to its answer", () => {
    for (const answer of new Predictor(model).predictMany(rows.slice(0, 20), { explain: true })) {
      const { baseValue, contributions, probabilities, prediction, explained } = answer;
      expect(Object.keys(contributions).sort()).toEqual(["x0", "x1", "x2", "x3"]);
      expect(baseValue + sumOf(Object.values(contributions))).toBeCloseTo(
        probabilities?.[explained.class] ?? prediction,
        9,
      );
    }
  });
});

test("a row that a member drops gets the mean of the others, and an explanation of that", async () => {
  const options = { seen: [["gappy"], ["x1"]], table: mixedData(400).withColumn("gappy", ({ x0 }) => x0) };
  const [model, plain] = [
    await tune("target", options),
    await tune("target", { ...options, blend: { secondLayer: false } }),
  ];
  const [ours, theirs] = [answers(model), answers(plain)];
  expect(ours.map(([value], row) => value === theirs[row][0])).toEqual(rows.map(({ gappy }) => gappy === null));
  const { baseValue, contributions } = new Predictor(model).predict(rows[3], { explain: true });
  expect(baseValue + sumOf(Object.values(contributions))).toBeCloseTo(ours[3][0], 9);
});

test("classes are matched by name, where folds number them differently or lack one", async () => {
  const table = data.withColumn("side", ({ id, target }) => (id === 0 ? "rare" : target > 3.2 ? "high" : "low"));
  const indexed = (stringOrderType) => {
    const index = { uid: "index", inputCol: "side", outputCol: "y", handleInvalid: "skip", stringOrderType };
    return tune("y", { table, before: [new ff.StringIndexer(index)] });
  };
  const [rising, falling] = [await indexed("alphabetAsc"), await indexed("alphabetDesc")];
  expect(falling.report.blend.secondLayer.weights).toEqual(
    rising.report.blend.secondLayer.weights.map((weight) => expect.closeTo(weight, 3)),
  );
  expect(falling.report.blend.avgMetric).toBeCloseTo(rising.report.blend.avgMetric, 3);
  expect(answers(falling, table).map((values) => values.toReversed())).toEqual(
    answers(rising, table).map((values) => values.map((value) => expect.closeTo(value, 3))),
  );
});

test("a chosen threshold applies to the layer's probabilities", async () => {
  const model = await tune("label", { threshold: { minRecall: 0.95 } });
  const { blend, threshold } = model.report;
  expect(blend.secondLayer).toBeDefined();
  const predicted = model.transform(fresh).numbers("prediction").values;
  expect([...predicted]).toEqual(answers(model).map(([, yes]) => Number(yes > threshold.threshold)));
});

test("a blend for the absolute error has no layer", async () => {
  expect((await tune("target", { metricName: "mae" })).report.blend.secondLayer).toBeUndefined();
});

test.each([
  ["grade", "logLoss"],
  ["target", "rmse"],
  ["target", "mae"],
])("for %s, byFits goes from the first candidate's %s to the weighted mean's", async (labelCol, metricName) => {
  const seen = [["x3"], ...SEEN];
  const { blend, candidates } = (await tune(labelCol, { seen, metricName, blend: { secondLayer: false } })).report;
  expect(blend.byFitsLoss).toBe(metricName);
  expect(blend.byFits).toEqual([
    { fits: 3, candidates: 1, loss: expect.closeTo(candidates[0].avgMetric, 6) },
    { fits: 6, candidates: 2, loss: expect.any(Number) },
    { fits: 9, candidates: 3, loss: expect.closeTo(blend.avgMetric, 6) },
  ]);
});

test("repeats of the same folds do not weaken the penalty", async () => {
  const places = Int32Array.from({ length: 30 }, (_, at) => at);
  const labelsIn = (fold) => Float64Array.from(places, (at) => Math.sin(at + 30 * (fold % 2)));
  const read = async (fold) => ({
    rows: places,
    answers: [labelsIn(fold).map((label, at) => label / 2 + Math.cos(7 * at) / 10)],
  });
  const weightAfter = async (repeats) => {
    const parts = Array.from({ length: 2 * repeats }, (_, fold) => ({ fold, name: `${fold}`, places }));
    const samples = parts.map(({ fold }) => ({ labels: labelsIn(fold), places, reference: { rows: places } }));
    return (await new LayerLearner({ numFolds: 2 }, samples, () => [1], read).learn(parts)).weights[0];
  };
  expect(await weightAfter(3)).toBeCloseTo(await weightAfter(1), 9);
});
