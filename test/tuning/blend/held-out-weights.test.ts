// A blend's weights and layer must not be chosen on the rows that score them. The members here learn nothing, so a label can reach
// a prediction only through those: change a row's label, and that row's prediction has to stay as it was.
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
  // The members are biased, which a second layer can mend.
  return { day, label: label + 2, a, b, c };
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

const VALIDATIONS = [
  ["folds", ff.CrossValidator, {}],
  ["repeats, which hold each row again", ff.CrossValidator, { repeats: 3 }],
  ["time folds", ff.CrossValidator, { timeCol: "day" }],
  ["one split", ff.TrainValidationSplit, { trainRatio: 0.5 }],
  ["one split in time", ff.TrainValidationSplit, { trainRatio: 0.5, timeCol: "day" }],
];

describe.for(VALIDATIONS.flatMap((validation) => [false, true].map((secondLayer) => [secondLayer, ...validation])))(
  "with secondLayer %s and %s",
  ([secondLayer, , Validator, validation]) => {
    const options = { ...validation, blend: { secondLayer } };

    test("a row's label moves other rows' predictions, and never its own", async () => {
      const before = await blended(Validator, options);
      expect(Boolean(before.report.blend.secondLayer)).toBe(secondLayer);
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
  },
);

test.each([false, true])(
  "with secondLayer %s, a time fold's blend comes from earlier folds, but for the first, which has none",
  async (secondLayer) => {
    const options = { timeCol: "day", numFolds: 4, blend: { secondLayer } };
    const before = await blended(ff.CrossValidator, options);
    for (const changedFold of [1, 2, 3]) {
      const { row } = before.predictions.find(({ fold }) => fold === changedFold);
      const moved = movedBetween(before, await blended(ff.CrossValidator, options, row));
      expect(moved.length).toBeGreaterThan(0);
      expect(moved.filter(({ fold }) => fold > 0 && fold <= changedFold)).toEqual([]);
    }
  },
);

test("among many candidates, one that is poor alone but errs the other way is found", async () => {
  const sources = Array.from({ length: 120 }, (_, at) => `from${at}`);
  const answerOf = ({ label }, at) => label + (at === 119 ? -9 : 1 + at / 1000);
  const rows = ROWS.map((row) => ({
    ...row,
    ...Object.fromEntries(sources.map((name, at) => [name, answerOf(row, at)])),
  }));
  const { report } = await new ff.CrossValidator({
    estimator: new Copy({ uid: "copy" }),
    evaluator: new ff.RegressionEvaluator(),
    paramSpace: { "copy.source": sources },
    numFolds: 2,
    blend: { maxMegabytes: 40 },
  }).fit(ff.DataFrame.fromRows(rows));
  expect(report.candidates[119].rank).toBe(120);
  expect(report.blend.members.map(({ candidate }) => candidate)).toContain(119);
  expect(report.blend.byFits.map(({ candidates }) => candidates)).toEqual([1, 2, 3, 5, 8, 14, 24, 41, 70, 120]);
  expect(report.blend.byFits.map(({ loss }) => loss < 0.1)).toEqual([...new Array(9).fill(false), true]);
});
