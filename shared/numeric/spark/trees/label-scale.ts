// Regression trees on labels that are very small, or very far from 0.
import { sumOf } from "../../../base/arrays.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import type { LabelledRows } from "./grower.ts";
import { REGRESSION_STATS, type Tree } from "./tree.ts";

/** A mean of more standard deviations than this costs a sum of squares six of its digits. */
const MAX_UNCENTRED_MEAN = 1e3;
/** Below this variance, it shows in the fit that nodes count as pure from `Number.EPSILON` down. */
const MIN_VARIANCE = 1e-13;

/** What to take from the labels before the trees are grown, which is usually 0. Warns of labels too small to split. */
export function labelOffset(labels: Float64Array, context: FitContext): number {
  const mean = sumOf(labels) / labels.length;
  let squares = 0;
  for (let row = 0; row < labels.length; row++) squares += (labels[row] - mean) ** 2;
  const variance = squares / labels.length;
  if (variance < MIN_VARIANCE && labels.some((label) => label !== labels[0])) {
    context.warn(
      `The labels differ very little (variance ${variance.toExponential(0)}). Spark's trees split no node but the root whose variance is below 2e-16, so these stay shallow. Multiply the labels by a large number, such as 1e${Math.ceil(-Math.log10(variance || Number.MIN_VALUE) / 2)}.`,
    );
  }
  return Math.abs(mean) > MAX_UNCENTRED_MEAN * Math.sqrt(variance) && variance > 0 ? mean : 0;
}

export const lessOffset = <Rows extends LabelledRows>(rows: Rows, offset: number): Rows =>
  offset === 0 ? rows : { ...rows, labels: rows.labels.map((label) => label - offset) };

/** The tree of the labels themselves, from one grown on them less the offset. */
export function plusOffset(tree: Tree, offset: number): Tree {
  if (offset === 0) return tree;
  const stats = tree.stats.slice();
  for (let at = 0; at < stats.length; at += REGRESSION_STATS) {
    const [weight, sum] = [stats[at], stats[at + 1]];
    stats[at + 1] += offset * weight;
    stats[at + 2] += offset * (2 * sum + offset * weight);
  }
  return { ...tree, stats, predictions: tree.predictions.map((prediction) => prediction + offset) };
}
