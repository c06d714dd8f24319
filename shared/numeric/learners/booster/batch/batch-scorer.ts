// Scores many rows at once, to the same bits as walking each down the trees. For a block of rows it finds the set of
// those that pass each test that any split makes, and ./assembly takes the sets down the trees.
import { countBelow } from "../../../../base/arrays.ts";
import type { VectorColumn } from "../../../../frame/column.ts";
import { CATEGORICAL, categoriesOf, MISSING_LEFT, type TreeArrays, ZERO_IS_MISSING } from "../tree-arrays.ts";
import { KERNELS_BASE64, SET_BYTES } from "./binary.generated.ts";

interface Kernel {
  accumulateSets(sets: number, count: number): void;
  addTree(
    splits: number,
    numSplits: number,
    leafValues: number,
    nodeSets: number,
    leafSets: number,
    numRows: number,
    sums: number,
  ): number;
}

const BLOCK_ROWS = 8 * SET_BYTES;
const SET_WORDS = SET_BYTES / 4;
/** The kernel keeps the number of a row's leaf in one byte. */
const MAX_LEAVES = 256;
const PAGE_BYTES = 65_536;

// Addresses in the kernel's memory. Its own constants lie below the first.
const NODE_SETS = 1024;
const LEAF_SETS = NODE_SETS + MAX_LEAVES * SET_BYTES;
const TEST_SETS = LEAF_SETS + (MAX_LEAVES + 1) * SET_BYTES;

/** One feature's tests. Each has a set of rows; after them come the set of the other values, and that of the missing. */
interface FeatureTests {
  readonly isCategorical: boolean;
  /** Ascending thresholds, or categories. */
  readonly values: Float64Array;
  readonly firstSet: number;
}

function setOf({ isCategorical, values, firstSet }: FeatureTests, value: number): number {
  if (Number.isNaN(value)) return firstSet + values.length + 1;
  if (!isCategorical) return firstSet + countBelow(values, value);
  const place = countBelow(values, Math.trunc(value));
  return firstSet + (place < values.length && values[place] === Math.trunc(value) ? place : values.length);
}

/** One kernel serves the whole thread, which is safe because each call writes all the memory that it reads. */
let shared: { memory: WebAssembly.Memory; kernel: Kernel } | undefined;

function kernelWith(bytes: number) {
  if (!shared) {
    const memory = new WebAssembly.Memory({ initial: 1 });
    const module = new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));
    shared = { memory, kernel: new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernel };
  }
  const { memory, kernel } = shared;
  if (bytes > memory.buffer.byteLength) memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES));
  return { kernel, buffer: memory.buffer };
}

export class BatchScorer {
  private readonly tests = new Map<number, FeatureTests>();
  private readonly numSets: number = 0;
  /** The splits, as the kernel reads them. */
  private readonly program: Uint32Array;

  /** Returns undefined if a tree has too many leaves, or splits of a kind that only the row-by-row walk handles. */
  static of(trees: TreeArrays): BatchScorer | undefined {
    const { treeStarts, features, thresholds, flags } = trees;
    if (treeStarts.some((start, tree) => treeStarts[tree + 1] - start >= MAX_LEAVES)) return undefined;
    const found = new Map<number, { isCategorical: boolean; values: Set<number> }>();
    for (let split = 0; split < features.length; split++) {
      const isCategorical = (flags[split] & CATEGORICAL) !== 0;
      const feature = found.get(features[split]) ?? { isCategorical, values: new Set() };
      if (flags[split] & ZERO_IS_MISSING || feature.isCategorical !== isCategorical) return undefined;
      found.set(features[split], feature);
      if (isCategorical) for (const category of categoriesOf(trees, split)) feature.values.add(category);
      else feature.values.add(thresholds[split]);
    }
    return new BatchScorer(trees, found);
  }

  private constructor(
    private readonly trees: TreeArrays,
    found: ReadonlyMap<number, { isCategorical: boolean; values: Set<number> }>,
  ) {
    for (const [slot, { isCategorical, values }] of found) {
      this.tests.set(slot, { isCategorical, values: Float64Array.from(values).sort(), firstSet: this.numSets });
      this.numSets += values.size + 2;
    }
    const { treeStarts, features, thresholds, flags, children } = trees;
    const program: number[] = [];
    for (let tree = 0; tree + 1 < treeStarts.length; tree++) {
      const start = treeStarts[tree];
      const nodeSet = (node: number) =>
        node < 0 ? LEAF_SETS + (~node - start - tree) * SET_BYTES : NODE_SETS + (node - start) * SET_BYTES;
      for (let split = start; split < treeStarts[tree + 1]; split++) {
        const feature = this.tests.get(features[split]) as FeatureTests;
        const numeric = flags[split] & MISSING_LEFT ? [thresholds[split], Number.NaN] : [thresholds[split]];
        const goLeft = feature.isCategorical ? categoriesOf(trees, split) : numeric;
        program.push(nodeSet(children[2 * split]), nodeSet(children[2 * split + 1]), goLeft.length);
        for (let at = 0; at < goLeft.length; at++) program.push(TEST_SETS + setOf(feature, goLeft[at]) * SET_BYTES);
      }
    }
    this.program = new Uint32Array(program);
  }

  /** Adds tree `t`'s leaf values to `sums[t % sums.length]`. */
  addTrees(column: VectorColumn, sums: readonly Float64Array[]): void {
    const { treeStarts, leafValues } = this.trees;
    const sumsAt = TEST_SETS + this.numSets * SET_BYTES;
    const leavesAt = sumsAt + 8 * BLOCK_ROWS * sums.length;
    const programAt = leavesAt + leafValues.byteLength;
    const { kernel, buffer } = kernelWith(programAt + this.program.byteLength);
    new Float64Array(buffer, leavesAt).set(leafValues);
    new Uint32Array(buffer, programAt).set(this.program);
    const sets = new Int32Array(buffer, TEST_SETS, this.numSets * SET_WORDS);

    for (let first = 0; first < column.length; first += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, column.length - first);
      this.markRows(column, first, count, sets);
      for (const { isCategorical, values, firstSet } of this.tests.values()) {
        if (!isCategorical) kernel.accumulateSets(TEST_SETS + firstSet * SET_BYTES, values.length);
      }
      const blocks = sums.map((_, output) => new Float64Array(buffer, sumsAt + 8 * BLOCK_ROWS * output, count));
      for (const [output, block] of blocks.entries()) block.set(sums[output].subarray(first, first + count));
      for (let tree = 0, splits = programAt; tree + 1 < treeStarts.length; tree++) {
        const start = treeStarts[tree];
        const [leaves, block] = [leavesAt + 8 * (start + tree), blocks[tree % sums.length].byteOffset];
        splits = kernel.addTree(splits, treeStarts[tree + 1] - start, leaves, NODE_SETS, LEAF_SETS, count, block);
      }
      for (const [output, block] of blocks.entries()) sums[output].set(block, first);
    }
  }

  /** Puts each row in one set of each feature. */
  private markRows(column: VectorColumn, first: number, count: number, sets: Int32Array): void {
    sets.fill(0);
    if (column.kind === "dense") {
      for (const [slot, feature] of this.tests) {
        const values = column.slots[slot];
        for (let row = 0; row < count; row++)
          sets[setOf(feature, values[first + row]) * SET_WORDS + (row >> 5)] |= 1 << row;
      }
      return;
    }
    for (const feature of this.tests.values()) {
      const zeros = setOf(feature, 0) * SET_WORDS;
      sets.fill(-1, zeros, zeros + SET_WORDS);
    }
    const { offsets, indices, values } = column;
    for (let row = 0; row < count; row++) {
      for (let at = offsets[first + row]; at < offsets[first + row + 1]; at++) {
        const feature = this.tests.get(indices[at]);
        if (!feature) continue;
        sets[setOf(feature, 0) * SET_WORDS + (row >> 5)] &= ~(1 << row);
        sets[setOf(feature, values[at]) * SET_WORDS + (row >> 5)] |= 1 << row;
      }
    }
  }
}
