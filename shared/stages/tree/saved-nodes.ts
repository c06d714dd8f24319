// Spark's table of nodes: a row for each, numbered in preorder within its tree.
import { concatenated } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { Growable } from "../../frame/builders.ts";
import { MAX_BINS } from "../../numeric/spark/trees/bins.ts";
import { emptyTree, MAX_DEPTH, statsWidth, type Tree } from "../../numeric/spark/trees/tree.ts";
import { SAVE_AGAIN } from "../../persistence/manifest.ts";
import type { PackedField, PackedTable } from "../../persistence/saved-form.ts";
import type { SparkColumns } from "../../persistence/spark-types.ts";

export const NODE = {
  id: "integer",
  prediction: "double",
  impurity: "double",
  impurityStats: { array: "double" },
  rawCount: "long",
  gain: "double",
  leftChild: "integer",
  rightChild: "integer",
  split: {
    struct: { featureIndex: "integer", leftCategoriesOrThreshold: { array: "double" }, numCategories: "integer" },
  },
} as const;

type Lists = Extract<PackedField, { items: unknown }>;

/** The fields of a table of NODE. */
type Nodes = Record<"id" | "leftChild" | "rightChild" | "featureIndex" | "numCategories", Int32Array> &
  Record<"prediction" | "impurity" | "rawCount" | "gain", Float64Array> &
  Record<"impurityStats" | "leftCategoriesOrThreshold", Lists>;

/** `columns` are those of NODE, and may add a `treeID`. */
export function nodeTable(columns: SparkColumns, trees: readonly Tree[]): PackedTable {
  const numRows = trees.reduce((count, tree) => count + tree.rights.length, 0);
  const width = statsWidth(trees[0]);
  const doubles = (partOf: (tree: Tree) => Float64Array) => concatenated(Float64Array, trees.map(partOf));
  const integers = (partOf: (tree: Tree) => Int32Array) => concatenated(Int32Array, trees.map(partOf));

  const [treeID, id, leftChild, numCategories] = Array.from({ length: 4 }, () => new Int32Array(numRows));
  const [statsOffsets, splitOffsets] = [new Int32Array(numRows + 1), new Int32Array(numRows + 1)];
  const splitItems = new Growable(Float64Array, numRows);
  let row = 0;
  for (const [index, { rights, thresholds, categorySplits }] of trees.entries()) {
    for (let node = 0; node < rights.length; node++, row++) {
      const split = categorySplits.size > 0 ? categorySplits.get(node) : undefined;
      if (split) for (const category of split.left) splitItems.push(category);
      else if (rights[node] >= 0) splitItems.push(thresholds[node]);
      treeID[row] = index;
      id[row] = node;
      leftChild[row] = rights[node] < 0 ? -1 : node + 1;
      numCategories[row] = split ? split.numCategories : -1;
      splitOffsets[row + 1] = splitItems.length;
      statsOffsets[row + 1] = (row + 1) * width;
    }
  }
  const fields = {
    treeID,
    id,
    leftChild,
    numCategories,
    prediction: doubles((tree) => tree.predictions),
    impurity: doubles((tree) => tree.impurities),
    impurityStats: { offsets: statsOffsets, items: doubles((tree) => tree.stats) },
    rawCount: doubles((tree) => tree.counts),
    gain: doubles((tree) => tree.gains),
    rightChild: integers((tree) => tree.rights),
    featureIndex: integers((tree) => tree.features),
    leftCategoriesOrThreshold: { offsets: splitOffsets, items: splitItems.finish() },
  };
  return { columns, numRows, fields };
}

export const damaged = (fault: string) => new InputError(`the saved trees are damaged: ${fault}. ${SAVE_AGAIN}`);

/** A tree to fill in, whose arrays are the table's own rows from `first` on. That spares a large forest a second copy. */
function treeOverRows(nodes: Nodes, first: number, size: number): Tree {
  const end = first + size;
  const { offsets, items } = nodes.impurityStats;
  return {
    rights: nodes.rightChild.subarray(first, end),
    features: nodes.featureIndex.subarray(first, end),
    thresholds: new Float64Array(size),
    categorySplits: new Map(),
    gains: nodes.gain.subarray(first, end),
    impurities: nodes.impurity.subarray(first, end),
    predictions: nodes.prediction.subarray(first, end),
    counts: nodes.rawCount.subarray(first, end),
    stats: items.subarray(offsets[first], offsets[end]),
  };
}

/** `rows` are one tree's, in any order. `width` is the number of each node's stats. */
export function treeFromNodes(table: PackedTable, rows: Int32Array, numFeatures: number, width: number): Tree {
  const nodes = table.fields as Nodes;
  const { impurityStats: stats, leftCategoriesOrThreshold: operands } = nodes;
  const rowOf = new Int32Array(rows.length).fill(-1);
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    const numStats = stats.offsets[row + 1] - stats.offsets[row];
    if (numStats !== width) throw damaged(`node ${nodes.id[row]} has ${numStats} impurityStats, not ${width}`);
    rowOf[nodes.id[row]] = row;
  }
  const isInOrder = rows.length > 0 && rowOf.every((row, node) => row === rows[0] + node);
  const tree = isInOrder ? treeOverRows(nodes, rows[0], rows.length) : emptyTree(rows.length, width);

  /** Reads one split, and returns false if it does not fit the model's features. */
  function readSplit(node: number, row: number): boolean {
    const start = operands.offsets[row];
    const end = operands.offsets[row + 1];
    const numCategories = nodes.numCategories[row];
    tree.features[node] = nodes.featureIndex[row];
    tree.gains[node] = nodes.gain[row];
    if (tree.features[node] < 0 || tree.features[node] >= numFeatures) return false;
    if (numCategories === -1) {
      tree.thresholds[node] = operands.items[start];
      return end - start === 1;
    }
    const left = Array.from(operands.items.slice(start, end).sort());
    tree.categorySplits.set(node, { left, numCategories });
    const isCategory = (value: number) => Number.isInteger(value) && value >= 0 && value < numCategories;
    return numCategories <= MAX_BINS && left.every(isCategory);
  }

  /** Reads a node and all below it, and returns the number of the next node. */
  function read(node: number, depth: number): number {
    const row = rowOf[node] ?? -1;
    if (row < 0) throw damaged(`node ${node} is missing`);
    tree.predictions[node] = nodes.prediction[row];
    tree.impurities[node] = nodes.impurity[row];
    tree.counts[node] = nodes.rawCount[row];
    for (let at = 0; at < width; at++) tree.stats[node * width + at] = stats.items[stats.offsets[row] + at];
    if (nodes.leftChild[row] === -1) {
      tree.rights[node] = tree.features[node] = tree.gains[node] = -1;
      return node + 1;
    }
    if (!readSplit(node, row)) throw damaged(`the split of node ${node} does not fit the model's features`);
    const right = nodes.rightChild[row];
    if (depth === MAX_DEPTH || nodes.leftChild[row] !== node + 1 || right !== read(node + 1, depth + 1)) {
      throw damaged(`the children of node ${node} are out of place`);
    }
    tree.rights[node] = right;
    return read(right, depth + 1);
  }

  if (read(0, 0) !== rows.length) throw damaged("some nodes belong to no tree");
  return tree;
}
