// Builds the view through which TreeSHAP reads boosted trees.
import type { TreeView } from "../../statistics/tree-shap.ts";
import type { BoostedTrees } from "./boosted-trees.ts";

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
