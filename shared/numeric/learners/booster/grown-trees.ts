// The trees of a fit, kept as the kernel wrote them and read all at once. Reading each as it came would be compiled
// again for every kernel, which on a small table takes longer than growing the trees.

import { NODE, NODE_WORDS } from "./binary.generated.ts";
import type { BinnedFeature } from "./binned-rows.ts";
import { CATEGORICAL, MISSING_LEFT, type TreeArrays } from "./tree-arrays.ts";

/** Plain data, which can be kept over a pause. */
export interface GrownTrees {
  /** For each tree: its number of splits; each split's Node record and its categories' bins; each leaf's f32 value and count. */
  words: Int32Array;
  length: number;
}

export const noGrownTrees = (): GrownTrees => ({ words: new Int32Array(4096), length: 0 });

export function addGrownTree(grown: GrownTrees, tree: Int32Array): void {
  if (grown.length + tree.length > grown.words.length) {
    const larger = new Int32Array(2 * (grown.length + tree.length));
    larger.set(grown.words);
    grown.words = larger;
  }
  grown.words.set(tree, grown.length);
  grown.length += tree.length;
}

function allocateTrees(words: Int32Array, numTrees: number): TreeArrays {
  let [numSplits, numSets, numCategories] = [0, 0, 0];
  for (let tree = 0, at = 0; tree < numTrees; tree++) {
    const count = words[at++];
    for (let split = 0; split < count; split++) {
      const setSize = words[at + NODE.numCategories];
      numSets += Math.min(setSize, 1);
      numCategories += setSize;
      at += NODE_WORDS + setSize;
    }
    numSplits += count;
    at += 2 * (count + 1);
  }
  return emptyTrees(numTrees, numSplits, numSets, numCategories);
}

const emptyTrees = (numTrees: number, numSplits: number, numSets: number, numCategories: number): TreeArrays => ({
  treeStarts: new Int32Array(numTrees + 1),
  features: new Int32Array(numSplits),
  thresholds: new Float64Array(numSplits),
  flags: new Uint8Array(numSplits),
  children: new Int32Array(2 * numSplits),
  gains: new Float64Array(numSplits),
  leafValues: new Float64Array(numSplits + numTrees),
  leafCounts: new Int32Array(numSplits + numTrees),
  setStarts: new Int32Array(numSets + 1),
  categories: new Int32Array(numCategories),
});

/** The first `numTrees`, with thresholds and categories in the place of bins. */
export function readGrownTrees(
  { words }: GrownTrees,
  numTrees: number,
  binned: ReadonlyMap<number, BinnedFeature>,
): TreeArrays {
  const trees = allocateTrees(words, numTrees);
  const { treeStarts, features, thresholds, flags, children, gains, leafValues, leafCounts, setStarts, categories } =
    trees;
  const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  for (let tree = 0, at = 0, set = 0; tree < numTrees; tree++) {
    const start = treeStarts[tree];
    const end = start + words[at++];
    treeStarts[tree + 1] = end;
    for (let split = start; split < end; split++) {
      const { slot, values } = binned.get(words[at + NODE.slot]) as BinnedFeature;
      const setSize = words[at + NODE.numCategories];
      features[split] = slot;
      gains[split] = floats[at + NODE.gain];
      thresholds[split] = setSize > 0 ? set : values[words[at + NODE.bin]];
      flags[split] = setSize > 0 ? CATEGORICAL : words[at + NODE.missingLeft] * MISSING_LEFT;
      for (let side = 0; side < 2; side++) {
        const node = words[at + (side === 0 ? NODE.left : NODE.right)];
        children[2 * split + side] = node + (node < 0 ? -start - tree : start);
      }
      at += NODE_WORDS;
      if (setSize === 0) continue;
      for (let member = 0; member < setSize; member++) categories[setStarts[set] + member] = values[words[at++]];
      setStarts[set + 1] = setStarts[set++] + setSize;
    }
    for (let leaf = start + tree; leaf <= end + tree; leaf++) {
      leafValues[leaf] = floats[at++];
      leafCounts[leaf] = words[at++];
    }
  }
  return trees;
}
