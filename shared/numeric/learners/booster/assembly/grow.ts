// Grows one tree leaf by leaf, always splitting the leaf that gains most.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { prepareCategories, searchCategorical } from "./category-splits";
import { drawBelow, startDraws } from "./draws";
import { prepareGradients, setGradients } from "./gradients";
import { histogramBytes, prepareHistograms, subtract, sumHistogram, sumOfRows, useFeatures } from "./histograms";
import { Leaf, leafValue, limitRoot, startSearch } from "./leaf";
import { prepareThresholds, searchNumeric, settleThreshold } from "./numeric-splits";
import { drawBag, endParting, partRows, preparePartition, startParting } from "./partition";
import {
  baggingFraction,
  featuresPerNode,
  featuresPerTree,
  learningRate,
  maxCatThreshold,
  maxDepth,
  minDataInLeaf,
  numLeaves,
  numRows,
  numUsableFeatures,
  numValidationRows,
  paddedRows,
  scores,
  usableFeatures,
  validationStart,
} from "./problem";
import { Feature, featureIn } from "./records";
import { CELL_BYTES } from "./sums";
import { prepareRecord, recordLeaf, recordSplit, recordWords, startRecord } from "./tree-record";

export let leaves: usize = 0;
export const leafBytes: u32 = (offsetof<Leaf>() + 7) & ~7;

/** u32: the rows of all leaves, each leaf's together. */
let rowOrder: usize = 0;
let treeFeatures: usize = 0;
/** A copy of a parent's features, as one child takes over its list. */
let parentFeatures: usize = 0;
let hasFeatures = false;

function leafAt(index: u32): Leaf {
  return changetype<Leaf>(leaves + index * leafBytes);
}

/** Reserves a fit's working memory, once the problem is set. */
export function prepare(): void {
  prepareGradients();
  // Summing a leaf needs a sum for each of its rows, and parting one a number for each, but never both at once.
  const scratch = reserve(max(f64(numRows + 4) * CELL_BYTES, f64(paddedRows + 4) * 4));
  prepareHistograms(scratch);
  preparePartition(scratch);
  prepareThresholds();
  prepareCategories();
  prepareRecord();
  hasFeatures = false;
  rowOrder = reserve(f64(paddedRows + 8) * 4);
  treeFeatures = reserve(f64(featuresPerTree) * 4);
  parentFeatures = reserve(f64(featuresPerTree) * 4);
  leaves = reserve(f64(numLeaves) * leafBytes);
  for (let index: u32 = 0; index < numLeaves; index++) {
    const leaf = leafAt(index);
    leaf.histogram = reserve(histogramBytes);
    leaf.features = reserve(f64(featuresPerTree) * 4);
    leaf.categories = reserve(f64(maxCatThreshold) * 4);
  }
}

function drawTreeFeatures(): void {
  if (hasFeatures && featuresPerTree === numUsableFeatures) return;
  let count: u32 = 0;
  for (let index: u32 = 0; count < featuresPerTree; index++) {
    if (featuresPerTree < numUsableFeatures && drawBelow(numUsableFeatures - index) >= featuresPerTree - count)
      continue;
    store<u32>(treeFeatures + 4 * count++, load<u32>(usableFeatures + index * 4));
  }
  useFeatures(treeFeatures, count);
  hasFeatures = true;
}

function numberRows(target: usize, first: u32, count: u32): void {
  const step = i32x4.splat(4);
  let four = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let at = target, end = target + count * 4; at < end; at += 16, four = i32x4.add(four, step))
    v128.store(at, four);
}

function plantRoot(bagKey: u32): Leaf {
  numberRows(rowOrder, 0, numRows);
  const root = leafAt(0);
  root.rows = rowOrder;
  root.count = baggingFraction < 1 ? drawBag(rowOrder, numRows, baggingFraction, bagKey) : numRows;
  numberRows(rowOrder + numRows * 4, validationStart, numValidationRows);
  v128.store(rowOrder + (numRows + numValidationRows) * 4, i32x4.splat(0));
  root.otherRows = rowOrder + root.count * 4;
  root.otherCount = numRows - root.count + numValidationRows;
  root.sum = sumOfRows(root.rows, root.count);
  root.value = 0;
  root.depth = 0;
  root.link = 0;
  root.feature = 0;
  limitRoot(root);
  return root;
}

function maySplit(leaf: Leaf): bool {
  return leaf.depth < maxDepth && f64(leaf.count) >= max(2 * minDataInLeaf, 2);
}

/**
 * Finds the leaf's best split among the listed features, and keeps those that may split its children.
 * If it has a `sibling` histogram, its own is still its parent's, and is put right one feature at a time.
 */
function searchLeaf(leaf: Leaf, features: usize, count: u32, sibling: usize): void {
  startSearch(leaf);
  // Drawing from all the tree's features, the listed ones first, gives each the same chance however many are left.
  let toDraw = featuresPerNode;
  for (let index: u32 = 0; index < count; index++) {
    const feature = featureIn(features, index);
    if (sibling) subtract(leaf.histogram, sibling, feature);
    if (featuresPerNode === featuresPerTree || drawBelow(featuresPerTree - index) < toDraw) {
      toDraw--;
      if (!(feature.isCategorical ? searchCategorical(leaf, feature) : searchNumeric(leaf, feature))) continue;
    }
    store<usize>(leaf.features + 4 * leaf.numFeatures++, changetype<usize>(feature));
  }
  if (leaf.feature && leaf.numCategories === 0) settleThreshold(leaf, changetype<Feature>(leaf.feature));
}

/** Only the smaller child's rows are summed. The left child comes with the parent's histogram and features. */
function searchChildren(left: Leaf, right: Leaf): void {
  const smaller = left.count < right.count ? left : right;
  const larger = left.count < right.count ? right : left;
  if (!maySplit(larger)) return;
  const count = left.numFeatures;
  memory.copy(parentFeatures, left.features, count * 4);
  const parentHistogram = left.histogram;
  smaller.histogram = right.histogram;
  larger.histogram = parentHistogram;
  sumHistogram(smaller.histogram, smaller.rows, smaller.count, smaller.sum, parentFeatures, count);
  if (maySplit(smaller)) searchLeaf(smaller, parentFeatures, count, 0);
  searchLeaf(larger, parentFeatures, count, smaller.histogram);
}

/** Makes the leaf's best split. Its record is reused for the left child. */
function splitLeaf(left: Leaf, right: Leaf): void {
  const feature = changetype<Feature>(left.feature);
  startParting(left, feature);
  const count = partRows(feature, left.rows, left.count);
  const otherCount = partRows(feature, left.otherRows, left.otherCount);
  endParting(feature);
  right.rows = left.rows + count * 4;
  right.count = left.count - count;
  right.otherRows = left.otherRows + otherCount * 4;
  right.otherCount = left.otherCount - otherCount;
  right.sum = left.sum - left.leftSum;
  right.value = leafValue(left, right.sum, left.l2);
  right.lowest = left.lowest;
  right.highest = left.highest;
  right.depth = ++left.depth;
  right.feature = 0;
  left.count = count;
  left.otherCount = otherCount;
  left.sum = left.leftSum;
  left.value = leafValue(left, left.sum, left.l2);
  left.feature = 0;
  if (feature.monotone === 0) return;
  // Whatever either child is split into stays on its own side of the middle.
  const middle = (left.value + right.value) / 2;
  const lower = feature.monotone > 0 ? left : right;
  const upper = feature.monotone > 0 ? right : left;
  lower.highest = middle;
  upper.lowest = middle;
}

/** The leaf whose split gains most, or -1 if no leaf has a split. The first wins a tie. */
function bestLeaf(count: u32): i32 {
  let best = -1;
  let bestGain: f64 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const leaf = leafAt(index);
    const gain = leaf.feature ? leaf.bestScore - leaf.ownScore : 0;
    if (gain <= bestGain) continue;
    best = index;
    bestGain = gain;
  }
  return best;
}

/** Returns the number of leaves. They are in `leaves`. Call `finishTree` next. */
export function growTree(output: u32, key: u32, bagKey: u32): u32 {
  startDraws(key);
  startRecord();
  setGradients(output);
  drawTreeFeatures();
  const root = plantRoot(bagKey);
  if (numLeaves < 2 || !maySplit(root)) return 1;
  sumHistogram(root.histogram, root.rows, root.count, root.sum, treeFeatures, featuresPerTree);
  searchLeaf(root, treeFeatures, featuresPerTree, 0);
  let count: u32 = 1;
  for (let best = bestLeaf(count); best >= 0; best = bestLeaf(count)) {
    recordSplit(leafAt(best), best, leafAt(count));
    splitLeaf(leafAt(best), leafAt(count));
    if (++count === numLeaves) break;
    searchChildren(leafAt(best), leafAt(count - 1));
  }
  return count;
}

function addToRows(target: usize, rows: usize, count: u32, value: f64): void {
  const end = rows + count * 4;
  let at = rows;
  for (; at + 16 <= end; at += 16) {
    const a = target + load<u32>(at) * 8;
    const b = target + load<u32>(at, 4) * 8;
    const c = target + load<u32>(at, 8) * 8;
    const d = target + load<u32>(at, 12) * 8;
    store<f64>(a, load<f64>(a) + value);
    store<f64>(b, load<f64>(b) + value);
    store<f64>(c, load<f64>(c) + value);
    store<f64>(d, load<f64>(d) + value);
  }
  for (; at < end; at += 4) store<f64>(target + load<u32>(at) * 8, load<f64>(target + load<u32>(at) * 8) + value);
}

/** Shrinks each leaf's value, and adds it to the scores of all its rows. Returns the length of `treeRecord`, in words. */
export function finishTree(output: u32, count: u32): u32 {
  const target = scores + output * paddedRows * 8;
  for (let index: u32 = 0; index < count; index++) {
    const leaf = leafAt(index);
    // Single precision halves the saved model, and is finer than the gradients were.
    const value = f32(leaf.value * learningRate);
    recordLeaf(value, leaf.count);
    addToRows(target, leaf.rows, leaf.count, value);
    addToRows(target, leaf.otherRows, leaf.otherCount, value);
  }
  return recordWords();
}
