import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createFitContext } from "../../../shared/base/fit-context.ts";
import { Random } from "../../../shared/base/random.ts";
import * as ff from "../../../shared/index.ts";
import { scratchFolder } from "../../support/scratch.ts";

function tableOf(rowOf, count, seed = 1) {
  const random = new Random(seed);
  return ff.DataFrame.fromRows(Array.from({ length: count }, (_, row) => rowOf(random, row)));
}

const SMALL = { hiddenLayers: [24, 24], maxEpochs: 40, batchSize: 32, dropout: 0 };
const r2 = (output) => new ff.RegressionEvaluator({ metricName: "r2" }).evaluate(output);
const onTable = (columns, learner) =>
  new ff.Pipeline({ stages: [new ff.TableEncoder({ ...columns, outputCol: "features" }), learner] });

test("its waves follow an effect that is too sharp for the same network without them", async () => {
  const rowOf = (random) => {
    const x = 1e6 + random.nextDouble();
    return { features: ff.Vectors.dense([x]), label: Math.sin(60 * x) };
  };
  const score = async (params) =>
    r2(
      (await new ff.TabularNetworkRegressor({ ...SMALL, ...params }).fit(tableOf(rowOf, 600))).transform(
        tableOf(rowOf, 300, 2),
      ),
    );
  expect(await score({ frequencyScale: 4, numFrequencies: 16 })).toBeGreaterThan(0.95);
  expect(await score({ numFrequencies: 0 })).toBeLessThan(0.5);
});

test.each(["robust", "quantile"])(
  "scaled by %s, it learns many categories, missing values and a long tail",
  async (scaling) => {
    const rowOf = (random, row) => {
      const [shop, size] = [random.nextInt(30), random.nextGaussian()];
      const isMissing = row % 5 === 0;
      return {
        shop: `s${shop}`,
        size: isMissing ? null : row === 7 ? 1e300 : Math.exp(size),
        label: Math.sin(7 * shop) + (isMissing ? 2 : size),
      };
    };
    const learner = new ff.TabularNetworkRegressor({ ...SMALL, scaling });
    const model = await onTable({ numberCols: ["size"], categoryCols: ["shop"] }, learner).fit(tableOf(rowOf, 900));
    expect(r2(model.transform(tableOf(rowOf, 300, 2)))).toBeGreaterThan(0.93);
    const odd = ff.DataFrame.fromRows([-1e308, 1e308, null].map((size) => ({ shop: "new", size })));
    for (const prediction of model.transform(odd).numbers("prediction").values)
      expect(Math.abs(prediction)).toBeLessThan(20);
  },
);

describe("weights", () => {
  const rowOf = (random, row) => ({
    features: ff.Vectors.dense([random.nextGaussian()]),
    label: row % 2,
    w: row % 2 ? 3 : 1,
  });

  test("move the probabilities", async () => {
    const learner = new ff.TabularNetworkClassifier({ ...SMALL, maxEpochs: 10, numFrequencies: 0, weightCol: "w" });
    const model = await learner.fit(tableOf(rowOf, 1000));
    expect(model.predictProbability(ff.Vectors.dense([0])).get(1)).toBeCloseTo(0.75, 1);
  });

  test.each([ff.TabularNetworkClassifier, ff.TabularNetworkRegressor])("of 0 are as absent rows", async (Learner) => {
    const rows = tableOf(rowOf, 80).collect();
    const extra = { features: ff.Vectors.dense([99]), label: 1, w: 0 };
    const predictions = async (all) =>
      (await new Learner({ ...SMALL, maxEpochs: 3, weightCol: "w" }).fit(ff.DataFrame.fromRows(all)))
        .transform(ff.DataFrame.fromRows(rows))
        .collect();
    expect(await predictions([extra, ...rows, extra])).toEqual(await predictions(rows));
  });

  test("count in the validation loss", async () => {
    const curve = [];
    const held = tableOf(rowOf, 20, 2);
    const context = createFitContext({ validationRows: held, recordCurve: (losses) => curve.push(...losses) });
    const learner = new ff.TabularNetworkClassifier({ ...SMALL, maxEpochs: 3, patience: 3, weightCol: "w" });
    const model = await learner.fitWithin(tableOf(rowOf, 80), context);
    const evaluator = new ff.MulticlassClassificationEvaluator({ metricName: "logLoss", weightCol: "w" });
    expect(Math.min(...curve)).toBeCloseTo(evaluator.evaluate(model.transform(held)), 5);
  });

  test.each([
    [ff.TabularNetworkClassifier, { ...SMALL, maxEpochs: 3 }, { patience: 1 }],
    [ff.BoostedTreesClassifier, { numIterations: 3 }, { earlyStoppingRound: 1 }],
  ])("that are 0 in all validation rows leave %o nothing to stop on", async (Learner, params, stopping) => {
    const data = tableOf(rowOf, 80);
    const validationRows = tableOf((random, row) => ({ ...rowOf(random, row), w: 0 }), 10);
    const learner = (more) => new Learner({ ...params, ...more, weightCol: "w" });
    const model = await learner(stopping).fitWithin(data, createFitContext({ validationRows }));
    expect(model.transform(data).collect()).toEqual((await learner().fit(data)).transform(data).collect());
  });
});

describe.each([ff.TabularNetworkRegressor, ff.NeuralNetworkRegressor])("the refit of %o", (Learner) => {
  const noisy = (random) => {
    const x = Array.from({ length: 6 }, () => random.nextGaussian());
    return { features: ff.Vectors.dense(x), label: x[0] + 2 * random.nextGaussian() };
  };
  const [training, held] = [tableOf(noisy, 120), tableOf(noisy, 200, 2)];
  const predictions = (model) => model.transform(held).numbers("prediction").values;
  const params = { ...SMALL, maxEpochs: 100 };

  test("repeats the training that was validated, and does not squeeze its schedule", async () => {
    let best = 0;
    const recordCurve = (losses) => {
      best = losses.indexOf(Math.min(...losses)) + 1;
    };
    const context = createFitContext({ validationRows: held, recordCurve });
    const validated = await new Learner({ ...params, patience: 10 }).fitWithin(training, context);
    expect(best).toBeLessThan(80);
    expect(predictions(await new Learner({ ...params, stopEpoch: best }).fit(training))).toEqual(
      predictions(validated),
    );
    expect(predictions(await new Learner({ ...params, maxEpochs: best }).fit(training))).not.toEqual(
      predictions(validated),
    );
  });

  test("is told where to stop by a tuning", async () => {
    const { report, bestModel } = await new ff.TrainValidationSplit({
      estimator: new Learner({ ...params, uid: "net", patience: 10 }),
      estimatorParamMaps: new ff.ParamGridBuilder().build(),
      evaluator: new ff.RegressionEvaluator(),
    }).fit(training);
    const { iterations, refitParams } = report.candidates[0].earlyStopping;
    expect(refitParams).toEqual({ "net.stopEpoch": iterations, "net.patience": 0 });
    expect(predictions(bestModel)).toEqual(
      predictions(await new Learner({ ...params, stopEpoch: iterations }).fit(training)),
    );
  });
});

test("a class that only the validation rows have has no say in when to stop", async () => {
  const rowOf = (classes) => (random, row) => ({
    features: ff.Vectors.dense([random.nextGaussian()]),
    label: row % classes,
  });
  const curve = [];
  const context = createFitContext({
    validationRows: tableOf(rowOf(5), 50),
    recordCurve: (losses) => curve.push(...losses),
  });
  await new ff.TabularNetworkClassifier({ ...SMALL, patience: 3 }).fitWithin(tableOf(rowOf(3), 90), context);
  expect(Math.min(...curve)).toBeCloseTo(Math.log(3), 0.7);
});

test.each([1, -1])("an outlier of %i times the largest number spoils neither the fit nor its file", async (sign) => {
  const data = tableOf((random, row) => {
    const label = random.nextGaussian();
    return { features: ff.Vectors.dense([row === 7 ? sign * Number.MAX_VALUE : label / 100]), label };
  }, 120);
  const path = join(scratchFolder(), "model");
  await (await new ff.TabularNetworkRegressor({ ...SMALL, numFrequencies: 0 }).fit(data)).save(path);
  const model = await ff.TabularNetworkRegressionModel.load(path);
  expect(r2(model.transform(data.takeRows(Int32Array.from({ length: 100 }, (_, at) => at + 8))))).toBeGreaterThan(0.9);
});
