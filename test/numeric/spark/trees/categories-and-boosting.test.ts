// What growth.test.ts leaves out: bins of many values, splits on categories, and the gradients that boosting fits.
import { expect, test } from "vitest";
import { sumOf } from "../../../../shared/base/arrays.ts";
import { Random } from "../../../../shared/base/random.ts";
import { denseColumn } from "../../../../shared/frame/column.ts";
import * as ff from "../../../../shared/index.ts";
import { derivativeAt, relativeError } from "../../../support/finite-differences.ts";
import { leafOf, nodesWithRows, sidesOf, sparkTree } from "../../../support/plain-trees.ts";

const NUM_CATEGORIES = [5, 3, 4];
const total = (rows, of) => sumOf(rows.map(of));
const weightOf = (rows) => total(rows, ({ weight }) => weight);
const meanOf = (rows, of) => total(rows, (row) => row.weight * of(row)) / weightOf(rows);

/** `numClasses` is 0 for labels that are numbers. */
function categoricalTable(numClasses) {
  const random = new Random(numClasses);
  const rows = Array.from({ length: 200 }, () => {
    const x = NUM_CATEGORIES.map((count) => random.nextInt(count));
    const signal = total(x, (value, slot) => Math.sin(2 * value + slot)) + random.nextGaussian();
    return {
      x,
      label: numClasses ? Math.floor(Math.abs(signal)) % numClasses : signal,
      weight: 0.5 + random.nextDouble(),
    };
  });
  const slots = NUM_CATEGORIES.map((_, slot) => Float64Array.from(rows, ({ x }) => x[slot]));
  const features = denseColumn(rows.length, slots, { slots: NUM_CATEGORIES.map((categories) => ({ categories })) });
  const data = ff.DataFrame.fromRows(rows.map(({ label, weight }) => ({ label, weight })));
  return { rows, data: data.withColumn("features", features) };
}

const classShares = (rows) => [0, 1, 2].map((each) => meanOf(rows, ({ label }) => Number(label === each)));
const IMPURITIES = {
  variance: (rows) => meanOf(rows, ({ label }) => label ** 2) - meanOf(rows, ({ label }) => label) ** 2,
  gini: (rows) => 1 - total(classShares(rows), (share) => share ** 2),
  entropy: (rows) => -total(classShares(rows), (share) => share && share * Math.log2(share)),
};

const EVERY_SUBSET = NUM_CATEGORIES.flatMap((count, feature) =>
  Array.from({ length: 2 ** (count - 1) }, (_, bits) => ({
    feature,
    goesLeft: (value) => Boolean(bits & (1 << value)),
  })),
);

test.for([
  ["variance", 0],
  ["gini", 2],
  ["entropy", 2],
  ["gini", 3],
  ["entropy", 3],
])("by %s with %d classes, a split takes the best of all subsets of categories", async ([impurity, numClasses]) => {
  const { rows, data } = categoricalTable(numClasses);
  const Tree = numClasses ? ff.DecisionTreeClassifier : ff.DecisionTreeRegressor;
  const model = await new Tree({ impurity, weightCol: "weight", maxDepth: 3 }).fit(data);
  const impurityAfter = (split, own) =>
    total(sidesOf(split, own), (side) => side.length && weightOf(side) * IMPURITIES[impurity](side));
  const splits = nodesWithRows(sparkTree(model.ensemble.trees[0]), rows).filter(({ node }) => node.left);
  expect(splits.length).toBeGreaterThan(2);
  for (const { node, rows: own } of splits)
    expect(impurityAfter(node, own)).toBeCloseTo(
      Math.min(...EVERY_SUBSET.map((split) => impurityAfter(split, own))),
      9,
    );
});

test.for([
  ["squared", (label, margin) => (label - margin) ** 2],
  ["absolute", (label, margin) => Math.abs(label - margin)],
  ["logistic", (label, margin) => 2 * Math.log1p(Math.exp(-2 * (2 * label - 1) * margin))],
])("with the %s loss, each later tree fits the negative gradient", async ([lossType, rowLoss]) => {
  const { rows, data } = categoricalTable(lossType === "logistic" ? 2 : 0);
  const Boosted = lossType === "logistic" ? ff.GBTClassifier : ff.GBTRegressor;
  const params = { lossType, weightCol: "weight", maxIter: 3, maxDepth: 2, stepSize: 0.3 };
  const trees = (await new Boosted(params).fit(data)).ensemble.trees.map((tree) => sparkTree(tree));
  for (const round of [1, 2]) {
    const marginOf = ({ x }) =>
      total(trees.slice(0, round), (tree, at) => (at ? params.stepSize : 1) * leafOf(tree, x).value);
    const descent = (row) => -derivativeAt((margin) => rowLoss(row.label, margin), marginOf(row));
    const leaves = nodesWithRows(trees[round], rows).filter(({ node }) => !node.left);
    const expected = leaves.map((leaf) => meanOf(leaf.rows, descent));
    expect(
      relativeError(
        leaves.map(({ node }) => node.value),
        expected,
      ),
    ).toBeLessThan(1e-7);
  }
});

test.for([4, 15, 60])("%d bins hold equally many rows, with thresholds midway between values", async (maxBins) => {
  const random = new Random(maxBins);
  const values = Array.from({ length: 240 }, () => random.nextGaussian() ** 3);
  const sorted = values.toSorted((a, b) => a - b);
  // A deep tree of a label that rises with the feature uses every threshold.
  const rows = values.map((value) => ({ features: ff.Vectors.dense(value), label: sorted.indexOf(value) }));
  const model = await new ff.DecisionTreeRegressor({ maxBins, maxDepth: 30 }).fit(ff.DataFrame.fromRows(rows));
  const [{ thresholds, rights, counts }] = model.ensemble.trees;
  const size = values.length / maxBins;
  const middles = Array.from(
    { length: maxBins - 1 },
    (_, bin) => (sorted[(bin + 1) * size - 1] + sorted[(bin + 1) * size]) / 2,
  );
  expect([...thresholds.filter((_, node) => rights[node] >= 0).sort()]).toEqual(middles);
  expect([...counts.filter((_, node) => rights[node] < 0)]).toEqual(Array(maxBins).fill(size));
});
