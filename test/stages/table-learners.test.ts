import { describe, expect, test } from "vitest";
import { createFitContext } from "../../shared/base/fit-context.ts";
import { Random } from "../../shared/base/random.ts";
import {
  DataFrame,
  ExtraTreesClassifier,
  ExtraTreesRegressor,
  NeuralNetworkClassifier,
  NeuralNetworkRegressor,
  RegressionEvaluator,
  TabularNetworkClassifier,
  TabularNetworkRegressor,
  Vectors,
} from "../../shared/index.ts";

function rowsOf(labelOf, seed, count = 600) {
  const random = new Random(seed);
  const rows = Array.from({ length: count }, () => {
    const [x, y] = [random.nextGaussian(), random.nextGaussian()];
    return { features: Vectors.dense(x, y), label: labelOf(x, y, random) };
  });
  return DataFrame.fromRows(rows);
}

const predictions = async (learner, labelOf) => (await learner.fit(rowsOf(labelOf, 1))).transform(rowsOf(labelOf, 2));
const r2 = async (learner, labelOf) =>
  new RegressionEvaluator({ metricName: "r2" }).evaluate(await predictions(learner, labelOf));

describe.each([
  ["extra trees", new ExtraTreesClassifier({ numTrees: 30 }), new ExtraTreesRegressor({ numTrees: 30 })],
  [
    "a network",
    new NeuralNetworkClassifier({ hiddenLayers: [20, 20] }),
    new NeuralNetworkRegressor({ hiddenLayers: [20, 20] }),
  ],
  [
    "a tabular network",
    new TabularNetworkClassifier({ hiddenLayers: [24, 24], maxEpochs: 40 }),
    new TabularNetworkRegressor({ hiddenLayers: [24, 24], maxEpochs: 40 }),
  ],
])("%s", (_, classifier, regressor) => {
  test("learns classes that no line parts", async () => {
    const rows = (await predictions(classifier, (x, y) => (x * y > 0 ? "same" : x > 0 ? "right" : "left"))).collect();
    expect(rows.filter(({ label, prediction }) => label === prediction).length / rows.length).toBeGreaterThan(0.93);
    for (const { probability } of rows) {
      expect(Math.min(...probability.toArray())).toBeGreaterThan(0);
      expect(probability.toArray().reduce((sum, share) => sum + share)).toBeCloseTo(1, 12);
    }
  });

  test("learns a curve, equally well at any scale and offset", async () => {
    const curve = (x, y) => Math.sin(x) + Math.abs(y);
    const plain = await r2(regressor, curve);
    expect(plain).toBeGreaterThan(0.93);
    expect(await r2(regressor, (x, y) => 1e-9 * curve(x, y))).toBeCloseTo(plain, 2);
    expect(await r2(regressor, (x, y) => 1.7e9 + curve(x, y))).toBeCloseTo(plain, 2);
  });

  test("predicts a label that never changes", async () => {
    expect(new Set((await predictions(regressor, () => 4)).numbers("prediction").values)).toEqual(new Set([4]));
  });
});

test("extra trees split missing values from the others", async () => {
  const rows = [1, Number.NaN, 1, Number.NaN].map((x) => ({ features: Vectors.dense([x]), label: x === 1 ? 5 : 7 }));
  const model = await new ExtraTreesRegressor({ numTrees: 3 }).fit(DataFrame.fromRows(rows));
  expect(rows.map(({ features }) => model.predict(features))).toEqual([5, 7, 5, 7]);
});

test("a network stops on the fold's validation rows, and keeps its best epoch", async () => {
  const noisy = (x, _, random) => Number(x + 2 * random.nextGaussian() > 0);
  const [validationRows, curves] = [rowsOf(noisy, 2), []];
  const context = createFitContext({ validationRows, recordCurve: (losses) => curves.push(losses) });
  const model = await new NeuralNetworkClassifier({ maxEpochs: 500, patience: 5 }).fitWithin(
    rowsOf(noisy, 1, 100),
    context,
  );
  const best = Math.min(...curves[0]);
  expect(curves[0].length - 1 - curves[0].indexOf(best)).toBe(5);
  const losses = model
    .transform(validationRows)
    .collect()
    .map(({ probability, label }) => -Math.log(probability.toArray()[label]));
  expect(losses.reduce((sum, loss) => sum + loss) / losses.length).toBeCloseTo(best, 5);
});

test("a network on the label's logarithm predicts the mean, and refuses 0", async () => {
  const learner = new NeuralNetworkRegressor({ logLabel: true, hiddenLayers: [] });
  const model = await learner.fit(rowsOf((x, _, random) => Math.exp(0.3 * x + random.nextGaussian()), 1, 4000));
  expect(model.predict(Vectors.dense(0, 0))).toBeCloseTo(Math.exp(0.5), 0.7);
  await expect(learner.fit(rowsOf(() => 0, 1))).rejects.toThrow("holds 0, which has no logarithm");
});
