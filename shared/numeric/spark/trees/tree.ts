// Defines one of Spark's decision trees as flat arrays, and prunes it.

export interface CategorySplit {
  /** The categories that go left, in ascending order. */
  readonly left: readonly number[];
  readonly numCategories: number;
}

/** The nodes in preorder, so a node's left child is the next one. It is plain data, which a paused fit can store. */
export interface Tree {
  /** -1 in a leaf. */
  readonly rights: Int32Array;
  /** -1 in a leaf. */
  readonly features: Int32Array;
  /** A value up to this goes left. It is 0 where there is no split, or one on categories. */
  readonly thresholds: Float64Array;
  /** By node. */
  readonly categorySplits: Map<number, CategorySplit>;
  /** -1 in a leaf. */
  readonly gains: Float64Array;
  readonly impurities: Float64Array;
  readonly predictions: Float64Array;
  /** How many rows of the tree's sample reached the node. */
  readonly counts: Float64Array;
  /** For each node: each class's weight or, in regression, the weight, the sum and the sum of squares. */
  readonly stats: Float64Array;
}

/** Spark's limit on a tree's depth. */
export const MAX_DEPTH = 30;
/** A regression node's stats are its weight, its sum and its sum of squares. */
export const REGRESSION_STATS = 3;

export const statsWidth = (tree: Tree): number => tree.stats.length / tree.rights.length;

export function statsOf(tree: Tree, node: number): Float64Array {
  const width = statsWidth(tree);
  return tree.stats.subarray(node * width, (node + 1) * width);
}

export function depthOf(tree: Tree, node = 0): number {
  const right = tree.rights[node];
  return right < 0 ? 0 : 1 + Math.max(depthOf(tree, node + 1), depthOf(tree, right));
}

/** Spark saves an impurity of -1 for a leaf that it found no way to split, whose variance then comes from its stats. */
export function varianceByLeaf(tree: Tree): number[] {
  return Array.from(tree.rights.keys())
    .filter((node) => tree.rights[node] < 0)
    .map((leaf) => {
      if (tree.impurities[leaf] >= 0) return tree.impurities[leaf];
      const [weight, sum, squares] = statsOf(tree, leaf);
      return weight > 0 ? Math.max(0, (squares - (sum * sum) / weight) / weight) : 0;
    });
}

/** The nodes that pruning leaves, in preorder, and the place among them of each one's right child. */
function nodesToKeep(
  { rights, predictions }: Tree,
  maxDepth: number,
  mergesLeaves: boolean,
): { nodes: number[]; newRights: number[] } {
  const nodes: number[] = [];
  const newRights: number[] = [];
  function keepsSplit(node: number, depth: number): boolean {
    const place = nodes.push(node) - 1;
    newRights.push(-1);
    const right = rights[node];
    if (right < 0 || depth === maxDepth) return false;
    const leftSplits = keepsSplit(node + 1, depth + 1);
    const rightPlace = nodes.length;
    const rightSplits = keepsSplit(right, depth + 1);
    const differs = predictions[node + 1] !== predictions[node] || predictions[right] !== predictions[node];
    if (!mergesLeaves || leftSplits || rightSplits || differs) newRights[place] = rightPlace;
    else nodes.length = newRights.length = place + 1;
    return newRights[place] >= 0;
  }
  keepsSplit(0, 0);
  return { nodes, newRights };
}

/** The tree down to `maxDepth` and, if it `mergesLeaves`, without the splits under which every leaf predicts the same. */
export function pruned(tree: Tree, maxDepth: number, mergesLeaves: boolean): Tree {
  const { nodes, newRights } = nodesToKeep(tree, maxDepth, mergesLeaves);
  if (nodes.length === tree.rights.length) return tree;
  const width = statsWidth(tree);
  const cut = emptyTree(nodes.length, width);
  for (let place = 0; place < nodes.length; place++) {
    const node = nodes[place];
    cut.impurities[place] = tree.impurities[node];
    cut.predictions[place] = tree.predictions[node];
    cut.counts[place] = tree.counts[node];
    for (let at = 0; at < width; at++) cut.stats[place * width + at] = tree.stats[node * width + at];
    if (newRights[place] < 0) continue;
    cut.rights[place] = newRights[place];
    cut.features[place] = tree.features[node];
    cut.thresholds[place] = tree.thresholds[node];
    cut.gains[place] = tree.gains[node];
    const split = tree.categorySplits.get(node);
    if (split) cut.categorySplits.set(place, split);
  }
  return cut;
}

/** A tree to fill in, in which every node is a leaf so far. Its arrays share one allocation. */
export function emptyTree(size: number, width: number): Tree {
  const block = new Float64Array(size * (6 + width));
  const part = (index: number) => block.subarray(index * size, (index + 1) * size);
  const integers = new Int32Array(block.buffer, 0, 2 * size).fill(-1);
  return {
    rights: integers.subarray(0, size),
    features: integers.subarray(size),
    thresholds: part(1),
    categorySplits: new Map(),
    gains: part(2).fill(-1),
    impurities: part(3),
    predictions: part(4),
    counts: part(5),
    stats: block.subarray(6 * size),
  };
}
