// Each engine's trees as nested objects, read from their arrays with none of the engines' own code.
// A split is { feature, goesLeft(value), left, right, cover }, and a leaf is { value, cover }.
import { sumOf } from "../../shared/base/arrays.ts";
import { CATEGORICAL, categoriesOf, MISSING_LEFT } from "../../shared/numeric/learners/booster/tree-arrays.ts";

const split = (fields, left, right) => ({ ...fields, left, right, cover: left.cover + right.cover });

/** `order` says when a split was made. Values are in the units of the raw score. */
export function boosterTrees({ trees, roots, scaling }) {
  const read = (node) => {
    if (node < 0) return { value: scaling.scale * trees.leafValues[~node], cover: trees.leafCounts[~node] };
    const flags = trees.flags[node];
    const goesLeft = (value) => {
      if (flags & CATEGORICAL) return categoriesOf(trees, node).includes(value);
      return Number.isNaN(value) ? Boolean(flags & MISSING_LEFT) : value <= trees.thresholds[node];
    };
    const [left, right] = [0, 1].map((side) => read(trees.children[2 * node + side]));
    return split({ feature: trees.features[node], goesLeft, order: node }, left, right);
  };
  return Array.from(roots, read);
}

/** With `classIndex`, a leaf's value is that class's share of it. */
export function sparkTree(tree, classIndex?, node = 0) {
  if (tree.rights[node] < 0) {
    const width = tree.stats.length / tree.rights.length;
    const stats = tree.stats.subarray(node * width, (node + 1) * width);
    if (classIndex === undefined) return { value: tree.predictions[node], cover: stats[0] };
    return { value: stats[classIndex] / sumOf(stats), cover: sumOf(stats) };
  }
  const categories = tree.categorySplits.get(node)?.left;
  const goesLeft = (value) => (categories ? categories.includes(value) : value <= tree.thresholds[node]);
  const [left, right] = [node + 1, tree.rights[node]].map((child) => sparkTree(tree, classIndex, child));
  return split({ feature: tree.features[node], goesLeft }, left, right);
}

/** Extra trees keep no counts of rows, so every leaf covers 1. */
export function extraTrees({ nodes: { tests, values, shares }, numClasses }, classIndex = 0) {
  let next = 0;
  const read = () => {
    const [test, value] = [tests[next], values[next++]];
    if (test < 0) return { value: numClasses ? shares[~test * numClasses + classIndex] : value, cover: 1 };
    const goesLeft = (given) => (Number.isNaN(given) ? test % 2 === 0 : Math.fround(given) <= value);
    return split({ feature: Math.floor(test / 2), goesLeft }, read(), read());
  };
  const trees = [];
  while (next < tests.length) trees.push(read());
  return trees;
}

export const leafOf = (node, x) =>
  node.left ? leafOf(node.goesLeft(x[node.feature]) ? node.left : node.right, x) : node;

/** The rows that go left, and those that go right. A row has its features in `x`. */
export const sidesOf = ({ feature, goesLeft }, rows) =>
  [true, false].map((isLeft) => rows.filter(({ x }) => goesLeft(x[feature]) === isLeft));

/** Every node, with the rows that reach it. */
export function nodesWithRows(node, rows) {
  if (!node.left) return [{ node, rows }];
  const [left, right] = sidesOf(node, rows);
  return [{ node, rows }, ...nodesWithRows(node.left, left), ...nodesWithRows(node.right, right)];
}
