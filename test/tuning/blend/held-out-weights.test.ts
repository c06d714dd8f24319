// A blend's weights must not be chosen on the rows that score them. The members here learn nothing, so a label can reach
// a prediction only through the weights: change a row's label, and that row's prediction has to stay as it was.
import { describe, expect, test } from "vitest";
import { sumOf } from "../../../shared/base/arrays.ts";
import { Random } from "../../../shared/base/random.ts";
import * as ff from "../../../shared/index.ts";

process.removeAllListeners("warning");

const params = { source: ff.param.string("The column to give as the prediction.", { default: "a" }) };

class CopyModel extends ff.declareStage(ff.Model, { type: "CopyModel", summary: "", params }) {
  outputSchema = (schema) => schema.add("prediction", "double");
  compute(data) {
    return data.withColumn("prediction", data.column(this.getSource()));
  }
}

class Copy extends ff.declareStage(ff.Estimator, { type: "Copy", summary: "", params }) {
  outputSchema = (schema) => schema.add("prediction", "double");
  train() {
    return new CopyModel();
  }
}

const random = new Random(1);
const ROWS = Array.from({ length: 80 }, (_, day) => {
  const [label, ...errors] = Array.from({ length: 4 }, () => random.nextGaussian());
  const [a, b, c] = errors.map((error) => label + error);
  return { day, label, a, b, c };
});

/** `changed` is a row whose label is moved far enough to pull on any weights that are chosen with it. */
async function blended(Validator, options, changed?) {
  const rows = ROWS.map((row) => (row.day === changed ? { ...row, label: row.label + 15 / (row.a - row.b) } : row));
  const { report, outOfFoldPredictions } = await new Validator({
    estimator: new Copy({ uid: "copy" }),
    evaluator: new ff.RegressionEvaluator({ metricName: "mse" }),
    paramSpace: { "copy.source": ["a", "b", "c"] },
    blend: true,
    outOfFold: true,
    seed: 1,
    ...options,
  }).fit(ff.DataFrame.fromRows(rows));
  expect(report.blend).toBeDefined();
  return { report, predictions: outOfFoldPredictions.collect() };
}

const movedBetween = (before, after) =>
  before.predictions.filter(({ prediction }, at) => Math.abs(prediction - after.predictions[at].prediction) > 1e-9);

describe.for([
  ["folds", ff.CrossValidator, {}],
  ["repeats, which hold each row again", ff.CrossValidator, { repeats: 3 }],
  ["time folds", ff.CrossValidator, { timeCol: "day" }],
  ["one split", ff.TrainValidationSplit, { trainRatio: 0.5 }],
  ["one split in time", ff.TrainValidationSplit, { trainRatio: 0.5, timeCol: "day" }],
])("with %s", ([, Validator, options]) => {
  test("a row's label moves other rows' predictions, and never its own", async () => {
    const before = await blended(Validator, options);
    const scored = [...new Set(before.predictions.map(({ row }) => row))];
    let numMoved = 0;
    // A stride of 7 meets every fold, and each of the five parts of one split.
    for (const changed of scored.filter((_, at) => at % 7 === 0)) {
      const moved = movedBetween(before, await blended(Validator, options, changed));
      expect(moved.filter(({ row }) => row === changed)).toEqual([]);
      numMoved += moved.length;
    }
    expect(numMoved).toBeGreaterThan(0);
  });

  test("the reported score is that of those predictions", async () => {
    const { report, predictions } = await blended(Validator, options);
    const errors = report.folds.map((_, at) => {
      const own = predictions.filter(({ fold }) => fold === at);
      return sumOf(own.map(({ row, prediction }) => (prediction - ROWS[row].label) ** 2)) / own.length;
    });
    expect(report.blend.foldMetrics).toEqual(errors.map((error) => expect.closeTo(error, 9)));
  });
});

test("a time fold's weights come from earlier folds, but for the first, which has none", async () => {
  const options = { timeCol: "day", numFolds: 4 };
  const before = await blended(ff.CrossValidator, options);
  for (const changedFold of [1, 2, 3]) {
    const { row } = before.predictions.find(({ fold }) => fold === changedFold);
    const moved = movedBetween(before, await blended(ff.CrossValidator, options, row));
    expect(moved.length).toBeGreaterThan(0);
    expect(moved.filter(({ fold }) => fold > 0 && fold <= changedFold)).toEqual([]);
  }
});
