// Builds a booster's TreeArrays from plain lists, which grow as a saved model is read.
import { CATEGORICAL, type TreeArrays } from "./tree-arrays.ts";

export type TreeLists = { readonly [Name in keyof TreeArrays]: number[] };

export const noTrees = (): TreeLists => ({
  treeStarts: [0],
  features: [],
  thresholds: [],
  flags: [],
  children: [],
  gains: [],
  leafValues: [],
  leafCounts: [],
  setStarts: [0],
  categories: [],
});

export function addThreshold(lists: TreeLists, threshold: number, flags: number): void {
  lists.thresholds.push(threshold);
  lists.flags.push(flags);
}

/** In place of a threshold: the ascending categories that go left. */
export function addCategorySet(lists: TreeLists, categories: Iterable<number>): void {
  addThreshold(lists, lists.setStarts.length - 1, CATEGORICAL);
  for (const category of categories) lists.categories.push(category);
  lists.setStarts.push(lists.categories.length);
}

/** Takes a node's number within the tree being added. Add a tree's splits before its leaves. */
export function addChild(lists: TreeLists, node: number): void {
  lists.children.push(node < 0 ? node - lists.leafValues.length : node + lists.treeStarts[lists.treeStarts.length - 1]);
}

export function endTree(lists: TreeLists): void {
  lists.treeStarts.push(lists.features.length);
}

export const toArrays = (lists: TreeLists): TreeArrays => ({
  treeStarts: new Int32Array(lists.treeStarts),
  features: new Int32Array(lists.features),
  thresholds: new Float64Array(lists.thresholds),
  flags: new Uint8Array(lists.flags),
  children: new Int32Array(lists.children),
  gains: new Float64Array(lists.gains),
  leafValues: new Float64Array(lists.leafValues),
  leafCounts: new Int32Array(lists.leafCounts),
  setStarts: new Int32Array(lists.setStarts),
  categories: new Int32Array(lists.categories),
});
