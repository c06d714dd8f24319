import { describe, expect, test } from "vitest";
import { Random } from "../../../../shared/base/random.ts";
import * as ff from "../../../../shared/index.ts";
import { extendKey } from "../../../../shared/numeric/learners/crosses/category-crosses.ts";
import { Predictor } from "../../../../shared/predict/predictor.ts";

function tableOf(rowOf, count, seed = 1) {
  const random = new Random(seed);
  return ff.DataFrame.fromRows(Array.from({ length: count }, (_, row) => rowOf(random, row)));
}

const crossing = (columns, params, ...after) =>
  new ff.Pipeline({
    stages: [
      new ff.TableEncoder({ ...columns, outputCol: "table" }),
      new ff.FeatureCrosser({ inputCol: "table", outputCol: "features", ...params }),
      ...after,
    ],
  });

function slotsByName(output) {
  const { slots, metadata } = output.vectors("features");
  return Object.fromEntries(metadata.slots.map(({ name }, at) => [name, slots[at]]));
}

describe("numbers", () => {
  const names = Array.from({ length: 12 }, (_, at) => `n${at}`);
  const rowOf = (random) => {
    const row = Object.fromEntries(names.map((name) => [name, Math.exp(2 * random.nextGaussian())]));
    row.n9 = row.n7 * Math.exp(0.3 * random.nextGaussian());
    return { ...row, label: 3 * Math.log(row.n0) + 2 * Math.log(row.n1) + 10 * Math.log(row.n7 / row.n9) };
  };

  test("the one ratio that matters is found among hundreds of crosses, and is missing where it has no value", async () => {
    const model = await crossing({ numberCols: names }, { targetType: "continuous", numberCrosses: 2 }).fit(
      tableOf(rowOf, 1500),
    );
    const rows = [
      [6, 3],
      [6, 0],
      [null, 3],
    ].map(([n7, n9]) => ({ ...rowOf(new Random(1)), n7, n9 }));
    const slots = slotsByName(model.transform(ff.DataFrame.fromRows(rows)));
    expect(Object.keys(slots)).toHaveLength(names.length + 2);
    expect([...(slots["n7/n9"] ?? slots["n9/n7"])]).toEqual(
      slots["n7/n9"] ? [2, Number.NaN, Number.NaN] : [0.5, 0, Number.NaN],
    );
  });

  test.each([ff.BoostedTreesRegressor, ff.TabularNetworkRegressor])(
    "explanations by %o name the user's columns alone, and add up",
    async (Learner) => {
      const learner = new Learner(
        Learner === ff.TabularNetworkRegressor ? { hiddenLayers: [16], maxEpochs: 15, scaling: "quantile" } : {},
      );
      const model = await crossing({ numberCols: names }, { targetType: "continuous", numberCrosses: 2 }, learner).fit(
        tableOf(rowOf, 1500),
      );
      const row = { ...Object.fromEntries(names.map((name) => [name, 1])), n7: 1.3, n9: 0.75 };
      const { prediction, baseValue, contributions } = new Predictor(model).predict(row, { explain: true });
      expect(Object.keys(contributions)).toEqual(names);
      expect(Object.values(contributions).reduce((sum, share) => sum + share, baseValue)).toBeCloseTo(prediction, 6);
      // The ratio adds 5.5 to a typical row, and each of its columns gets half.
      expect(Math.abs(baseValue)).toBeLessThan(1.5);
      for (const name of ["n7", "n9"]) expect(Math.abs(contributions[name] - 2.75)).toBeLessThan(1.2);
    },
  );
});

describe("categories", () => {
  const categoryCols = ["a", "b", "c", "d"];
  const categories = (random) => Object.fromEntries(categoryCols.map((name) => [name, `v${random.nextInt(12)}`]));

  test("the pair that matters is found, and its counts and means are those of a plain tally", async () => {
    const effects = new Random(3).doubles(144);
    const rowOf = (random) => {
      const row = categories(random);
      return {
        ...row,
        label: 1e9 + effects[12 * row.b.slice(1) + Number(row.d.slice(1))] + 0.1 * random.nextGaussian(),
      };
    };
    const data = tableOf(rowOf, 2000);
    const model = await crossing({ categoryCols }, { targetType: "continuous", categoryCrosses: 1, smoothing: 0 }).fit(
      data,
    );
    const rows = data.collect();
    const slots = slotsByName(model.transform(ff.DataFrame.fromRows([...rows.slice(0, 20), { ...rows[0], b: "new" }])));
    const [count, mean] = Object.keys(slots).slice(4);
    expect(count).toMatch(/^(b&d|d&b)_count$/);
    const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
    const labels = (some) => some.map(({ label }) => label - 1e9);
    const centre = average(labels(rows));
    const spread = Math.sqrt(average(labels(rows).map((label) => (label - centre) ** 2)));
    for (const [at, { b, d }] of rows.slice(0, 20).entries()) {
      const alike = rows.filter((row) => row.b === b && row.d === d);
      expect([slots[count][at], slots[mean][at]]).toEqual([
        alike.length,
        expect.closeTo((average(labels(alike)) - centre) / spread, 5),
      ]);
    }
    expect([slots[count][20], slots[mean][20]]).toEqual([0, expect.closeTo(0, 5)]);
  });

  test("a training row's own label and presence go into none of its crosses", async () => {
    const data = tableOf((random) => ({ ...categories(random), label: random.nextInt(2) }), 600);
    const model = await crossing({ categoryCols }, { categoryCrosses: 14 }).fit(data);
    const [honest, plain] = [slotsByName(model.transformTrainingRows(data)), slotsByName(model.transform(data))];
    const triples = Object.keys(honest).filter((name) => /^.&.&._count$/.test(name));
    expect(triples).toHaveLength(4);
    for (const name of triples) {
      expect(honest[name]).toEqual(plain[name].map((count) => count - 1));
      const ofSingles = (slots) => slots[name.replace("count", "mean")].filter((_, row) => honest[name][row] === 0);
      expect([new Set(ofSingles(honest)).size, new Set(ofSingles(plain)).size]).toEqual([1, 2]);
    }
  });

  test("maxMegabytes limits the combinations together", async () => {
    const data = tableOf((random) => ({ ...categories(random), label: random.nextInt(2) }), 200);
    const model = await crossing({ categoryCols }, { categoryCrosses: 14, maxMegabytes: 0.004 }).fit(data);
    const slots = slotsByName(model.transform(data));
    // A combination in n rows gives each of them a count of n, and takes 12 bytes.
    const counts = Object.keys(slots).flatMap((name) => (name.endsWith("_count") ? [...slots[name]] : []));
    const bytes = Math.round(counts.reduce((sum, count) => sum + 12 / count, 0));
    expect(bytes).toBeGreaterThan(2000);
    expect(bytes).toBeLessThanOrEqual(4000);
  });

  test("a tuning on coin flips finds no skill in them", async () => {
    const rowOf = (random) => ({
      ...categories(random),
      x: random.nextGaussian(),
      y: random.nextGaussian(),
      label: random.nextInt(2),
    });
    const { avgMetrics } = await new ff.CrossValidator({
      estimator: crossing(
        { categoryCols, numberCols: ["x", "y"] },
        {},
        new ff.BoostedTreesClassifier({ numIterations: 10, numLeaves: 4 }),
      ),
      estimatorParamMaps: new ff.ParamGridBuilder().build(),
      evaluator: new ff.MulticlassClassificationEvaluator({ metricName: "logLoss" }),
    }).fit(tableOf(rowOf, 900));
    expect(Math.abs(avgMetrics[0] - Math.LN2)).toBeLessThan(0.02);
  });

  test("keys, which saved models hold, tell order apart and never change", () => {
    const keyOf = (...values) => values.reduce(extendKey, 0);
    expect([keyOf(-0, 0 / 0), keyOf(1, 2) === keyOf(2, 1)]).toEqual([keyOf(0, Number.NaN), false]);
    expect([keyOf(0), keyOf(1, 2.5, Number.NaN)]).toMatchInlineSnapshot(`
      [
        -503890849,
        -652416635,
      ]
    `);
  });
});

test("a vector without slots gets no crosses", async () => {
  const data = tableOf((_, row) => ({ none: ff.Vectors.dense([]), label: row % 2 }), 50);
  const model = await new ff.FeatureCrosser({ inputCol: "none", outputCol: "features" }).fit(data);
  expect(model.transform(data).vectors("features").size).toBe(0);
});
