// A fitted booster, and its scores. It needs nothing of training, and a few rows need no kernel.
import { countBelow } from "../../../base/arrays.ts";
import { allocateSlots, type VectorColumn } from "../../../frame/column.ts";
import { BatchScorer } from "./batch/batch-scorer.ts";
import { CATEGORICAL, MISSING_LEFT, type TreeArrays, ZERO_IS_MISSING } from "./tree-arrays.ts";

/** LightGBM takes a value this near to 0 for 0. */
const NEAR_ZERO = Math.fround(1e-35);
/** Fewer rows are not worth preparing a BatchScorer for. */
const MIN_BATCH_ROWS = 64;

/** An output's raw score is `offset + scale × (its initial score + its trees' leaf values)`. */
export interface Scaling {
  readonly initialScores: readonly number[];
  readonly offset: number;
  readonly scale: number;
}

export class BoostedTrees {
  readonly numOutputs: number;
  readonly numTrees: number;
  readonly roots: Int32Array;
  private readonly knownScores = new WeakMap<VectorColumn, Float64Array[]>();
  private used: { slots: Int32Array; places: Int32Array } | undefined;
  /** Made on first use. It is false if these trees cannot be scored in batches. */
  private batchScorer: BatchScorer | false | undefined;

  constructor(
    readonly trees: TreeArrays,
    readonly scaling: Scaling,
    readonly numFeatures: number,
  ) {
    const { treeStarts } = trees;
    this.numOutputs = scaling.initialScores.length;
    this.numTrees = treeStarts.length - 1;
    this.roots = treeStarts
      .subarray(0, -1)
      .map((start, tree) => (start < treeStarts[tree + 1] ? start : ~(start + tree)));
  }

  get numIterations(): number {
    return this.numTrees / this.numOutputs;
  }

  /** Each output's raw score before any tree. */
  get baseScores(): number[] {
    const { initialScores, offset, scale } = this.scaling;
    return initialScores.map((initial) => offset + scale * initial);
  }

  goesLeft(split: number, value: number): boolean {
    const { flags, thresholds, setStarts, categories } = this.trees;
    if (flags[split] & CATEGORICAL) {
      const category = Math.trunc(value);
      const start = setStarts[thresholds[split]];
      const end = setStarts[thresholds[split] + 1];
      const at = start + countBelow(categories, category, start, end);
      return at < end && categories[at] === category;
    }
    const isMissing = Number.isNaN(value) || (flags[split] & ZERO_IS_MISSING && Math.abs(value) <= NEAR_ZERO);
    return isMissing ? (flags[split] & MISSING_LEFT) !== 0 : value <= thresholds[split];
  }

  /** The raw scores of one row, given a value for every feature. */
  scoreRow(values: Float64Array, into = new Float64Array(this.numOutputs)): Float64Array {
    const { numOutputs, numTrees, roots } = this;
    const { features, leafValues } = this.trees;
    const { initialScores, offset, scale } = this.scaling;
    for (let output = 0; output < numOutputs; output++) {
      let sum = initialScores[output];
      for (let tree = output; tree < numTrees; tree += numOutputs) {
        sum += leafValues[this.leafOf(roots[tree], features, values)];
      }
      into[output] = offset + scale * sum;
    }
    return into;
  }

  /** The raw scores of many rows, by output. */
  scores(column: VectorColumn): Float64Array[] {
    const known = this.knownScores.get(column);
    if (known) return known.map((scores) => scores.slice());
    const sums = allocateSlots(column.length, this.numOutputs);
    for (const [output, sum] of sums.entries()) sum.fill(this.scaling.initialScores[output]);
    if (column.length >= MIN_BATCH_ROWS) this.batchScorer ??= BatchScorer.of(this.trees) ?? false;
    if (column.length >= MIN_BATCH_ROWS && this.batchScorer) this.batchScorer.addTrees(column, sums);
    else this.walkRows(column, sums);
    return this.scaled(sums);
  }

  /**
   * Caches the validation rows' sums of leaf values, which the fit already has, so that `scores` need not add them up
   * again.
   */
  rememberSums(column: VectorColumn, sums: Float64Array[]): void {
    this.knownScores.set(column, this.scaled(sums));
  }

  /** The booster as it was after that many iterations. */
  cut(numIterations: number): BoostedTrees {
    const { trees } = this;
    const numTrees = Math.min(numIterations * this.numOutputs, this.numTrees);
    const numSplits = trees.treeStarts[numTrees];
    const flags = trees.flags.slice(0, numSplits);
    const numSets = flags.reduce((count, flag) => count + Number((flag & CATEGORICAL) !== 0), 0);
    const kept: TreeArrays = {
      treeStarts: trees.treeStarts.slice(0, numTrees + 1),
      features: trees.features.slice(0, numSplits),
      thresholds: trees.thresholds.slice(0, numSplits),
      flags,
      children: trees.children.slice(0, 2 * numSplits),
      gains: trees.gains.slice(0, numSplits),
      leafValues: trees.leafValues.slice(0, numSplits + numTrees),
      leafCounts: trees.leafCounts.slice(0, numSplits + numTrees),
      setStarts: trees.setStarts.slice(0, numSets + 1),
      categories: trees.categories.slice(0, trees.setStarts[numSets]),
    };
    return new BoostedTrees(kept, this.scaling, this.numFeatures);
  }

  /** The training rows that reached each split. */
  splitCounts(): Int32Array {
    const { children, leafCounts } = this.trees;
    const counts = new Int32Array(children.length / 2);
    const countOf = (node: number) => (node < 0 ? leafCounts[~node] : counts[node]);
    for (let split = counts.length - 1; split >= 0; split--) {
      counts[split] = countOf(children[2 * split]) + countOf(children[2 * split + 1]);
    }
    return counts;
  }

  /** The features that some split reads, ascending, and each split's place among them. */
  usedFeatures(): { slots: Int32Array; places: Int32Array } {
    if (!this.used) {
      const slots = Int32Array.from(new Set(this.trees.features)).sort();
      this.used = { slots, places: this.trees.features.map((slot) => countBelow(slots, slot)) };
    }
    return this.used;
  }

  private scaled(sums: Float64Array[]): Float64Array[] {
    const { offset, scale } = this.scaling;
    for (const sum of sums) for (let row = 0; row < sum.length; row++) sum[row] = offset + scale * sum[row];
    return sums;
  }

  /** Split `s` reads `values[places[s]]`. */
  private leafOf(root: number, places: Int32Array, values: Float64Array): number {
    const { thresholds, flags, children } = this.trees;
    let node = root;
    while (node >= 0) {
      const value = values[places[node]];
      if (flags[node] > MISSING_LEFT) node = children[2 * node + (this.goesLeft(node, value) ? 0 : 1)];
      else if (value <= thresholds[node]) node = children[2 * node];
      else node = children[2 * node + (Number.isNaN(value) ? 1 - flags[node] : 1)];
    }
    return ~node;
  }

  private walkRows(column: VectorColumn, sums: readonly Float64Array[]): void {
    const { slots, places } = this.usedFeatures();
    const { leafValues } = this.trees;
    const values = new Float64Array(slots.length);
    for (let row = 0; row < column.length; row++) {
      readSlots(column, row, slots, values);
      for (let tree = 0; tree < this.numTrees; tree++) {
        sums[tree % this.numOutputs][row] += leafValues[this.leafOf(this.roots[tree], places, values)];
      }
    }
  }
}

/** Writes one row's values in the given ascending slots. */
function readSlots(column: VectorColumn, row: number, slots: Int32Array, into: Float64Array): void {
  if (column.kind === "dense") {
    for (let place = 0; place < slots.length; place++) into[place] = column.slots[slots[place]][row];
    return;
  }
  const { offsets, indices, values } = column;
  into.fill(0);
  for (let at = offsets[row]; at < offsets[row + 1]; at++) {
    const place = countBelow(slots, indices[at]);
    if (place < slots.length && slots[place] === indices[at]) into[place] = values[at];
  }
}
