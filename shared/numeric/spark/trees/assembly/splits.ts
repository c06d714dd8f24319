// Finds a node's best split, one feature after another. Of equally good splits, the first wins.

import { reserve } from "../../../wasm/heap/assembly/heap";
import {
  addCells,
  cellBytes,
  classImpurity,
  clearCells,
  countOf,
  countOffset,
  meanOf,
  PAIR,
  squaresOf,
  subtractCells,
  weightOf,
} from "./cells";
import { featureAt, Kind } from "./features";
import { binLimit, minCount, minWeight, numClasses } from "./problem";

/** Sums of fractions depend on their order, so a regression split must win by more than rounding could give it. */
const CLEAR_WIN: f64 = 1 + 1e-9;

/** -1 until a split is found. */
export let bestFeature: i32 = -1;
export let bestGain: f64 = 0;
/** The last bin to go left, if the best feature is continuous. */
export let bestBin: u32 = 0;
/** If the best feature is categorical, a byte for each category, which is 1 if it goes left. */
export let bestCategories: usize = 0;

let node: usize = 0;
let nodeImpurity: f64 = 0;
let left: usize = 0;
let right: usize = 0;
/** f64 by bin. */
let sortKeys: usize = 0;

export function prepareSplits(): void {
  bestCategories = reserve(binLimit);
  sortKeys = reserve(8.0 * binLimit);
  left = reserve(f64(cellBytes));
  right = reserve(f64(cellBytes));
}

export function startSearch(summary: usize, impurity: f64): void {
  node = summary;
  nodeImpurity = impurity;
  bestFeature = -1;
  // A smaller gain than this is what rounding leaves of none.
  bestGain = numClasses ? 0 : (f64.EPSILON * squaresOf(summary)) / weightOf(summary);
}

/** False if to split this cell off would surely gain no more than the best so far: a quick test for one-hot features. */
export function mayImprove(cell: usize): bool {
  if (numClasses) return countOf(cell) > 0;
  const weight = load<f64>(node);
  const cellWeight = load<f64>(cell);
  const contrast = load<f64>(cell, 8) * weight - load<f64>(node, 8) * cellWeight;
  return cellWeight > 0 && contrast * contrast > bestGain * weight * weight * cellWeight * (weight - cellWeight);
}

/** Tries each prefix of the listed bins as the left side. Returns the last item of the best, or 0 if none gains more. */
function scanVariance(cells: usize, list: usize, end: usize): usize {
  const weight = load<f64>(node);
  const sum = load<f64>(node, 8);
  const mostCount = load<f64>(node + countOffset) - minCount;
  let leftWeight: f64 = 0;
  let leftSum: f64 = 0;
  let leftCount: f64 = 0;
  let best: usize = 0;
  // The gain is leftWeight × rightWeight × (the difference of the means / weight)². This is it times weight².
  let toBeat = bestGain * weight * weight * CLEAR_WIN;
  for (let at = list; at < end - 4; at += 4) {
    const cell = cells + load<u32>(at) * cellBytes;
    leftWeight += load<f64>(cell);
    leftSum += load<f64>(cell, 8);
    leftCount += load<f64>(cell + countOffset);
    const rightWeight = weight - leftWeight;
    const contrast = leftSum * weight - sum * leftWeight;
    const balance = leftWeight * rightWeight;
    if (contrast * contrast <= toBeat * balance) continue;
    if (leftCount < minCount || leftCount > mostCount || leftWeight < minWeight || rightWeight < minWeight) continue;
    toBeat = ((contrast * contrast) / balance) * CLEAR_WIN;
    best = at;
  }
  if (best) bestGain = toBeat / (weight * weight * CLEAR_WIN);
  return best;
}

/** Whether splitting off the cell `left` gains more than the best so far, which it then becomes. */
function improvesClasses(): bool {
  subtractCells(right, node, left, cellBytes);
  const leftWeight = weightOf(left);
  const rightWeight = weightOf(right);
  if (countOf(left) < minCount || countOf(right) < minCount) return false;
  if (leftWeight < minWeight || rightWeight < minWeight) return false;
  const weight = leftWeight + rightWeight;
  const gain =
    nodeImpurity -
    (leftWeight / weight) * classImpurity(left, leftWeight) -
    (rightWeight / weight) * classImpurity(right, rightWeight);
  if (gain <= bestGain) return false;
  bestGain = gain;
  return true;
}

/** Does for classification what `scanVariance` does for regression. */
function scanClasses(cells: usize, list: usize, end: usize): usize {
  let best: usize = 0;
  clearCells(left, cellBytes);
  for (let at = list; at < end - 4; at += 4) {
    addCells(left, cells + load<u32>(at) * cellBytes, cellBytes);
    if (improvesClasses()) best = at;
  }
  return best;
}

/** Tries every way to part the categories in two. Returns the best left side as bits, or 0 if none gains more. */
function scanSubsets(cells: usize, numBins: u32): u32 {
  let best: u32 = 0;
  for (let subset: u32 = 1; subset < u32(1) << (numBins - 1); subset++) {
    clearCells(left, cellBytes);
    for (let rest = subset; rest; rest &= rest - 1) addCells(left, cells + ctz(rest) * cellBytes, cellBytes);
    if (improvesClasses()) best = subset;
  }
  return best;
}

/** With two classes, Spark orders categories by the second class's weight, and not by its share. */
function sortKey(cell: usize): f64 {
  const weight = weightOf(cell);
  if (weight <= 0) return Infinity;
  if (!numClasses) return meanOf(cell);
  return numClasses > 2 ? classImpurity(cell, weight) : load<f64>(cell + cellBytes - PAIR);
}

function sortsBefore(bin: u32, other: u32): bool {
  const key = load<f64>(sortKeys + bin * 8);
  const otherKey = load<f64>(sortKeys + other * 8);
  return key < otherKey || (key === otherKey && bin < other);
}

/** A Shell sort, as most lists are very short and a few are long. */
function sortCategories(cells: usize, list: usize, end: usize): void {
  for (let at = list; at < end; at += 4) {
    store<f64>(sortKeys + load<u32>(at) * 8, sortKey(cells + load<u32>(at) * cellBytes));
  }
  let gap = (end - list) / 4;
  do {
    gap = gap / 3 + 1;
    const step = gap * 4;
    for (let next = list + step; next < end; next += 4) {
      const bin = load<u32>(next);
      let at = next;
      for (; at >= list + step && sortsBefore(bin, load<u32>(at - step)); at -= step) {
        store<u32>(at, load<u32>(at - step));
      }
      store<u32>(at, bin);
    }
  } while (gap > 1);
}

/** `cells` is the feature's histogram, and `list` holds its occupied bins in ascending order. It may be reordered. */
export function searchFeature(index: u32, cells: usize, list: usize, end: usize): void {
  if (end - list <= 4) return;
  const feature = featureAt(index);
  if (feature.kind === Kind.Unordered) {
    const subset = scanSubsets(cells, feature.numBins);
    if (!subset) return;
    for (let bin: u32 = 0; bin < feature.numBins; bin++) store<u8>(bestCategories + bin, (subset >> bin) & 1);
  } else {
    if (feature.kind === Kind.Ordered) sortCategories(cells, list, end);
    const last = numClasses ? scanClasses(cells, list, end) : scanVariance(cells, list, end);
    if (!last) return;
    bestBin = load<u32>(last);
    if (feature.kind === Kind.Ordered) {
      memory.fill(bestCategories, 0, feature.numBins);
      for (let at = list; at <= last; at += 4) store<u8>(bestCategories + load<u32>(at), 1);
    }
  }
  bestFeature = index;
}
