// Holds the fitted trees of any of Spark's tree models, and scores rows with them.
import { sumOf } from "../../../base/arrays.ts";
import type { VectorColumn } from "../../../frame/column.ts";
import { SparseVector } from "../../../frame/vector.ts";
import { pruned, statsOf, type Tree } from "./tree.ts";
import { type LeafOutput, TreeWalker } from "./tree-walker.ts";

/** Weighted trees: what every tree model holds, if only one. */
export class Ensemble {
  #walker: TreeWalker | undefined;

  constructor(
    readonly trees: readonly Tree[],
    readonly weights: readonly number[],
    readonly numFeatures: number,
    readonly output: LeafOutput,
  ) {}

  static ofEqualTrees(trees: readonly Tree[], numFeatures: number, output: LeafOutput): Ensemble {
    return new Ensemble(trees, new Array(trees.length).fill(1), numFeatures, output);
  }

  get numNodes(): number {
    return sumOf(this.trees.map((tree) => tree.rights.length));
  }

  private get walker(): TreeWalker {
    this.#walker ??= new TreeWalker(this.trees, this.weights, this.output);
    return this.#walker;
  }

  /** The weighted sum of the trees' outputs: one array of rows, or one for each class. */
  sums(features: VectorColumn): Float64Array[] {
    return this.walker.sums(features);
  }

  /** For each tree, each row's leaf, counted from the left. */
  leaves(features: VectorColumn): Float64Array[] {
    return this.walker.leaves(features);
  }

  /** The first trees, whole or as `pruned` leaves them. */
  cut(numTrees: number, maxDepth?: number, mergesLeaves = false): Ensemble {
    const trees = this.trees
      .slice(0, numTrees)
      .map((tree) => (maxDepth === undefined ? tree : pruned(tree, maxDepth, mergesLeaves)));
    return new Ensemble(trees, this.weights.slice(0, numTrees), this.numFeatures, this.output);
  }

  /** Each feature's share of the weighted gains. A forest gives each tree the same say, and boosting does not. */
  importances(equalSay: boolean): SparseVector {
    const bySlot = new Map<number, number>();
    for (const tree of this.trees) {
      const gains = tree.gains.map((gain, node) => (tree.rights[node] < 0 ? 0 : gain * this.weightAt(tree, node)));
      const scale = equalSay ? sumOf(gains) : 1;
      for (const [node, slot] of tree.features.entries()) {
        if (gains[node] > 0) bySlot.set(slot, (bySlot.get(slot) ?? 0) + gains[node] / scale);
      }
    }
    const slots = Int32Array.from(bySlot.keys()).sort();
    const sum = sumOf([...bySlot.values()]);
    const shares = Float64Array.from(slots, (slot) => (bySlot.get(slot) as number) / sum);
    return new SparseVector(this.numFeatures, slots, shares);
  }

  private weightAt(tree: Tree, node: number): number {
    return this.output === "prediction" ? statsOf(tree, node)[0] : sumOf(statsOf(tree, node));
  }
}
