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
  readonly categorySplits: ReadonlyMap<number, CategorySplit>;
  /** -1 in a leaf. */
  readonly gains: Float64Array;
  readonly impurities: Float64Array;
  readonly predictions: Float64Array;
  /** How many rows of the tree's sample reached the node. */
  readonly counts: Float64Array;
  /** For each node: each class's weight or, in regression, the weight, the sum and the sum of squares. */
  readonly stats: Float64Array;
}

export const DEEPEST = 30;
export const REGRESSION_STATS = 3;

export const statsWidth = (tree: Tree): number => tree.stats.length / tree.rights.length;

export function statsOf(tree: Tree, node: number): Float64Array {
  const width = statsWidth(tree);
  return tree.stats.subarray(node * width, (node + 1) * width);
}

export function nodeDepths({ rights }: Pick<Tree, "rights">): Int32Array {
  const depths = new Int32Array(rights.length);
  for (let node = 0; node < rights.length; node++) {
    if (rights[node] >= 0) depths[node + 1] = depths[rights[node]] = depths[node] + 1;
  }
  return depths;
}

export function depthOf(tree: Tree): number {
  let deepest = 0;
  for (const depth of nodeDepths(tree)) if (depth > deepest) deepest = depth;
  return deepest;
}

/** From the stats, since Spark saves an impurity of -1 for a leaf that it found no way to split. */
export function varianceByLeaf(tree: Tree): number[] {
  return Array.from(tree.rights.keys())
    .filter((node) => tree.rights[node] < 0)
    .map((leaf) => {
      const [weight, sum, squares] = statsOf(tree, leaf);
      return weight > 0 ? Math.max(0, (squares - (sum * sum) / weight) / weight) : 0;
    });
}

/** Marks the nodes that are to keep their split. */
function usefulSplits(tree: Tree, maxDepth: number): Uint8Array {
  const { rights, predictions } = tree;
  const depths = nodeDepths(tree);
  const useful = new Uint8Array(rights.length);
  for (let node = rights.length - 1; node >= 0; node--) {
    const right = rights[node];
    if (right < 0 || depths[node] >= maxDepth) continue;
    const differs = predictions[node + 1] !== predictions[node] || predictions[right] !== predictions[node];
    useful[node] = useful[node + 1] | useful[right] | Number(differs);
  }
  return useful;
}

/** The tree down to `maxDepth`, without the splits under which every leaf predicts the same. */
export function pruned(tree: Tree, maxDepth: number): Tree {
  const useful = usefulSplits(tree, maxDepth);
  const places = new Int32Array(useful.length);
  const kept = new Uint8Array(useful.length);
  kept[0] = 1;
  let size = 0;
  for (let node = 0; node < useful.length; node++) {
    places[node] = size;
    size += kept[node];
    if (kept[node] && useful[node]) kept[node + 1] = kept[tree.rights[node]] = 1;
  }
  if (size === useful.length) return tree;

  const width = statsWidth(tree);
  const cut = { ...emptyTree(size, width), categorySplits: new Map<number, CategorySplit>() };
  for (let node = 0; node < useful.length; node++) {
    if (!kept[node]) continue;
    const place = places[node];
    cut.impurities[place] = tree.impurities[node];
    cut.predictions[place] = tree.predictions[node];
    cut.counts[place] = tree.counts[node];
    for (let at = 0; at < width; at++) cut.stats[place * width + at] = tree.stats[node * width + at];
    if (!useful[node]) continue;
    cut.rights[place] = places[tree.rights[node]];
    cut.features[place] = tree.features[node];
    cut.thresholds[place] = tree.thresholds[node];
    cut.gains[place] = tree.gains[node];
  }
  for (const [node, split] of tree.categorySplits) if (useful[node]) cut.categorySplits.set(places[node], split);
  return cut;
}

/** The arrays of a tree in which every node is a leaf so far. They share one allocation. */
export function emptyTree(size: number, width: number): Omit<Tree, "categorySplits"> {
  const block = new Float64Array(size * (6 + width));
  const part = (index: number) => block.subarray(index * size, (index + 1) * size);
  const integers = new Int32Array(block.buffer, 0, 2 * size).fill(-1);
  return {
    rights: integers.subarray(0, size),
    features: integers.subarray(size),
    thresholds: part(1),
    gains: part(2).fill(-1),
    impurities: part(3),
    predictions: part(4),
    counts: part(5),
    stats: block.subarray(6 * size),
  };
}
