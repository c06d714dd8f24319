// Holds a fitted forest of extra trees, and scores rows with it.
import { allocateSlots, type DenseColumn } from "../../../frame/column.ts";

/**
 * Trees as flat arrays, each tree's nodes in preorder, so that a split's left child is the next node.
 * At a split, `tests` holds twice the slot, plus 1 if missing values go right, and `values` the threshold. At a leaf,
 * `tests`
 * is negative. For a number, `values` then holds the leaf's mean; for classes, `~tests` is its row of `shares`.
 */
export interface ForestNodes {
  readonly tests: Int32Array;
  readonly values: Float32Array;
  /** The distinct mixes of classes that leaves hold. */
  readonly shares: Float32Array;
}

/** Just below the largest single-precision number. */
const MAX_FLOAT = 3e38;

/** Trees compare features as floats. NaN stays NaN. */
export const asFloats = (values: Float64Array): Float32Array =>
  new Float32Array(values).map((value) => Math.max(-MAX_FLOAT, Math.min(MAX_FLOAT, value)));

export class ExtraForest {
  readonly roots: number[] = [];
  readonly rights: Int32Array;

  /** `numClasses` is 0 for regression. */
  constructor(
    readonly nodes: ForestNodes,
    readonly numFeatures: number,
    readonly numClasses: number,
  ) {
    const { tests, values, shares } = nodes;
    this.rights = new Int32Array(tests.length);
    const awaitingRight: number[] = [];
    let isSound = values.length === tests.length;
    for (let node = 0; node < tests.length; node++) {
      if (node === 0 || tests[node - 1] < 0) {
        const parent = awaitingRight.pop();
        if (parent === undefined) this.roots.push(node);
        else this.rights[parent] = node;
      }
      if (tests[node] >= 0) awaitingRight.push(node);
      isSound &&= tests[node] >= 0 ? tests[node] >> 1 < numFeatures : -tests[node] * numClasses <= shares.length;
    }
    if (!isSound || awaitingRight.length > 0 || tests.length === 0) throw new RangeError("its nodes do not make trees");
  }

  get numTrees(): number {
    return this.roots.length;
  }

  /** The sum over all trees of each class's share, or of the one number. */
  sums({ length, slots }: DenseColumn): Float64Array[] {
    const { rights, numClasses } = this;
    const { tests, values, shares } = this.nodes;
    const sums = allocateSlots(length, Math.max(numClasses, 1));
    for (const root of this.roots) {
      for (let row = 0; row < length; row++) {
        let node = root;
        let test = tests[node];
        for (; test >= 0; test = tests[node]) {
          const value = Math.fround(slots[test >> 1][row]);
          node = (test & 1 ? value <= values[node] : !(value > values[node])) ? node + 1 : rights[node];
        }
        if (numClasses === 0) sums[0][row] += values[node];
        for (let index = 0; index < numClasses; index++) sums[index][row] += shares[~test * numClasses + index];
      }
    }
    return sums;
  }
}
