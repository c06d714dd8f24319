// Each of our layouts of trees, as TreeSHAP reads it.
import { sumOf } from "../../base/arrays.ts";
import type { BoostedTrees } from "../../numeric/learners/booster/boosted-trees.ts";
import type { ExtraForest } from "../../numeric/learners/extra-trees/forest.ts";
import type { Ensemble } from "../../numeric/spark/trees/ensemble.ts";
import { statsOf } from "../../numeric/spark/trees/tree.ts";
import type { TreeView } from "../../numeric/statistics/tree-shap.ts";

/** The trees of one output, with the values that they add to its raw score. */
export function boosterView(booster: BoostedTrees, output: number): TreeView {
  const { features, children, leafValues, leafCounts } = booster.trees;
  const splitCounts = booster.splitCounts();
  return {
    roots: booster.roots.filter((_, tree) => tree % booster.numOutputs === output),
    featureOf: (node) => (node < 0 ? -1 : features[node]),
    leftOf: (split) => children[2 * split],
    rightOf: (split) => children[2 * split + 1],
    coverOf: (node) => (node < 0 ? leafCounts[~node] : splitCounts[node]),
    goesLeft: (split, value) => booster.goesLeft(split, value),
    valueOf: (leaf) => booster.scaling.scale * leafValues[~leaf],
  };
}

/** Spark's trees, with `scale` × their weighted predictions, or × their shares of one class. */
export function ensembleView({ trees, weights, output }: Ensemble, classIndex: number, scale: number): TreeView {
  const size = sumOf(trees.map(({ rights }) => rights.length));
  const [features, rights] = [new Int32Array(size), new Int32Array(size)];
  const [covers, values] = [new Float64Array(size), new Float64Array(size)];
  const categoryTests = new Map<number, (value: number) => boolean>();
  const roots: number[] = [];
  let root = 0;
  for (const [index, tree] of trees.entries()) {
    roots.push(root);
    for (const [node, right] of tree.rights.entries()) {
      const [at, stats] = [root + node, statsOf(tree, node)];
      features[at] = right < 0 ? -1 : tree.features[node];
      rights[at] = root + right;
      covers[at] = output === "prediction" ? stats[0] : sumOf(stats);
      const value =
        output === "prediction" ? weights[index] * tree.predictions[node] : stats[classIndex] / (covers[at] || 1);
      values[at] = right < 0 ? scale * value : tree.thresholds[node];
    }
    for (const [node, { left, numCategories }] of tree.categorySplits) {
      const onLeft = new Set(left);
      const isCategory = (value: number) => Number.isInteger(value) && value >= 0 && value < numCategories;
      // As in Spark, a value that is no category goes to the side that has more of them.
      categoryTests.set(root + node, (value) =>
        isCategory(value) ? onLeft.has(value) : left.length > numCategories / 2,
      );
    }
    root += tree.rights.length;
  }
  return {
    roots,
    featureOf: (node) => features[node],
    leftOf: (split) => split + 1,
    rightOf: (split) => rights[split],
    coverOf: (node) => covers[node],
    goesLeft: (split, value) => categoryTests.get(split)?.(value) ?? value <= values[split],
    valueOf: (leaf) => values[leaf],
  };
}

/** These trees keep no counts of rows. They are grown until few are left in a leaf, so the leaves stand in for them. */
export function extraForestView(forest: ExtraForest, classIndex: number, scale: number): TreeView {
  const { roots, rights, numClasses } = forest;
  const { tests, values, shares } = forest.nodes;
  const numLeaves = new Int32Array(tests.length);
  for (let node = tests.length - 1; node >= 0; node--)
    numLeaves[node] = tests[node] < 0 ? 1 : numLeaves[node + 1] + numLeaves[rights[node]];
  return {
    roots,
    featureOf: (node) => tests[node] >> 1,
    leftOf: (split) => split + 1,
    rightOf: (split) => rights[split],
    coverOf: (node) => numLeaves[node],
    goesLeft: (split, value) => (Number.isNaN(value) ? (tests[split] & 1) === 0 : Math.fround(value) <= values[split]),
    valueOf: (leaf) => scale * (numClasses === 0 ? values[leaf] : shares[~tests[leaf] * numClasses + classIndex]),
  };
}
