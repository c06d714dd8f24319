// Builds the view through which TreeSHAP reads extra trees.
import type { TreeView } from "../../statistics/tree-shap.ts";
import type { ExtraForest } from "./forest.ts";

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
