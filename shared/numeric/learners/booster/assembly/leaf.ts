// A leaf of the growing tree, and what a split of it is worth.
import { lambdaL1, lambdaL2, maxDeltaStep, minDataInLeaf, minGainToSplit, minSumHessianInLeaf } from "./problem";
import { Feature } from "./records";
import { gradientOf, hessianOf, hessianUnit, quantisedHessian } from "./sums";

/** A split must gain this share of the leaf's own score, or the gain may be no more than rounding. */
const ROUNDING: f64 = 1e-12;

@unmanaged
export class Leaf {
  // The caller reads these three, and may replace the value.
  value: f64;
  /** Its training rows, as ascending u32. */
  rows: usize;
  count: u32;
  /** The rows that only follow the splits, to have their scores updated: those out of the bag, and the validation rows. */
  otherRows: usize;
  otherCount: u32;
  sum: i64;
  /** The limits that monotone constraints and `maxDeltaStep` put on its value. */
  lowest: f64;
  highest: f64;
  depth: u32;
  /** Where its parent node names it, or 0 for the root. */
  link: usize;
  histogram: usize;
  /** The features that may still split it. */
  features: usize;
  numFeatures: u32;
  /** The least quantised hessian that either side of a split must have. */
  minHessian: i32;

  /** What it scores unsplit, and what its best split so far scores, or must exceed. */
  ownScore: f64;
  bestScore: f64;
  /** The best split so far. `feature` is 0 if there is none. */
  feature: usize;
  bin: u32;
  missingLeft: u32;
  numCategories: u32;
  categories: usize;
  leftSum: i64;
  l2: f64;
}

function shrunkGradient(sum: i64): f64 {
  const gradient = gradientOf(sum);
  return copysign(max(abs(gradient) - lambdaL1, 0), gradient);
}

/** The Newton step for these rows, within the leaf's limits. */
export function leafValue(leaf: Leaf, sum: i64, l2: f64): f64 {
  return min(max(-shrunkGradient(sum) / (hessianOf(sum) + l2), leaf.lowest), leaf.highest);
}

/** Twice the fall in the second-order loss, if these rows are given this value. */
function scoreOf(sum: i64, l2: f64, value: f64): f64 {
  return -(2 * shrunkGradient(sum) + (hessianOf(sum) + l2) * value) * value;
}

export function limitRoot(leaf: Leaf): void {
  leaf.lowest = -maxDeltaStep;
  leaf.highest = maxDeltaStep;
}

/** A histogram has no counts. As in LightGBM, rows are counted by their share of the leaf's hessian. */
export function hessianOfRows(leaf: Leaf, count: f64): i32 {
  return i32(min(ceil(((count - 0.5) * quantisedHessian(leaf.sum)) / leaf.count), i32.MAX_VALUE));
}

export function startSearch(leaf: Leaf): void {
  const bySum = i32(min(ceil(minSumHessianInLeaf / hessianUnit), i32.MAX_VALUE));
  leaf.minHessian = max(max(hessianOfRows(leaf, minDataInLeaf), bySum), 1);
  leaf.ownScore = scoreOf(leaf.sum, lambdaL2, leafValue(leaf, leaf.sum, lambdaL2));
  leaf.bestScore = leaf.ownScore + abs(leaf.ownScore) * ROUNDING + minGainToSplit;
  leaf.numFeatures = 0;
}

export function leavesEnough(leaf: Leaf, leftSum: i64): bool {
  return min(quantisedHessian(leftSum), quantisedHessian(leaf.sum - leftSum)) >= leaf.minHessian;
}

/** Makes this the leaf's best split if it beats the best so far. The caller then says which bins go left. */
export function offerSplit(leaf: Leaf, feature: Feature, leftSum: i64, l2: f64): bool {
  const rightSum = leaf.sum - leftSum;
  const left = leafValue(leaf, leftSum, l2);
  const right = leafValue(leaf, rightSum, l2);
  const score = scoreOf(leftSum, l2, left) + scoreOf(rightSum, l2, right);
  if (!(score > leaf.bestScore) || f64(feature.monotone) * (right - left) < 0) return false;
  leaf.bestScore = score;
  leaf.feature = changetype<usize>(feature);
  leaf.leftSum = leftSum;
  leaf.l2 = l2;
  return true;
}
