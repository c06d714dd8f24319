// Ways to share out one of a learner's scores among groups of its features.

import { SparseColumnBuilder } from "../../frame/builders.ts";
import { allocateSlots, denseColumn, type VectorColumn } from "../../frame/column.ts";
import { readRow } from "../../frame/vector-layout.ts";
import { TreeShap, type TreeView } from "../../numeric/statistics/tree-shap.ts";
import type { ScoreForm } from "../../pipeline/additive-scores.ts";

/** The group of each slot of a features vector. */
export interface SlotGroups {
  readonly groupOf: Int32Array;
  readonly numGroups: number;
}

/** A score is `base` plus the sum of `byGroup`. */
export interface Shares {
  readonly base: number;
  readonly byGroup: Float64Array;
}

export type ShareOut = (features: VectorColumn, row: number, groups: SlotGroups) => Shares;

function forEachNonZero(features: VectorColumn, row: number, visit: (slot: number, value: number) => void): void {
  if (features.kind === "sparse") {
    const { offsets, indices, values } = features;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) visit(indices[at], values[at]);
  } else for (const [slot, values] of features.slots.entries()) if (values[row] !== 0) visit(slot, values[row]);
}

export function sharesOf(form: ScoreForm): ShareOut {
  switch (form.kind) {
    case "linear":
      return linearShares(form.coefficients, form.intercept);
    case "trees":
      return treeShares(form.trees, form.numFeatures, form.offset);
    case "blackBox":
      return pathShares((features) => form.scoresOf(features), form.typical);
  }
}

const linearShares =
  (coefficients: Float64Array, intercept: number): ShareOut =>
  (features, row, { groupOf, numGroups }) => {
    const byGroup = new Float64Array(numGroups);
    forEachNonZero(features, row, (slot, value) => {
      byGroup[groupOf[slot]] += coefficients[slot] * value;
    });
    return { base: intercept, byGroup };
  };

/** The score is `offset` plus the trees' values. */
function treeShares(trees: TreeView, numFeatures: number, offset = 0): ShareOut {
  const shap = new TreeShap(trees, numFeatures);
  const values = new Float64Array(numFeatures);
  return (features, row, { groupOf, numGroups }) => {
    const byGroup = new Float64Array(numGroups);
    shap.addContributions(readRow(features, row, values), groupOf, byGroup);
    return { base: offset + shap.baseValue, byGroup };
  };
}

/**
 * For any learner. From the typical vector, or one of zeros, the row's groups are put in one by one, first to last and
 * then last to first, and each gets the mean of the two steps that it made. That is the Shapley value unless three
 * groups interact.
 */
const pathShares =
  (scoresOf: (features: VectorColumn) => Float64Array, typical?: Float64Array): ShareOut =>
  (features, row, { groupOf, numGroups }) => {
    const entries: [slot: number, value: number][] = [];
    if (typical) entries.push(...readRow(features, row, new Float64Array(features.size)).entries());
    else forEachNonZero(features, row, (slot, value) => entries.push([slot, value]));
    const present = [...new Set(entries.map(([slot]) => groupOf[slot]))].sort((a, b) => a - b);
    const placeOf = new Map(present.map((group, place) => [group, place]));
    // Point `i` has the first `i` groups, and point `numSteps + i` all the others.
    const numSteps = present.length + 1;
    const has = (point: number, slot: number) =>
      (placeOf.get(groupOf[slot]) as number) < point % numSteps === point < numSteps;
    const scores = scoresOf(pointsOf(features, entries, 2 * numSteps, has, typical));
    const byGroup = new Float64Array(numGroups);
    for (const [place, group] of present.entries())
      byGroup[group] =
        (scores[place + 1] - scores[place] + scores[numSteps + place] - scores[numSteps + place + 1]) / 2;
    return { base: scores[0], byGroup };
  };

/** Vectors that are stored as `like` is, each with those of the entries that it `has`, and otherwise typical or 0. */
function pointsOf(
  like: VectorColumn,
  entries: readonly (readonly [number, number])[],
  count: number,
  has: (point: number, slot: number) => boolean,
  typical?: Float64Array,
): VectorColumn {
  if (like.kind === "dense" || typical) {
    const slots = allocateSlots(count, like.size);
    if (typical) for (const [slot, value] of typical.entries()) slots[slot].fill(value);
    for (const [slot, value] of entries)
      for (let point = 0; point < count; point++) if (has(point, slot)) slots[slot][point] = value;
    return denseColumn(count, slots);
  }
  const builder = new SparseColumnBuilder();
  for (let point = 0; point < count; point++) {
    for (const [slot, value] of entries) if (has(point, slot)) builder.push(slot, value);
    builder.endRow();
  }
  return builder.finish(like.size);
}
