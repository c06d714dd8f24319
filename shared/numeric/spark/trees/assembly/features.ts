// Describes the features to the kernel, and draws those that a node may split on.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { features, featuresPerNode, numFeatures, numUsable } from "./problem";

export enum Kind {
  Continuous = 0,
  Ordered = 1,
  Unordered = 2,
}

@unmanaged
export class Feature {
  kind: Kind;
  firstBin: u32;
  numBins: u32;
  commonestBin: u32;
}

export function featureAt(index: u32): Feature {
  return changetype<Feature>(features + index * offsetof<Feature>());
}

/** u32: the features that the last draw chose. */
export let drawn: usize = 0;
/** u32 by feature: the last draw that chose it. */
let lastDraws: usize = 0;
let draw: u32 = 0;

export function prepareDraws(): void {
  drawn = reserve(4.0 * numUsable);
  for (let index: u32 = 0; index < numUsable; index++) store<u32>(drawn + index * 4, index);
  if (featuresPerNode < numFeatures) lastDraws = reserve(4.0 * numFeatures);
}

/** The output function of SplitMix64. */
function mix(state: u64): u64 {
  let bits = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

/**
 * Draws a node's features by Floyd's method, and returns how many of them are usable. The draw depends on the tree
 * and the path alone, so a deep tree cut short is the shallow tree.
 */
export function drawFeatures(treeKey: u32, path: u32): u32 {
  if (featuresPerNode === numFeatures) return numUsable;
  let state = mix((u64(treeKey) << 32) | path);
  let count: u32 = 0;
  draw++;
  for (let last = numFeatures - featuresPerNode; last < numFeatures; last++) {
    state += 0x9e3779b97f4a7c15;
    const tried = u32(((mix(state) >> 32) * (last + 1)) >> 32);
    const index = load<u32>(lastDraws + tried * 4) === draw ? last : tried;
    store<u32>(lastDraws + index * 4, draw);
    if (index < numUsable) store<u32>(drawn + count++ * 4, index);
  }
  return count;
}
