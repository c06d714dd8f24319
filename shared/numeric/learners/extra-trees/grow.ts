// Extremely randomised trees (Geurts, Ernst and Wehenkel, 2006): each node draws a few features and one threshold for
// each, and takes the best. They need no bins, and are kept far smaller than Spark's trees, as they grow very deep.
import type { FitContext } from "../../../base/fit-context.ts";
import { Random } from "../../../base/random.ts";
import { Growable } from "../../../frame/builders.ts";
import type { DenseColumn } from "../../../frame/column.ts";
import { asFloats, ExtraForest, type ForestNodes } from "./forest.ts";

export interface ExtraTreesOptions {
  readonly numTrees: number;
  readonly featuresPerNode: number;
  readonly minInstancesPerNode: number;
  readonly seed: number;
}

/** Many times as fast as the power operator. */
const squared = (value: number) => value * value;

class ExtraTreeGrower {
  private readonly columns: Float32Array[];
  private readonly hasMissing: boolean[];
  /** A node's rows are a range of this list, and `targets` has their labels in the same order. */
  private readonly rows: Int32Array;
  private readonly targets: Float64Array;
  private readonly slots: Int32Array;
  /** One feature's values in the node, and those of the best split so far. */
  private drawn: Float32Array;
  private chosen: Float32Array;
  /** The node's number of rows in each class or, in a regression, the sum of its labels. */
  private readonly totals: Float64Array;
  private readonly leftTotals: Float64Array;
  private test = -1;
  private threshold = 0;

  constructor(
    features: DenseColumn,
    private readonly labels: Float64Array,
    private readonly numClasses: number,
    private readonly options: ExtraTreesOptions,
  ) {
    const { length } = labels;
    this.columns = features.slots.map(asFloats);
    this.hasMissing = this.columns.map((column) => column.includes(Number.NaN));
    [this.rows, this.targets, this.slots] = [new Int32Array(length), labels.slice(), new Int32Array(features.size)];
    [this.drawn, this.chosen] = [new Float32Array(length), new Float32Array(length)];
    [this.totals, this.leftTotals] = [new Float64Array(numClasses || 1), new Float64Array(numClasses || 1)];
  }

  /** Grows one tree, in which every leaf has a row of `shares` to itself. */
  grow(random: Random): ForestNodes {
    const { rows, slots, totals, numClasses } = this;
    for (let row = 0; row < rows.length; row++) rows[row] = row;
    for (let slot = 0; slot < slots.length; slot++) slots[slot] = slot;
    this.targets.set(this.labels);
    const [tests, values, shares] = [new Growable(Int32Array), new Growable(Float64Array), new Growable(Float64Array)];
    const pending = [0, rows.length];
    while (pending.length > 0) {
      const end = pending.pop() as number;
      const start = pending.pop() as number;
      this.test = -1;
      if (this.addUp(start, end) && end - start >= 2 * this.options.minInstancesPerNode)
        this.search(start, end, random);
      if (this.test >= 0) {
        const middle = this.partition(start, end);
        pending.push(middle, end, start, middle);
        tests.push(this.test);
        values.push(this.threshold);
        continue;
      }
      tests.push(~(numClasses && shares.length / numClasses));
      values.push(numClasses ? 0 : totals[0] / (end - start));
      for (let index = 0; index < numClasses; index++) shares.push(totals[index] / (end - start));
    }
    return {
      tests: tests.finish(),
      values: new Float32Array(values.finish()),
      shares: new Float32Array(shares.finish()),
    };
  }

  /** Fills `totals`, and says whether the labels differ. */
  private addUp(start: number, end: number): boolean {
    const { targets, totals, numClasses } = this;
    for (let index = 0; index < totals.length; index++) totals[index] = 0;
    let differ = false;
    for (let at = start; at < end; at++) {
      if (numClasses) totals[targets[at] | 0]++;
      else totals[0] += targets[at];
      differ ||= targets[at] !== targets[start];
    }
    return differ;
  }

  /**
   * Finds the node's best split among the features that it draws. A feature that gives no allowed split does not count
   * as drawn.
   */
  private search(start: number, end: number, random: Random): void {
    const { slots, rows } = this;
    let bestScore = -Infinity;
    let tried = 0;
    for (let next = 0; next < slots.length && tried < this.options.featuresPerNode; next++) {
      const bits = random.nextBits();
      const pick = next + ((bits >>> 2) % (slots.length - next));
      const slot = slots[pick];
      slots[pick] = slots[next];
      slots[next] = slot;

      const { drawn } = this;
      const column = this.columns[slot];
      let min = Infinity;
      let max = -Infinity;
      for (let at = start; at < end; at++) {
        const value = column[rows[at]];
        drawn[at] = value;
        if (value < min) min = value;
        if (value > max) max = value;
      }
      if (min >= max && !this.hasMissing[slot]) continue;
      // With one value, only its missing values can be split off.
      const missingGoesRight = min < max ? bits & 1 : 1;
      const threshold = min < max ? Math.fround(min + ((random.nextBits() >>> 8) / 2 ** 24) * (max - min)) : max;
      const score = this.scoreOf(start, end, threshold, missingGoesRight);
      if (score === -Infinity) continue;
      tried++;
      if (score <= bestScore) continue;
      bestScore = score;
      this.test = 2 * slot + missingGoesRight;
      this.threshold = threshold;
      this.drawn = this.chosen;
      this.chosen = drawn;
    }
  }

  /**
   * A split's score, which is higher where Gini's impurity, or the variance, falls more. It is -Infinity if a side is
   * too
   * small.
   */
  private scoreOf(start: number, end: number, threshold: number, missingGoesRight: number): number {
    const { drawn, targets, totals, leftTotals, numClasses } = this;
    let left = 0;
    let leftSum = 0;
    for (let index = 0; index < numClasses; index++) leftTotals[index] = 0;
    for (let at = start; at < end; at++) {
      // Arithmetic, as a branch here would be mispredicted half the time.
      const goesLeft = missingGoesRight ? +(drawn[at] <= threshold) : 1 - +(drawn[at] > threshold);
      left += goesLeft;
      if (numClasses > 2) leftTotals[targets[at] | 0] += goesLeft;
      else leftSum += goesLeft * targets[at];
    }
    const right = end - start - left;
    if (Math.min(left, right) < this.options.minInstancesPerNode) return -Infinity;
    // With two classes, Gini's impurity is the variance of the class index.
    if (numClasses <= 2) return squared(leftSum) / left + squared(totals[totals.length - 1] - leftSum) / right;
    let score = 0;
    for (let index = 0; index < numClasses; index++)
      score += squared(leftTotals[index]) / left + squared(totals[index] - leftTotals[index]) / right;
    return score;
  }

  /** Moves the rows that go left to the front, and returns where the others begin. */
  private partition(start: number, end: number): number {
    const { rows, targets, chosen, threshold } = this;
    let middle = start;
    for (let at = start; at < end; at++) {
      const row = rows[at];
      const target = targets[at];
      rows[at] = rows[middle];
      targets[at] = targets[middle];
      rows[middle] = row;
      targets[middle] = target;
      middle += this.test & 1 ? +(chosen[at] <= threshold) : 1 - +(chosen[at] > threshold);
    }
    return middle;
  }
}

/** Joins trees, keeping each distinct mix of classes once: most leaves hold a single class. */
function joinTrees(trees: readonly ForestNodes[], numClasses: number): ForestNodes {
  const size = trees.reduce((count, { tests }) => count + tests.length, 0);
  const [tests, values, shares] = [new Int32Array(size), new Float32Array(size), [] as number[]];
  const places = new Map<number | string, number>();
  let first = 0;
  for (const tree of trees) {
    tests.set(tree.tests, first);
    values.set(tree.values, first);
    for (let node = first; numClasses > 0 && node < first + tree.tests.length; node++) {
      if (tests[node] >= 0) continue;
      const mix = tree.shares.subarray(~tests[node] * numClasses, -tests[node] * numClasses);
      const only = mix.indexOf(1);
      const key = only >= 0 ? only : numClasses === 2 ? mix[1] : mix.join();
      if (!places.has(key)) {
        places.set(key, places.size);
        shares.push(...mix);
      }
      tests[node] = ~(places.get(key) as number);
    }
    first += tree.tests.length;
  }
  return { tests, values, shares: Float32Array.from(shares) };
}

/** `numClasses` is 0 for regression. */
export function growExtraTrees(
  features: DenseColumn,
  labels: Float64Array,
  numClasses: number,
  options: ExtraTreesOptions,
  context: FitContext,
): ExtraForest {
  const { trees } = context.resumable(() => ({ trees: [] as ForestNodes[] }));
  const grower = new ExtraTreeGrower(features, labels, numClasses, options);
  while (trees.length < options.numTrees) {
    trees.push(grower.grow(Random.stream(options.seed, trees.length)));
    context.pausePoint();
  }
  return new ExtraForest(joinTrees(trees, numClasses), features.size, numClasses);
}
