import { describe, expect, it } from "vitest";
import { createFitContext } from "../../../shared/base/fit-context.ts";
import { Random } from "../../../shared/base/random.ts";
import { cellAt } from "../../../shared/frame/column.ts";
import { toSparse } from "../../../shared/frame/vector-layout.ts";
import { BoostedTreesClassifier, BoostedTreesRegressor, InputError, Vectors } from "../../../shared/index.ts";
import { numericBinner } from "../../../shared/numeric/learners/booster/bin-limits.ts";
import { BoosterKernel } from "../../../shared/numeric/learners/booster/kernel.ts";
import { decodeTrees, encodeTrees } from "../../../shared/stages/booster/saved-booster.ts";
import { frameOf, shopData, times } from "../../support/booster-data.ts";

const data = shopData(2000);
const test = shopData(1500, 2);
const ONE_STEP = { numIterations: 1, learningRate: 1, minDataInLeaf: 1, minDataInBin: 1 };

const regress = (params, rows = data) => new BoostedTreesRegressor(params).fit(rows);
const classify = (params, rows = data) => new BoostedTreesClassifier({ labelCol: "sold", ...params }).fit(rows);
const predictions = (model, rows = test) => Array.from(model.transform(rows).numbers("prediction").values);
const probabilities = (model, rows = test) => model.transform(rows).vectors("probability").slots;
const at = (model, ...values) => model.predict(Vectors.dense(values));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const closeTo = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));
const relabelled = (rows, name, change) => rows.withColumn(name, (row) => change(row[name]));

async function warningsOf(estimator, rows = data) {
  const warnings = [];
  await estimator.fitWithin(rows, createFitContext({ warn: (message) => warnings.push(message) }));
  return warnings;
}

describe("one tree", () => {
  const steps = frameOf([[1, 2, 3, 4, 5, 6]], { label: [0, 0, 3, 3, 12, 12], sold: [0, 0, 0, 1, 1, 1] });

  it.each([
    ["the leaves' means", {}, [0, 0, 3, 3, 12, 12]],
    ["the split that gains most first", { numLeaves: 2 }, [1.5, 1.5, 1.5, 1.5, 12, 12]],
    ["no deeper than maxDepth", { maxDepth: 1 }, [1.5, 1.5, 1.5, 1.5, 12, 12]],
    ["no leaf under minDataInLeaf", { minDataInLeaf: 3 }, [1, 1, 1, 9, 9, 9]],
    ["no leaf under minSumHessianInLeaf", { minSumHessianInLeaf: 2.5 }, [1, 1, 1, 9, 9, 9]],
    ["the second split, which gains 9, above minGainToSplit", { minGainToSplit: 8.9 }, [0, 0, 3, 3, 12, 12]],
    ["no split under minGainToSplit", { minGainToSplit: 9.1 }, [1.5, 1.5, 1.5, 1.5, 12, 12]],
    ["values shrunk by lambdaL2", { numLeaves: 2, lambdaL2: 3 }, [3, 3, 3, 3, 7.8, 7.8]],
    ["values shrunk by lambdaL1", { numLeaves: 2, lambdaL1: 2 }, [2, 2, 2, 2, 11, 11]],
    ["values held to maxDeltaStep", { numLeaves: 2, maxDeltaStep: 4 }, [1.5, 1.5, 1.5, 1.5, 9, 9]],
  ])("has %s", async (_, params, expected) => {
    expect(predictions(await regress({ ...ONE_STEP, ...params }, steps), steps)).toEqual(closeTo(expected));
  });

  it("takes a Newton step on the log odds", async () => {
    const [, positive] = probabilities(await classify(ONE_STEP, steps), steps);
    expect([positive[0], positive[5]]).toEqual(closeTo([1 / (1 + Math.exp(2)), 1 / (1 + Math.exp(-2))]));
  });

  it.each([
    ["regression_l1", {}, [2, 20]],
    ["quantile", { alpha: 0.9 }, [9, 90]],
  ])("sets its leaves to quantiles under %s", async (objective, params, expected) => {
    const rows = frameOf([[0, 0, 0, 1, 1, 1]], { label: [1, 2, 9, 10, 20, 90] });
    const model = await regress({ ...ONE_STEP, objective, ...params, numIterations: 3 }, rows);
    expect([at(model, 0), at(model, 1)]).toEqual(closeTo(expected, 4));
  });

  it.each([
    ["the low values", [5, 5, 0, 0, 5, 5]],
    ["the high values", [0, 0, 5, 5, 5, 5]],
    ["no others", [0, 0, 0, 0, 5, 5]],
  ])("sends missing values with %s where they are alike", async (_, label) => {
    const rows = frameOf([[1, 2, 3, 4, Number.NaN, Number.NaN]], { label });
    expect(predictions(await regress({ ...ONE_STEP, numLeaves: 2 }, rows), rows)).toEqual(closeTo(label));
  });

  it("sends a missing value to the larger side if training had none, and orders infinities", async () => {
    const rows = frameOf([[-Infinity, 2, 3, Infinity]], { label: [8, 0, 0, 0] });
    const model = await regress(ONE_STEP, rows);
    expect([-Infinity, Number.NaN, Infinity].map((value) => at(model, value))).toEqual(closeTo([8, 0, 0]));
  });

  it("parts categories by their labels, not their order, and sends new ones with the rest", async () => {
    const codes = times(1000, (row) => row % 10);
    const label = codes.map((code) => Number([1, 4, 8].includes(code)));
    const params = { ...ONE_STEP, numLeaves: 2, catL2: 0 };
    for (const model of [
      await regress(params, frameOf([codes], { label }, [{ categories: 10 }])),
      await regress({ ...params, categoricalFeature: [0] }, frameOf([codes], { label })),
    ]) {
      expect(times(10, (code) => at(model, code))).toEqual(closeTo(label.slice(0, 10)));
      expect(at(model, 77)).toBe(at(model, Number.NaN));
    }
  });
});

describe("bins", () => {
  const limitsOf = (values, options, numZeros = 0) => [
    ...numericBinner(new BoosterKernel(), values.length + numZeros, options)(Float64Array.from(values)).values,
  ];
  const random = new Random(5);
  const each = { maxBin: 1000, minDataInBin: 1 };

  it.each([
    ["a few values", times(20, () => random.nextGaussian())],
    ["whole numbers of either sign", times(500, () => random.nextInt(200) - 100)],
    ["values of every size", times(500, () => random.nextGaussian() * 10 ** (random.nextInt(400) - 200))],
    ["values that differ in their last digits", times(500, () => 1.7e9 + random.nextInt(300) / 1024)],
  ])("part %s at their middles, and pass over NaN", (_, values) => {
    const distinct = [...new Set(values)].sort((a, b) => a - b);
    const middles = distinct.slice(1).map((high, at) => distinct[at] / 2 + high / 2);
    const signedNaN = new Float64Array(new BigUint64Array([0xfff8n << 48n]).buffer)[0];
    expect(limitsOf([Number.NaN, ...values, signedNaN], each)).toEqual([...middles, Infinity]);
  });

  it("are of equal size, but for a value that fills one, such as the zeros that a sparse slot leaves out", () => {
    const values = [...random.shuffle(Int32Array.from(times(90, (at) => at + 1)))];
    expect(limitsOf(values, { maxBin: 3, minDataInBin: 1 })).toEqual([30.5, 60.5, Infinity]);
    expect(limitsOf(values, { maxBin: 4, minDataInBin: 1 }, 500)).toEqual([0.5, 30.5, 60.5, Infinity]);
  });
});

describe("many trees", () => {
  it("learn from 3,000 categories with no param raised", async () => {
    const codes = times(60_000, (row) => row % 3000);
    const rows = frameOf([codes], { label: codes.map((code) => (code % 7) % 2) }, [{ categories: 3000 }]);
    const model = await regress({ numIterations: 30, learningRate: 0.5 }, rows);
    expect(Math.max(...times(3000, (code) => Math.abs(at(model, code) - ((code % 7) % 2))))).toBeLessThan(0.05);
  });

  it("are the same from sparse rows when the bins come from a sample", async () => {
    const slots = [7, 50].map((period) => times(110_000, (row) => (row % period === 0 ? Math.sin(row) : 0)));
    const rows = frameOf(slots, { label: slots[0].map((value, row) => value - 3 * slots[1][row]) });
    const sparse = rows.withColumn("features", toSparse(rows.vectors("features")));
    const { booster } = await regress({ numIterations: 2 }, rows);
    expect([...booster.usedFeatures().slots]).toEqual([0, 1]);
    expect((await regress({ numIterations: 2 }, sparse)).booster.trees).toEqual(booster.trees);
  });

  it("are the same from sparse rows, and with more than 256 bins", async () => {
    const params = { numIterations: 20, maxBin: 1000, baggingFraction: 0.7, baggingFreq: 1, earlyStoppingRound: 5 };
    const sparse = (rows) => rows.withColumn("features", toSparse(rows.vectors("features")));
    const [dense, fromSparse] = [await regress(params), await regress(params, sparse(data))];
    expect(fromSparse.booster.trees).toEqual(dense.booster.trees);
    expect(dense.booster.usedFeatures().slots).toContain(3);
    expect(predictions(fromSparse, sparse(test))).toEqual(predictions(dense));
  });

  it.each([31, 256, 400])("of up to %i leaves score a batch to the bits of its single rows", async (numLeaves) => {
    const { booster } = await classify({
      labelCol: "grade",
      numIterations: 3,
      numLeaves,
      minDataInLeaf: 1,
      minDataPerGroup: 5,
    });
    const features = test.vectors("features");
    const scores = booster.scores(features);
    expect(times(test.numRows, (row) => [...booster.scoreRow(cellAt(features, row).values)])).toEqual(
      times(test.numRows, (row) => scores.map((column) => column[row])),
    );
  });

  it("treat a weight as a count, where no limit counts rows, and a weight of 0 as no row", async () => {
    const rows = frameOf([times(60, (row) => row)], {
      label: times(60, (row) => Math.sin(row / 5) + row / 50),
      weight: times(60, (row) => row % 3),
    });
    const repeated = rows.takeRows(Int32Array.from(times(60, (row) => new Array(row % 3).fill(row)).flat()));
    const params = { ...ONE_STEP, numIterations: 4, numLeaves: 4, lambdaL2: 2 };
    expect(predictions(await regress({ ...params, weightCol: "weight" }, rows), rows)).toEqual(
      closeTo(predictions(await regress(params, repeated), rows)),
    );
  });

  it("weigh classes as they would rows", async () => {
    const weighted = data.withColumn("weight", ({ sold }) => (sold ? 3 : 1));
    const expected = probabilities(await classify({ numIterations: 5, weightCol: "weight" }, weighted));
    expect(probabilities(await classify({ numIterations: 5, scalePosWeight: 3 }))).toEqual(expected);
    expect(probabilities(await classify({ numIterations: 5, classWeights: [1, 3] }))).toEqual(expected);
    const balanced = probabilities(await classify({ labelCol: "grade", numIterations: 0, isUnbalance: true }));
    expect(balanced.map(([share]) => share)).toEqual(closeTo([1 / 3, 1 / 3, 1 / 3]));
  });

  it("keep a monotone constraint that the data goes against", async () => {
    const wavy = data.withColumn("label", ({ features, label }) => label + 3 * Math.sin(3 * features.toArray()[0]));
    const falls = (model) =>
      times(20, (other) => times(60, (step) => at(model, step / 10 - 3, other / 5 - 2, other, 0))).some((line) =>
        line.some((value, step) => value < line[step - 1]),
      );
    expect(falls(await regress({}, wavy))).toBe(true);
    const constrained = await regress({ monotoneConstraints: [1, 0, 0, 0] }, wavy);
    expect(falls(constrained)).toBe(false);
    expect(at(constrained, 2, 0, 0, 0) - at(constrained, -2, 0, 0, 0)).toBeGreaterThan(2);
  });

  it.each([
    [{ baggingFraction: 0.5, baggingFreq: 1 }],
    [{ featureFraction: 0.5 }],
    [{ featureFractionBynode: 0.5 }],
    [{ extraTrees: true }],
  ])("draw by the seed with %j, and still learn", async (params) => {
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map(async (seed) => predictions(await regress({ ...params, seed }))),
    );
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
    expect(mean(test.numbers("label").values.map((label, row) => (label - first[row]) ** 2))).toBeLessThan(1.5);
  });

  it("are grown on the share of the rows and features that is asked for", async () => {
    const { booster } = await regress({
      numIterations: 6,
      baggingFraction: 0.3,
      baggingFreq: 3,
      featureFraction: 0.25,
    });
    const counts = Array.from(booster.roots, (root) => booster.splitCounts()[root]);
    expect(new Set(counts).size).toBe(2);
    for (const count of counts) expect(Math.abs(count - 600)).toBeLessThan(70);
    const { features, treeStarts } = booster.trees;
    expect(times(6, (tree) => new Set(features.subarray(treeStarts[tree], treeStarts[tree + 1])).size)).toEqual(
      times(6, () => 1),
    );
  });

  it("give all importance to the feature that matters, and none to a class that no row has", async () => {
    const rows = frameOf([times(200, (row) => row % 7), times(200, (row) => row % 2)], {
      sold: times(200, (row) => 2 * (row % 2)),
    });
    const model = await classify({}, rows);
    expect(model.featureImportances.toArray()).toEqual(closeTo([0, 1]));
    expect(probabilities(model, rows).map(([share]) => share)).toEqual(closeTo([1, 0, 0], 3));
  });
});

describe("losses", () => {
  const random = new Random(3);
  const group = times(4000, (row) => row % 2);
  const skewed = frameOf([group], { label: group.map((side) => (1 + 4 * side) * -Math.log(1 - random.nextDouble())) });
  const labelsOf = (side) => skewed.numbers("label").values.filter((_, row) => row % 2 === side);

  it.each(["regression", "poisson", "gamma", "tweedie"])("%s finds each group's mean", async (objective) => {
    const model = await regress({ objective, learningRate: 0.5 }, skewed);
    expect([at(model, 0), at(model, 1)]).toEqual(closeTo([mean(labelsOf(0)), mean(labelsOf(1))], 3));
  });

  it("huber finds where the clipped errors cancel", async () => {
    const centre = at(await regress({ objective: "huber", huberDelta: 2, learningRate: 1 }, skewed), 1);
    expect(mean(labelsOf(1).map((label) => Math.max(-2, Math.min(2, label - centre))))).toBeCloseTo(0, 4);
  });

  const ALL = ["regression", "regression_l1", "huber", "quantile", "poisson", "gamma", "tweedie"];
  it.each(ALL)("%s gives the same fit at any scale, and its validation loss falls", async (objective) => {
    const params = { objective, labelCol: "amount", numIterations: 30, earlyStoppingRound: 30 };
    const model = await regress(params);
    expect(Math.min(...model.validationLosses)).toBeLessThan(0.75 * model.validationLosses[0]);
    for (const scale of [1e-9, 1e30]) {
      const scaled = await regress(
        params,
        relabelled(data, "amount", (amount) => amount * scale),
      );
      expect(predictions(scaled).map((value) => value / scale)).toEqual(closeTo(predictions(model), 9));
    }
  });

  it.each(ALL.slice(0, 4))("%s gives the same fit at an offset of 1.7e9", async (objective) => {
    const shifted = relabelled(data, "label", (label) => label + 1.7e9);
    const model = await regress(
      { objective },
      relabelled(shifted, "label", (label) => label - 1.7e9),
    );
    expect(predictions(await regress({ objective }, shifted)).map((value) => value - 1.7e9)).toEqual(
      closeTo(predictions(model), 5),
    );
  });
});

describe("the saved trees", () => {
  it("come back exactly, in under 16 bytes a leaf", async () => {
    const { trees } = (await regress({ numIterations: 400, catSmooth: 1e6 })).booster;
    const file = encodeTrees(trees);
    expect(decodeTrees(file, 4)).toEqual(trees);
    expect(file.length / trees.leafValues.length).toBeLessThan(16);
  });

  it("are refused if a walk down one would not end at a leaf", async () => {
    const { trees } = (await regress({ numIterations: 2 })).booster;
    expect(() => decodeTrees(encodeTrees({ ...trees, children: trees.children.with(0, 0) }), 4)).toThrow(
      "hold together",
    );
    expect(() => decodeTrees(encodeTrees(trees), 1)).toThrow("hold together");
  });
});

describe("what is wrong", () => {
  it.each([
    [() => regress({ objective: "poisson" }), "needs labels of 0 or more"],
    [() => regress({ objective: "gamma", labelCol: "sold" }), "needs labels above 0"],
    [
      () =>
        regress(
          { objective: "poisson" },
          relabelled(data, "label", () => 0),
        ),
      "every label to fit is 0",
    ],
    [() => regress({ objective: "quantile", alpha: 90 }), "between 0 and 1"],
    [() => regress({ monotoneConstraints: [1] }), "1 monotoneConstraints for 4 features"],
    [() => regress({ monotoneConstraints: [0, 0, 1, 0] }), "feature 2 is categorical"],
    [() => regress({ monotoneConstraints: [1, 0, 0, 0], objective: "quantile" }), "would break monotoneConstraints"],
    [() => regress({ categoricalFeature: [4] }), "slots are 0 to 3"],
    [() => regress({ categoricalFeature: [0] }), 'feature 0 ("age") holds'],
    [() => classify({ classWeights: [1] }), "1 classWeights for 2 classes"],
    [() => classify({ labelCol: "grade", scalePosWeight: 2 }), "is for two classes"],
    [() => classify({ isUnbalance: true, scalePosWeight: 2 }), "Set only one"],
    [() => regress({ earlyStoppingRound: 5 }, data.limit(1)), "too few rows"],
    [
      () =>
        regress(
          { earlyStoppingRound: 5, validationIndicatorCol: "held" },
          data.withColumn("held", () => false),
        ),
      "is true in no row",
    ],
  ])("is refused: %#", async (fit, words) => {
    await expect(fit()).rejects.toThrow(InputError);
    await expect(fit()).rejects.toThrow(words);
  });

  it.each([
    [{ baggingFraction: 0.5 }, "baggingFreq is 0"],
    [{ validationFraction: 0.2 }, "earlyStoppingRound"],
    [{ minDataInLeaf: 1500 }, "found no split"],
  ])("is warned of: %j", async (params, words) => {
    expect(await warningsOf(new BoostedTreesRegressor({ numIterations: 2, ...params }))).toEqual([
      expect.stringContaining(words),
    ]);
  });
});
