// A booster's trees as one binary file: a run of arrays, each in the narrowest type that holds its values exactly.
// docs/formats.md has the layout.
import { CATEGORICAL, type TreeArrays } from "../../numeric/learners/booster/tree-arrays.ts";

const TYPES = [Uint8Array, Int8Array, Uint16Array, Int16Array, Int32Array, Float32Array, Float64Array] as const;
/** An array's type and length, as two u32. Arrays are padded to a multiple of it. */
const HEADER_BYTES = 8;

type Numbers = InstanceType<(typeof TYPES)[number]>;

const padded = (bytes: number) => Math.ceil(bytes / HEADER_BYTES) * HEADER_BYTES;

function narrowest(values: ArrayLike<number>): Numbers {
  let [lowest, highest, isInteger, isSingle] = [0, 0, true, true];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
    isInteger &&= (value | 0) === value;
    isSingle &&= Math.fround(value) === value;
  }
  const holds = (Type: (typeof TYPES)[number]) => String(Type.of(lowest, highest)) === `${lowest},${highest}`;
  return new ((isInteger && TYPES.find(holds)) || (isSingle ? Float32Array : Float64Array))(values);
}

function pack(lists: readonly ArrayLike<number>[]): Uint8Array {
  const arrays = lists.map(narrowest);
  const bytes = new Uint8Array(arrays.reduce((sum, array) => sum + HEADER_BYTES + padded(array.byteLength), 0));
  let at = 0;
  for (const array of arrays) {
    new Uint32Array(bytes.buffer, at, 2).set([TYPES.findIndex((Type) => array instanceof Type), array.length]);
    bytes.set(new Uint8Array(array.buffer), at + HEADER_BYTES);
    at += HEADER_BYTES + padded(array.byteLength);
  }
  return bytes;
}

function unpack(file: Uint8Array): Numbers[] {
  const { buffer } = new Uint8Array(file);
  const arrays: Numbers[] = [];
  for (let at = 0; at < buffer.byteLength; at += HEADER_BYTES + padded(arrays[arrays.length - 1].byteLength)) {
    const [type, length] = new Uint32Array(buffer, at, 2);
    arrays.push(new TYPES[type](buffer, at + HEADER_BYTES, length));
  }
  return arrays;
}

const differences = (starts: Int32Array) => starts.subarray(1).map((end, at) => end - starts[at]);

function runningTotals(sizes: Numbers): Int32Array {
  const starts = new Int32Array(sizes.length + 1);
  for (let at = 0; at < sizes.length; at++) starts[at + 1] = starts[at] + sizes[at];
  return starts;
}

export function encodeTrees(trees: TreeArrays): Uint8Array {
  const { treeStarts, features, thresholds, flags, children } = trees;
  // Many splits make the same test, so each names one from a list.
  const tests = { features: [] as number[], thresholds: [] as number[], flags: [] as number[] };
  const known = new Map<number, Map<number, number>>();
  const testOfSplit = features.map((feature, split) => {
    const threshold = flags[split] & CATEGORICAL ? 0 : thresholds[split];
    const byThreshold = known.get(8 * feature + flags[split]) ?? new Map<number, number>();
    known.set(8 * feature + flags[split], byThreshold);
    if (!byThreshold.has(threshold)) {
      byThreshold.set(threshold, tests.features.length);
      tests.features.push(feature);
      tests.thresholds.push(threshold);
      tests.flags.push(flags[split]);
    }
    return byThreshold.get(threshold) as number;
  });
  const localChildren = children.slice();
  for (let tree = 0; tree + 1 < treeStarts.length; tree++) {
    const start = treeStarts[tree];
    for (let at = 2 * start; at < 2 * treeStarts[tree + 1]; at++) {
      localChildren[at] += children[at] < 0 ? start + tree : -start;
    }
  }
  return pack([
    differences(treeStarts),
    ...Object.values(tests),
    testOfSplit,
    localChildren,
    trees.gains,
    trees.leafValues,
    trees.leafCounts,
    differences(trees.setStarts),
    trees.categories,
  ]);
}

/** Throws a plain Error, which the loader words, unless every walk down a tree would end at one of its leaves. */
export function decodeTrees(file: Uint8Array, numFeatures: number): TreeArrays {
  const [sizes, testFeatures, testThresholds, testFlags, testOfSplit, localChildren, ...rest] = unpack(file);
  const [gains, leafValues, leafCounts, setSizes, categories] = rest;
  const [treeStarts, setStarts] = [runningTotals(sizes), runningTotals(setSizes)];
  const numSplits = treeStarts[sizes.length];
  const features = new Int32Array(numSplits);
  const thresholds = new Float64Array(numSplits);
  const flags = new Uint8Array(numSplits);
  const children = new Int32Array(localChildren);
  let isSound =
    [testOfSplit.length, children.length / 2, gains.length].every((length) => length === numSplits) &&
    [leafValues, leafCounts].every(({ length }) => length === numSplits + sizes.length) &&
    setStarts[setSizes.length] === categories.length;
  let numSets = 0;
  for (let tree = 0; isSound && tree < sizes.length; tree++) {
    const [start, size] = [treeStarts[tree], sizes[tree]];
    isSound = size >= 0;
    for (let split = start; split < start + size; split++) {
      const test = testOfSplit[split];
      features[split] = testFeatures[test];
      flags[split] = testFlags[test];
      thresholds[split] = flags[split] & CATEGORICAL ? numSets++ : testThresholds[test];
      isSound &&= testFeatures[test] >= 0 && testFeatures[test] < numFeatures;
      for (let at = 2 * split; at < 2 * split + 2; at++) {
        const child = children[at];
        isSound &&= child < 0 ? ~child <= size : child > split - start && child < size;
        children[at] = child < 0 ? child - start - tree : child + start;
      }
    }
  }
  if (!isSound || numSets !== setSizes.length) throw new Error("its trees do not hold together");
  return {
    treeStarts,
    features,
    thresholds,
    flags,
    children,
    gains: new Float64Array(gains),
    leafValues: new Float64Array(leafValues),
    leafCounts: new Int32Array(leafCounts),
    setStarts,
    categories: new Int32Array(categories),
  };
}
