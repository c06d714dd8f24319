import { InputError } from "../../base/errors.ts";
import type { BoostedTrees } from "../../numeric/learners/booster/boosted-trees.ts";
import {
  CATEGORICAL,
  categoriesOf,
  MISSING_LEFT,
  ZERO_IS_MISSING,
} from "../../numeric/learners/booster/tree-arrays.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import type { HoldsBooster } from "../../stages/booster/booster-model.ts";
import { DECISION } from "./text-format.ts";

/** A model can be written for LightGBM if it holds boosted trees and names its objective as LightGBM does. */
export type BoosterModel = Transformer & HoldsBooster & { readonly lightGbmObjective: string };

const numberText = (value: number) => String(value).replace("Infinity", "inf");

const linesOf = (fields: Readonly<Record<string, string | number | ArrayLike<number>>>) =>
  Object.entries(fields)
    .map(([key, value]) => `${key}=${typeof value === "object" ? Array.from(value, numberText).join(" ") : value}\n`)
    .join("");

function bitWordsOf(categories: Int32Array): Uint32Array {
  const words = new Uint32Array(((categories.at(-1) ?? 0) >> 5) + 1);
  for (const category of categories) words[category >> 5] |= 1 << category;
  return words;
}

function decisionOf(flags: number): number {
  if (flags & CATEGORICAL) return DECISION.categorical | DECISION.nanIsMissing;
  const missing = flags & ZERO_IS_MISSING ? DECISION.zeroIsMissing : DECISION.nanIsMissing;
  return missing | (flags & MISSING_LEFT ? DECISION.defaultLeft : 0);
}

/** LightGBM has no base score: the first tree of each output carries it. */
function treeText(booster: BoostedTrees, tree: number, splitCounts: Int32Array): string {
  const { trees, scaling, numOutputs } = booster;
  const [start, end] = [trees.treeStarts[tree], trees.treeStarts[tree + 1]];
  const splits = Array.from({ length: end - start }, (_, at) => start + at);
  const base = tree < numOutputs ? booster.baseScores[tree] : 0;
  const leafValues = trees.leafValues.slice(start + tree, end + tree + 1).map((value) => base + scaling.scale * value);
  const leafCounts = trees.leafCounts.subarray(start + tree, end + tree + 1);
  const counts = splitCounts.subarray(start, end);
  const [lefts, rights] = [0, 1].map((side) =>
    splits
      .map((split) => trees.children[2 * split + side])
      .map((node) => (node < 0 ? node + start + tree : node - start)),
  );
  const totals = new Float64Array(splits.length);
  const totalOf = (node: number) => (node < 0 ? leafValues[~node] * leafCounts[~node] : totals[node]);
  for (let at = splits.length - 1; at >= 0; at--) totals[at] = totalOf(lefts[at]) + totalOf(rights[at]);

  const sets: number[][] = [];
  const thresholds = splits.map((split) =>
    trees.flags[split] & CATEGORICAL
      ? sets.push([...bitWordsOf(categoriesOf(trees, split))]) - 1
      : trees.thresholds[split],
  );
  const setStarts = [0];
  for (const { length } of sets) setStarts.push(setStarts[setStarts.length - 1] + length);
  return linesOf({
    num_leaves: leafValues.length,
    num_cat: sets.length,
    split_feature: trees.features.subarray(start, end),
    split_gain: splits.map((split) => Number((trees.gains[split] * scaling.scale ** 2).toPrecision(6))),
    threshold: thresholds,
    decision_type: splits.map((split) => decisionOf(trees.flags[split])),
    left_child: lefts,
    right_child: rights,
    leaf_value: leafValues,
    leaf_weight: leafCounts,
    leaf_count: leafCounts,
    internal_value: totals.map((total, at) => total / (counts[at] || 1)),
    internal_weight: counts,
    internal_count: counts,
    ...(sets.length > 0 && { cat_boundaries: setStarts, cat_threshold: sets.flat() }),
    is_linear: 0,
    shrinkage: 1,
  });
}

/** The categories, or the range of the thresholds, that each feature is split by. */
function featureInfos({ trees, numFeatures }: BoostedTrees): string[] {
  const categories = new Map<number, Set<number>>();
  const ranges = new Map<number, [number, number]>();
  for (const [split, slot] of trees.features.entries()) {
    if (trees.flags[split] & CATEGORICAL) {
      const known = categories.get(slot) ?? new Set([-1]);
      for (const category of categoriesOf(trees, split)) known.add(category);
      categories.set(slot, known);
    } else {
      const threshold = trees.thresholds[split];
      const [low, high] = ranges.get(slot) ?? [threshold, threshold];
      ranges.set(slot, [Math.min(low, threshold), Math.max(high, threshold)]);
    }
  }
  return Array.from({ length: numFeatures }, (_, slot) => {
    const range = ranges.get(slot);
    return range ? `[${range.map(numberText).join(":")}]` : [...(categories.get(slot) ?? ["none"])].join(":");
  });
}

/** LightGBM takes no name twice, and none with a space or with JSON's punctuation. */
export function featureNames({ featureNames = [], numFeatures }: BoosterModel): string[] {
  const taken = new Set<string>();
  for (let slot = 0; slot < numFeatures; slot++) {
    let name = featureNames[slot]?.replace(/[\s\p{Cc}",:[\]{}]/gu, "_") || `Column_${slot}`;
    while (taken.has(name)) name = `${name}_${slot}`;
    taken.add(name);
  }
  return [...taken];
}

export function writeLightGbm(model: BoosterModel): string {
  const { booster } = model;
  if (booster.numTrees === 0) throw new InputError(`${model} has no trees. Fit it with a numIterations of 1 or more.`);
  const counts = booster.splitCounts();
  const trees = Array.from(
    { length: booster.numTrees },
    (_, tree) => `Tree=${tree}\n${treeText(booster, tree, counts)}\n\n`,
  );
  const header = linesOf({
    version: "v4",
    num_class: booster.numOutputs,
    num_tree_per_iteration: booster.numOutputs,
    label_index: 0,
    max_feature_idx: booster.numFeatures - 1,
    objective: model.lightGbmObjective,
    feature_names: featureNames(model).join(" "),
    feature_infos: featureInfos(booster).join(" "),
    tree_sizes: trees.map(({ length }) => length),
  });
  return `tree\n${header}\n${trees.join("")}end of trees\n\npandas_categorical:null\n`;
}
