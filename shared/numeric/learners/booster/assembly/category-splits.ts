// The best set of categories to send left. With few categories it is one of them. With more, they are ordered by their
// smoothed mean gradient, and the set is a run from either end (Fisher, 1958). Rare and missing ones always go right.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { drawBelow } from "./draws";
import { hessianOfRows, Leaf, leavesEnough, offerSplit } from "./leaf";
import { catL2, catSmooth, extraTrees, lambdaL2, maxCatThreshold, maxCatToOnehot, minDataPerGroup } from "./problem";
import { Feature, MAX_BINS } from "./records";
import { CELL_BYTES, hessianUnit, quantisedHessian } from "./sums";

/** An i64 for each category with enough rows: its mean gradient, as bits in the same order, above its bin. */
let keys: usize = 0;
/** The keys at one end of the order, after one that no key sorts before. */
let run: usize = 0;

export function prepareCategories(): void {
  keys = reserve(MAX_BINS * 8);
  run = reserve(f64(maxCatThreshold + 2) * 8) + 8;
  store<i64>(run - 8, i64.MIN_VALUE);
}

function sumOfBin(sums: usize, bin: u32): i64 {
  return load<i64>(sums + bin * CELL_BYTES) - (bin > 0 ? load<i64>(sums + (bin - 1) * CELL_BYTES) : 0);
}

function searchSingles(leaf: Leaf, feature: Feature, sums: usize): void {
  const count = feature.numBins - 1;
  const first = extraTrees ? drawBelow(count) : 0;
  const end = extraTrees ? first + 1 : count;
  for (let bin = first; bin < end; bin++) {
    const sum = sumOfBin(sums, bin);
    if (!leavesEnough(leaf, sum) || !offerSplit(leaf, feature, sum, lambdaL2)) continue;
    leaf.numCategories = 1;
    store<u32>(leaf.categories, bin);
  }
}

/** Returns how many keys it wrote. */
function writeKeys(leaf: Leaf, feature: Feature, sums: usize): u32 {
  const least = max(hessianOfRows(leaf, catSmooth), 1);
  const smoothing = f32(catSmooth / hessianUnit);
  // Which categories have enough rows cannot be foreseen, so they are listed first, without a branch.
  let listed = keys;
  let before = 0;
  for (let bin: u32 = 0, end = feature.numBins - 1; bin < end; bin++) {
    const through = load<i32>(sums + bin * CELL_BYTES);
    store<u32>(listed, bin);
    listed += 8 & -i32(through - before >= least);
    before = through;
  }
  for (let key = keys; key < listed; key += 8) {
    const sum = sumOfBin(sums, load<u32>(key));
    const bits = reinterpret<i32>(f32(i32(sum >> 32)) / (f32(quantisedHessian(sum)) + smoothing));
    store<i32>(key, bits ^ ((bits >> 31) >>> 1), 4);
  }
  return (listed - keys) / 8;
}

/** Puts the `length` lowest keys in `run`, in order, after each is XORed with `flip`. */
function selectRun(numKeys: u32, length: u32, flip: i64): void {
  const last = run + (length - 1) * 8;
  for (let index: u32 = 0; index < numKeys; index++) {
    const key = load<i64>(keys + index * 8) ^ flip;
    if (index >= length && key > load<i64>(last)) continue;
    let at = min(run + index * 8, last);
    for (; load<i64>(at - 8) > key; at -= 8) store<i64>(at, load<i64>(at - 8));
    store<i64>(at, key);
  }
}

/** Offers the beginnings of the run, or only the one that ends at `drawn`, if that is not negative. */
function searchRun(leaf: Leaf, feature: Feature, sums: usize, length: u32, flip: i64, drawn: i32): void {
  const minGroup = hessianOfRows(leaf, minDataPerGroup);
  let leftSum: i64 = 0;
  let offeredHessian = 0;
  let best: u32 = 0;
  for (let index: u32 = 0; index < length; index++) {
    leftSum += sumOfBin(sums, u32(load<i64>(run + index * 8) ^ flip));
    if (quantisedHessian(leaf.sum - leftSum) < minGroup) break;
    if (!leavesEnough(leaf, leftSum) || quantisedHessian(leftSum) - offeredHessian < minGroup) continue;
    offeredHessian = quantisedHessian(leftSum);
    if ((drawn < 0 || u32(drawn) === index) && offerSplit(leaf, feature, leftSum, lambdaL2 + catL2)) best = index + 1;
  }
  if (best > 0) leaf.numCategories = best;
  for (let index: u32 = 0; index < best; index++) {
    store<u32>(leaf.categories + index * 4, u32(load<i64>(run + index * 8) ^ flip));
  }
}

/**
 * Offers the leaf this feature's best sets. Returns false if it cannot split the leaf, and so cannot split its
 * descendants either.
 */
export function searchCategorical(leaf: Leaf, feature: Feature): bool {
  const sums = leaf.histogram + feature.histogramOffset;
  if (feature.numBins <= maxCatToOnehot) {
    searchSingles(leaf, feature, sums);
    return true;
  }
  if (f64(leaf.count) < 2 * minDataPerGroup - 1) return false;
  const numKeys = writeKeys(leaf, feature, sums);
  if (numKeys === 0) return false;
  const length = min(maxCatThreshold, (numKeys + 1) / 2);
  const drawn = extraTrees ? i32(drawBelow(length)) : -1;
  for (let flip: i64 = 0; flip >= -1; flip--) {
    selectRun(numKeys, length, flip);
    searchRun(leaf, feature, sums, length, flip, drawn);
  }
  return true;
}
