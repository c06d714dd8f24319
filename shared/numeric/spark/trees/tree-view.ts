// Builds the view through which TreeSHAP reads Spark's trees.
import { sumOf } from "../../../base/arrays.ts";
import type { TreeView } from "../../statistics/tree-shap.ts";
import type { Ensemble } from "./ensemble.ts";
import { statsOf } from "./tree.ts";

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
