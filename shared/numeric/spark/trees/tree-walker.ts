// Packs trees into the kernel's memory, in the form of assembly/descend.ts, and runs blocks of rows through them.

import { allocateSlots, type SparseColumn, type VectorColumn } from "../../../frame/column.ts";
import { NODE, NODE_WORDS } from "./binary.generated.ts";
import { type Address, TreeKernel } from "./kernel.ts";
import { type CategorySplit, depthOf, statsWidth, type Tree } from "./tree.ts";

/** What a leaf gives: its prediction, or for each class its weight or its share of the leaf's weight. */
export type LeafOutput = "prediction" | "classWeights" | "classShares";

const NODE_BYTES = 4 * NODE_WORDS;

/** The most values in a block of rows, so that it stays in the processor's cache. */
const BLOCK_CELLS = 2 ** 15;
const MIN_BLOCK_ROWS = 16;
const MAX_BLOCK_ROWS = 2048;

interface PackedTree {
  readonly root: Address;
  readonly depth: number;
  readonly hasSets: boolean;
  /** The leaves' values, from left to right. */
  readonly values: Address;
}

/** Spark tests for the smaller side, so a value that is no category goes to the larger one. */
function testedSide({ left, numCategories }: CategorySplit): { members: readonly number[]; isLeft: boolean } {
  if (left.length <= numCategories / 2) return { members: left, isLeft: true };
  const onLeft = new Set(left);
  const all = Array.from({ length: numCategories }, (_, category) => category);
  return { members: all.filter((category) => !onLeft.has(category)), isLeft: false };
}

/** Numbers the features that the trees read from 0 on, and gives -1 to the others up to the last of those. */
function numberInputs(trees: readonly Tree[]): { inputOf: Int32Array; slots: number[] } {
  let last = -1;
  for (const { features } of trees)
    for (let node = 0; node < features.length; node++) last = Math.max(last, features[node]);
  const inputOf = new Int32Array(last + 1).fill(-1);
  const slots: number[] = [];
  for (const { features } of trees) {
    for (let node = 0; node < features.length; node++) {
      const slot = features[node];
      if (slot >= 0 && inputOf[slot] < 0) inputOf[slot] = slots.push(slot) - 1;
    }
  }
  return { inputOf, slots };
}

function writeLeafValues(into: Float64Array, tree: Tree, weight: number, output: LeafOutput): void {
  const { rights, predictions, stats } = tree;
  const width = statsWidth(tree);
  for (let node = 0, next = 0; node < rights.length; node++) {
    if (rights[node] >= 0) continue;
    if (output === "prediction") {
      into[next++] = weight * predictions[node];
      continue;
    }
    let total = 0;
    if (output === "classShares") for (let at = 0; at < width; at++) total += stats[node * width + at];
    for (let at = 0; at < width; at++) into[next++] = stats[node * width + at] / (total || 1);
  }
}

export class TreeWalker {
  private readonly kernel = new TreeKernel();
  private readonly inputOf: Int32Array;
  private readonly slots: readonly number[];
  /** How many values a leaf has. */
  private readonly width: number;
  private readonly blockRows: number;
  /** `blockRows` doubles for each input. */
  private readonly block: Address;
  private readonly positions: Address;
  private readonly blockSums: Address;
  private readonly packed: readonly PackedTree[];

  constructor(trees: readonly Tree[], weights: readonly number[], output: LeafOutput) {
    ({ inputOf: this.inputOf, slots: this.slots } = numberInputs(trees));
    this.width = output === "prediction" ? 1 : statsWidth(trees[0]);
    const fitting = 4 * Math.floor(BLOCK_CELLS / (this.slots.length + this.width) / 4);
    this.blockRows = Math.min(Math.max(fitting, MIN_BLOCK_ROWS), MAX_BLOCK_ROWS);
    this.block = this.kernel.reserve(8 * this.blockRows * Math.max(this.slots.length, 1));
    this.positions = this.kernel.reserve(4 * this.blockRows);
    this.blockSums = this.kernel.reserve(8 * this.blockRows * this.width);
    this.packed = trees.map((tree, index) => this.pack(tree, weights[index], output));
  }

  sums(features: VectorColumn): Float64Array[] {
    const { kernel, width, positions } = this;
    const { descend, addLeafValues } = kernel.functions;
    const sums = allocateSlots(features.length, width);
    for (let start = 0; start < features.length; start += this.blockRows) {
      const numRows = this.loadBlock(features, start);
      const blockSums = kernel.view(Float64Array, this.blockSums, numRows * width).fill(0);
      for (const { root, depth, hasSets } of this.packed) {
        descend(root, depth, hasSets, numRows, positions);
        addLeafValues(positions, numRows, width, this.blockSums);
      }
      for (const [index, column] of sums.entries()) {
        for (let row = 0; row < numRows; row++) column[start + row] = blockSums[row * width + index];
      }
    }
    return sums;
  }

  leaves(features: VectorColumn): Float64Array[] {
    const { kernel } = this;
    const leaves = allocateSlots(features.length, this.packed.length);
    for (let start = 0; start < features.length; start += this.blockRows) {
      const numRows = this.loadBlock(features, start);
      const positions = kernel.view(Uint32Array, this.positions, numRows);
      for (const [index, { root, depth, hasSets, values }] of this.packed.entries()) {
        kernel.functions.descend(root, depth, hasSets, numRows, this.positions);
        const words = kernel.view(Uint32Array, root, (values - root) / 4);
        for (let row = 0; row < numRows; row++) {
          leaves[index][start + row] = (words[(positions[row] - root) / 4 + NODE.values] - values) / (8 * this.width);
        }
      }
    }
    return leaves;
  }

  /** Returns how many rows the block holds. */
  private loadBlock(features: VectorColumn, start: number): number {
    const { blockRows } = this;
    const end = Math.min(start + blockRows, features.length);
    const block = this.kernel.view(Float64Array, this.block, blockRows * this.slots.length);
    if (features.kind === "sparse") this.scatter(features, start, end, block.fill(0));
    else
      for (const [input, slot] of this.slots.entries())
        block.set(features.slots[slot].subarray(start, end), input * blockRows);
    this.kernel.functions.sealBlock(this.block, block.length);
    return end - start;
  }

  private scatter({ offsets, indices, values }: SparseColumn, start: number, end: number, block: Float64Array): void {
    const { blockRows, inputOf } = this;
    for (let row = start; row < end; row++) {
      for (let at = offsets[row]; at < offsets[row + 1] && indices[at] < inputOf.length; at++) {
        const input = inputOf[indices[at]];
        if (input >= 0) block[input * blockRows + row - start] = values[at];
      }
    }
  }

  private packSet(members: readonly number[]): Address {
    const length = (members.at(-1) ?? -1) + 1;
    const address = this.kernel.reserve(4 + length);
    this.kernel.view(Uint32Array, address, 1)[0] = length;
    const flags = this.kernel.view(Uint8Array, address + 4, length);
    for (const member of members) flags[member] = 1;
    return address;
  }

  private pack(tree: Tree, weight: number, output: LeafOutput): PackedTree {
    const { kernel, width, block, blockRows, inputOf } = this;
    const { rights, features, thresholds } = tree;
    const size = rights.length;
    const tests = new Map(
      Array.from(tree.categorySplits, ([node, split]) => {
        const { members, isLeft } = testedSide(split);
        return [node, { isLeft, only: members[0], set: members.length === 1 ? 0 : this.packSet(members) }];
      }),
    );
    const numValues = ((size + 1) / 2) * width;
    const root = kernel.reserve(NODE_BYTES * size + 8 * numValues);
    const values = root + NODE_BYTES * size;
    writeLeafValues(kernel.view(Float64Array, values, numValues), tree, weight, output);

    const doubles = kernel.view(Float64Array, root, (NODE_WORDS / 2) * size);
    const words = kernel.view(Uint32Array, root, NODE_WORDS * size);
    // Siblings lie side by side, the one for the values that pass first.
    const places = new Int32Array(size);
    for (let node = 0, free = 1, leaf = 0; node < size; node++) {
      const place = places[node];
      const at = NODE_WORDS * place;
      if (rights[node] < 0) {
        words[at + NODE.input] = block;
        words[at + NODE.next] = root + NODE_BYTES * place;
        words[at + NODE.values] = values + 8 * width * leaf++;
        continue;
      }
      const test = tests.size > 0 ? tests.get(node) : undefined;
      doubles[(at + NODE.lowKey) / 2] = test ? test.only : -Infinity;
      doubles[(at + NODE.span) / 2] = test ? test.only : thresholds[node];
      words[at + NODE.input] = block + 8 * blockRows * inputOf[features[node]];
      words[at + NODE.next] = root + NODE_BYTES * free;
      words[at + NODE.set] = test ? test.set : 0;
      const leftPasses = Number(!test || test.isLeft);
      places[node + 1] = free + 1 - leftPasses;
      places[rights[node]] = free + leftPasses;
      free += 2;
    }
    kernel.functions.sealNodes(root, size);
    return { root, depth: depthOf(tree), hasSets: [...tests.values()].some(({ set }) => set > 0), values };
  }
}
