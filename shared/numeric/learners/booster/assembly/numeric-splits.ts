// The best threshold of a numeric feature. All thresholds are scored in single precision, four at a time, and those
// that come within rounding of the best are offered to the leaf, which scores them in double precision.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { drawBelow } from "./draws";
import { bytesOfBins } from "./histograms";
import { Leaf, leavesEnough, offerSplit } from "./leaf";
import { extraTrees, lambdaL1, lambdaL2 } from "./problem";
import { Feature, MAX_BINS } from "./records";
import { CELL_BYTES, gradientUnit, hessianUnit, quantisedHessian } from "./sums";

/** A threshold whose rough score is at least this share of the highest may be the best, and is scored exactly. */
const WITHIN_ROUNDING: f64 = 1 - 2e-6;
/** Keeps the products of quantised sums inside single precision's range. */
const MAX_QUANTISED_L2: f64 = 1e15;
/** f32 by bin. */
let roughScores: usize = 0;

export function prepareThresholds(): void {
  roughScores = reserve(MAX_BINS * 4);
}

function shrunk(gradients: v128, l1: v128): v128 {
  return f32x4.pmax(f32x4.sub(f32x4.abs(gradients), l1), f32x4.splat(0));
}

/**
 * Scores every threshold, in quantised units, with `extra` added to the left side. Gives the highest score, or -1 if no
 * threshold leaves enough on both sides.
 */
function scoreRoughly(leaf: Leaf, sums: usize, bytes: u32, extra: i64, hasL1: bool): f32 {
  const totalHessian = i32x4.splat(quantisedHessian(leaf.sum));
  const totalGradient = i32x4.splat(i32(leaf.sum >> 32));
  const extras = i64x2.splat(extra);
  const tooLittle = i32x4.splat(leaf.minHessian - 1);
  const l1 = f32x4.splat(f32(lambdaL1 / gradientUnit));
  const l2 = f32x4.splat(f32(min(lambdaL2 / hessianUnit, MAX_QUANTISED_L2)));
  let highest = f32x4.splat(0);
  let anyAllowed = highest;
  for (let at = sums, end = sums + bytes, to = roughScores; at < end; at += 4 * CELL_BYTES, to += 16) {
    const first = extra ? i64x2.add(v128.load(at), extras) : v128.load(at);
    const second = extra ? i64x2.add(v128.load(at, 16), extras) : v128.load(at, 16);
    const leftHessian = v128.shuffle<i32>(first, second, 0, 2, 4, 6);
    const leftGradient = v128.shuffle<i32>(first, second, 1, 3, 5, 7);
    const rightHessian = i32x4.sub(totalHessian, leftHessian);
    const allowed = i32x4.gt_s(i32x4.min_s(leftHessian, rightHessian), tooLittle);
    let left = f32x4.convert_i32x4_s(leftGradient);
    let right = f32x4.convert_i32x4_s(i32x4.sub(totalGradient, leftGradient));
    if (hasL1) {
      left = shrunk(left, l1);
      right = shrunk(right, l1);
    }
    const leftWeight = f32x4.add(f32x4.convert_i32x4_s(leftHessian), l2);
    const rightWeight = f32x4.add(f32x4.convert_i32x4_s(rightHessian), l2);
    // left² / leftWeight + right² / rightWeight, with one division.
    const numerator = f32x4.add(
      f32x4.mul(f32x4.mul(left, left), rightWeight),
      f32x4.mul(f32x4.mul(right, right), leftWeight),
    );
    const score = v128.and(f32x4.div(numerator, f32x4.mul(leftWeight, rightWeight)), allowed);
    v128.store(to, score);
    // Scores are not negative, so their bits are in the same order as they are.
    highest = i32x4.max_s(highest, score);
    anyAllowed = v128.or(anyAllowed, allowed);
  }
  highest = i32x4.max_s(highest, v128.shuffle<i32>(highest, highest, 2, 3, 0, 1));
  highest = i32x4.max_s(highest, v128.shuffle<i32>(highest, highest, 1, 0, 3, 2));
  return v128.any_true(anyAllowed) ? f32x4.extract_lane(highest, 0) : -1;
}

function offerThreshold(leaf: Leaf, feature: Feature, sums: usize, bin: u32, extra: i64): void {
  const leftSum = load<i64>(sums + bin * CELL_BYTES) + extra;
  if (!leavesEnough(leaf, leftSum) || !offerSplit(leaf, feature, leftSum, lambdaL2)) return;
  leaf.bin = bin;
  leaf.missingLeft = u32(extra !== 0);
  leaf.numCategories = 0;
}

/**
 * `extra` is the sum of the missing values if they go left, and otherwise 0. Returns false if no threshold leaves
 * enough on both sides.
 */
function searchThresholds(leaf: Leaf, feature: Feature, sums: usize, extra: i64): bool {
  const bytes = bytesOfBins(feature);
  const highest =
    extra === 0 && lambdaL1 === 0
      ? inline.always(scoreRoughly(leaf, sums, bytes, 0, false))
      : scoreRoughly(leaf, sums, bytes, extra, lambdaL1 > 0);
  const toBeat = (leaf.bestScore * hessianUnit) / (gradientUnit * gradientUnit);
  if (highest < 0 || highest < toBeat * WITHIN_ROUNDING) return highest >= 0;
  // A constraint can only lower a score, but then the highest rough score need not be the best.
  const isConstrained = feature.monotone !== 0 || leaf.lowest > -Infinity || leaf.highest < Infinity;
  const least = f32x4.splat(f32((isConstrained ? toBeat : highest) * WITHIN_ROUNDING));
  for (let first: u32 = 0; first < feature.numBins; first += 4) {
    for (let near = i32x4.bitmask(f32x4.ge(v128.load(roughScores + first * 4), least)); near; near &= near - 1) {
      const bin = first + ctz(near);
      const isEmpty = bin > 0 && load<i64>(sums + bin * CELL_BYTES) === load<i64>(sums + (bin - 1) * CELL_BYTES);
      if (!isEmpty) offerThreshold(leaf, feature, sums, bin, extra);
    }
  }
  return true;
}

/** How many of the first `count` running sums have a hessian below `limit`. */
function binsBelow(sums: usize, count: u32, limit: i32): u32 {
  let low: u32 = 0;
  for (let length = count; length > 0; length >>= 1) {
    const half = length >> 1;
    low += (length - half) & -u32(load<i32>(sums + (low + half) * CELL_BYTES) < limit);
  }
  return low;
}

/** Offers one threshold, drawn from those that leave enough on both sides. */
function drawThreshold(leaf: Leaf, feature: Feature, sums: usize, extra: i64): bool {
  const numValueBins = feature.numBins - 1;
  const first = binsBelow(sums, numValueBins, leaf.minHessian - quantisedHessian(extra));
  const end = binsBelow(sums, numValueBins, quantisedHessian(leaf.sum - extra) - leaf.minHessian + 1);
  if (first >= end) return false;
  offerThreshold(leaf, feature, sums, first + drawBelow(end - first), extra);
  return true;
}

function search(leaf: Leaf, feature: Feature, sums: usize, extra: i64): bool {
  return extraTrees ? drawThreshold(leaf, feature, sums, extra) : searchThresholds(leaf, feature, sums, extra);
}

function missingSum(leaf: Leaf, feature: Feature, sums: usize): i64 {
  return leaf.sum - load<i64>(sums + (feature.numBins - 2) * CELL_BYTES);
}

/**
 * Tries missing values on either side. Returns false if the feature cannot split this leaf, and so cannot split its
 * descendants either.
 */
export function searchNumeric(leaf: Leaf, feature: Feature): bool {
  const sums = leaf.histogram + feature.histogramOffset;
  const missing = missingSum(leaf, feature, sums);
  const canSplit = search(leaf, feature, sums, 0);
  return (missing !== 0 && search(leaf, feature, sums, missing)) || canSplit;
}

/**
 * Settles what the leaf's rows leave open, for the sake of new rows: the threshold goes to the middle of the empty bins
 * around it and, if no row was missing, missing values go to the larger side.
 */
export function settleThreshold(leaf: Leaf, feature: Feature): void {
  const sums = leaf.histogram + feature.histogramOffset;
  const lastValueBin = feature.numBins - 2;
  const sum = load<i64>(sums + leaf.bin * CELL_BYTES);
  let first = leaf.bin;
  let last = leaf.bin;
  while (first > 0 && load<i64>(sums + (first - 1) * CELL_BYTES) === sum) first--;
  while (last < lastValueBin && load<i64>(sums + (last + 1) * CELL_BYTES) === sum) last++;
  leaf.bin = last === lastValueBin ? last : (first + last) / 2;
  if (missingSum(leaf, feature, sums) === 0) {
    leaf.missingLeft = u32(quantisedHessian(sum) >= quantisedHessian(leaf.sum - sum));
  }
}
