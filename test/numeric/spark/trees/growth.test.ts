// Checks each of the kernel's ways through the data against a search of every split, written the plain way.
import { describe, expect, it } from "vitest";
import { Random } from "../../../../shared/base/random.ts";
import { toDense } from "../../../../shared/frame/vector-layout.ts";
import {
  DataFrame,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  RandomForestClassifier,
  RandomForestRegressor,
  Vectors,
} from "../../../../shared/index.ts";
import { drawBootstrap } from "../../../../shared/numeric/spark/trees/sampling.ts";

/** Each feature has at most `levels` values besides 0, some of them negative, so every split is a candidate. */
function sparseRows({ numRows, size, density, levels }) {
  const random = new Random(size);
  return Array.from({ length: numRows }, () => {
    const slots = Array.from({ length: size }, (_, slot) => slot).filter(() => random.nextDouble() < density);
    const values = slots.map(() => random.nextInt(levels) - 1.5);
    const target = values.reduce((sum, value, at) => sum + Math.sin(value + slots[at]), random.nextGaussian());
    const label = Number(target > 0) + Number(target > 1);
    return { features: Vectors.sparse(size, slots, values), target, label, weight: random.nextInt(5) / 3 };
  });
}

const total = (rows, of) => rows.reduce((sum, row) => sum + of(row), 0);

/** The impurity times the weight. */
function spread(rows, classifies) {
  const weight = total(rows, (row) => row.weight);
  if (weight === 0) return 0;
  if (!classifies)
    return (
      total(rows, (row) => row.weight * row.target ** 2) - total(rows, (row) => row.weight * row.target) ** 2 / weight
    );
  return weight - total([0, 1, 2], (label) => total(rows, (row) => (row.label === label) * row.weight) ** 2) / weight;
}

const sides = (rows, slot, threshold) =>
  [true, false].map((left) => rows.filter((row) => row.dense[slot] <= threshold === left));

function gainOf(rows, slot, threshold, classifies) {
  const drop = spread(rows, classifies) - total(sides(rows, slot, threshold), (side) => spread(side, classifies));
  return drop / total(rows, (row) => row.weight);
}

function bestGain(rows, slots, classifies) {
  const candidates = slots.flatMap((slot) =>
    [...new Set(rows.map((row) => row.dense[slot]))].map((value) => [slot, value]),
  );
  return candidates.reduce((best, [slot, value]) => Math.max(best, gainOf(rows, slot, value, classifies)), 0);
}

/** `slotsAt` gives the features among which a node's split must be the best. */
function expectBestSplits(tree, rows, classifies, slotsAt, node = 0) {
  expect(tree.counts[node]).toBe(rows.length);
  expect(tree.impurities[node]).toBeCloseTo(spread(rows, classifies) / total(rows, (row) => row.weight), 9);
  if (tree.rights[node] < 0) return;
  const [slot, threshold] = [tree.features[node], tree.thresholds[node]];
  expect(tree.gains[node]).toBeCloseTo(gainOf(rows, slot, threshold, classifies), 9);
  expect(tree.gains[node]).toBeCloseTo(bestGain(rows, slotsAt(slot), classifies), 9);
  const [left, right] = sides(rows, slot, threshold);
  expectBestSplits(tree, left, classifies, slotsAt, node + 1);
  expectBestSplits(tree, right, classifies, slotsAt, tree.rights[node]);
}

const SHAPES = {
  dense: { numRows: 301, size: 4, density: 0.9, levels: 20 },
  "more than 64 bins": { numRows: 250, size: 2, density: 1, levels: 150 },
  "mostly zeros": { numRows: 300, size: 30, density: 0.1, levels: 1 },
  "too sparse for columns": { numRows: 150, size: 200, density: 0.015, levels: 4 },
};

describe.for(Object.keys(SHAPES))("on data that is %s", (name) => {
  const given = sparseRows(SHAPES[name]);
  const data = DataFrame.fromRows(given);
  const everySlot = Array.from({ length: SHAPES[name].size }, (_, slot) => slot);

  describe.for([
    ["classifier", ""],
    ["classifier", "weight"],
    ["regressor", ""],
    ["regressor", "weight"],
  ])("a %s with weightCol '%s'", ([kind, weightCol]) => {
    const classifies = kind === "classifier";
    const params = { labelCol: classifies ? "label" : "target", weightCol, maxBins: 200, maxDepth: 6 };
    const rows = given.map((row) => ({ ...row, dense: row.features.toArray(), weight: weightCol ? row.weight : 1 }));

    it("takes the best split at each node", async () => {
      const model = await new (classifies ? DecisionTreeClassifier : DecisionTreeRegressor)(params).fit(data);
      expect(model.depth).toBeGreaterThan(2);
      expectBestSplits(model.ensemble.trees[0], rows, classifies, () => everySlot);
    });

    it("takes a drawn feature's best split in a bootstrap sample, whatever the layout", async () => {
      const Forest = classifies ? RandomForestClassifier : RandomForestRegressor;
      const forest = new Forest({ ...params, numTrees: 2, featureSubsetStrategy: "0.4", seed: 5 });
      const { trees } = (await forest.fit(data)).ensemble;
      for (const [index, tree] of trees.entries()) {
        const counts = new Uint8Array(rows.length);
        drawBootstrap(counts, 1, Random.stream(5, index));
        const sample = rows.flatMap((row, at) => new Array(counts[at]).fill(row));
        expect(tree.rights.length).toBeGreaterThan(1);
        expectBestSplits(tree, sample, classifies, (slot) => [slot]);
      }
      const dense = data.withColumn("features", toDense(data.column("features")));
      expect((await forest.fit(dense)).ensemble.trees).toEqual(trees);
    });
  });
});

it("finds the one telling feature behind more than 65,536 bins", async () => {
  const [numRows, noise, size] = [400, 100, 2 ** 20];
  const rows = Array.from({ length: numRows }, (_, row) => {
    const slots = [...Array.from({ length: noise }, (_, at) => row * noise + at), size - 1];
    return { label: row % 2, features: Vectors.sparse(size, slots, [...new Array(noise).fill(1), row % 2]) };
  });
  const data = DataFrame.fromRows(rows);
  const model = await new DecisionTreeClassifier().fit(data);
  expect(model.featureImportances.toJSON()).toEqual({ size, indices: [size - 1], values: [1] });
  expect(model.transform(data).numbers("prediction").values).toEqual(data.numbers("label").values);
});

it("does not split rows whose labels are equal but for rounding", async () => {
  const rows = Array.from({ length: 500 }, (_, x) => ({
    features: Vectors.dense(x),
    label: x < 250 ? 0.1 : 1234.567,
    weight: 1 / (1 + (x % 7)),
  }));
  const model = await new DecisionTreeRegressor({ maxBins: 500, weightCol: "weight" }).fit(DataFrame.fromRows(rows));
  expect(model.numNodes).toBe(3);
});

it("draws each feature equally often", async () => {
  const rows = Array.from({ length: 8 }, (_, x) => ({ features: Vectors.dense(x, x, x, x, x), label: x }));
  const forest = new RandomForestRegressor({
    numTrees: 2000,
    maxDepth: 1,
    bootstrap: false,
    featureSubsetStrategy: "1",
  });
  const shares = (await forest.fit(DataFrame.fromRows(rows))).featureImportances.toArray();
  for (const share of shares) expect(Math.abs(share - 0.2)).toBeLessThan(0.03);
});

it.for([1, 0.3])("draws Poisson counts at the rate %d", (rate) => {
  const counts = new Uint8Array(200_000);
  drawBootstrap(counts, rate, new Random(1));
  for (const [count, factorial] of [1, 1, 2, 6, 24].entries()) {
    const share = counts.filter((each) => each === count).length / counts.length;
    expect(share).toBeCloseTo((Math.exp(-rate) * rate ** count) / factorial, 2);
  }
});
