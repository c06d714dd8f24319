// The tree being grown, as the caller will copy it out. ../grown-trees.ts gives the layout.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { Leaf } from "./leaf";
import { maxCatThreshold, numLeaves } from "./problem";
import { Feature, Node } from "./records";

export let treeRecord: usize = 0;
let recordEnd: usize = 0;

export function prepareRecord(): void {
  treeRecord = reserve(4 + f64(numLeaves) * (offsetof<Node>() + 4 * maxCatThreshold + 8));
}

export function startRecord(): void {
  store<u32>(treeRecord, 0);
  recordEnd = treeRecord + 4;
}

function recordAscending(bins: usize, count: u32): void {
  for (let index: u32 = 0; index < count; index++) {
    const bin = load<u32>(bins + index * 4);
    let at = recordEnd + index * 4;
    for (; at > recordEnd && load<u32>(at - 4) > bin; at -= 4) store<u32>(at, load<u32>(at - 4));
    store<u32>(at, bin);
  }
  recordEnd += count * 4;
}

/** Records the best split of `leaf`, which is leaf number `index`. Its right child will be `right`, the next leaf. */
export function recordSplit(leaf: Leaf, index: u32, right: Leaf): void {
  const number = load<u32>(treeRecord);
  store<u32>(treeRecord, number + 1);
  const node = changetype<Node>(recordEnd);
  recordEnd += offsetof<Node>();
  node.gain = f32(leaf.bestScore - leaf.ownScore);
  node.slot = changetype<Feature>(leaf.feature).slot;
  node.bin = leaf.bin;
  node.missingLeft = leaf.missingLeft;
  node.numCategories = leaf.numCategories;
  recordAscending(leaf.categories, leaf.numCategories);
  node.left = ~index;
  node.right = ~(number + 1);
  if (leaf.link) store<i32>(leaf.link, number);
  leaf.link = changetype<usize>(node) + offsetof<Node>("left");
  right.link = changetype<usize>(node) + offsetof<Node>("right");
}

export function recordLeaf(value: f32, count: u32): void {
  store<f32>(recordEnd, value);
  store<u32>(recordEnd, count, 4);
  recordEnd += 8;
}

export function recordWords(): u32 {
  return (recordEnd - treeRecord) / 4;
}
