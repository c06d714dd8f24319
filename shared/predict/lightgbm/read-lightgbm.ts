import { InputError } from "../../base/errors.ts";
import type { ModelInput } from "../../frame/model-input.ts";
import { BoostedTrees } from "../../numeric/learners/booster/boosted-trees.ts";
import { MISSING_LEFT, ZERO_IS_MISSING } from "../../numeric/learners/booster/tree-arrays.ts";
import {
  addCategorySet,
  addChild,
  addThreshold,
  endTree,
  noTrees,
  type TreeLists,
  toArrays,
} from "../../numeric/learners/booster/tree-lists.ts";
import { PipelineModel } from "../../pipeline/pipeline.ts";
import {
  BoostedTreesClassificationModel,
  BoostedTreesRegressionModel,
  type FittedBooster,
} from "../../stages/booster/booster-model.ts";
import { boostedRegressorParams } from "../../stages/booster/params.ts";
import { doubleText } from "../../stages/feature/categorical/as-text.ts";
import { StringIndexerModel } from "../../stages/feature/categorical/string-indexer.ts";
import { VectorAssembler } from "../../stages/feature/vector-assembler.ts";
import { type Categories, pandasCategories } from "./pandas-categories.ts";
import { type Block, DECISION, damaged, splitModelText } from "./text-format.ts";

const MAX_INT = 2 ** 31 - 1;
const LOG_LINK = ["poisson", "gamma", "tweedie"];
/** These predict the sum of the trees as it is. A custom objective is not written, or is written as "custom". */
const IDENTITY_LINK = [
  "regression",
  "regression_l1",
  "huber",
  "fair",
  "quantile",
  "mape",
  "lambdarank",
  "rank_xendcg",
  "custom",
];

const lacking = (feature: string, remedy: string) =>
  new InputError(`it uses ${feature}, which fanfold cannot score. ${remedy}`);

function bitsSetIn(words: readonly number[]): number[] {
  const bits: number[] = [];
  for (const [at, word] of words.entries()) {
    for (let rest = word | 0; rest !== 0; rest &= rest - 1) bits.push(32 * at + 31 - Math.clz32(rest & -rest));
  }
  return bits;
}

function flagsOf(decision: number, threshold: number): number {
  // A feature that had no missing values takes one for 0.
  if (!(decision & (DECISION.nanIsMissing | DECISION.zeroIsMissing))) return threshold >= 0 ? MISSING_LEFT : 0;
  return (
    (decision & DECISION.defaultLeft ? MISSING_LEFT : 0) | (decision & DECISION.zeroIsMissing ? ZERO_IS_MISSING : 0)
  );
}

/** A threshold on an ordered column's codes, as a set. The indexer gives a missing or new value the code after the last. */
function codesGoingLeft({ length }: Categories, threshold: number, flags: number): number[] {
  const isMissing = (code: number) => code === length || (code === 0 && flags & ZERO_IS_MISSING);
  const codes = Array.from({ length: length + 1 }, (_, code) => code);
  return codes.filter((code) => (isMissing(code) ? flags & MISSING_LEFT : code <= threshold));
}

function addTree(lists: TreeLists, tree: Block, categories: readonly (Categories | undefined)[]): void {
  if (tree.words("is_linear")[0] === "1") throw lacking("linear trees (linear_tree)", "Fit it again without them.");
  const [numLeaves] = tree.integers("num_leaves", 1, 1, MAX_INT);
  const numSplits = numLeaves - 1;
  const features = tree.integers("split_feature", numSplits, 0, categories.length - 1);
  const thresholds = tree.numbers("threshold", numSplits);
  const decisions = tree.integers("decision_type", numSplits, 0, 11);
  const gains = tree.numbers("split_gain", numSplits);
  const sides = ["left_child", "right_child"].map((key) => tree.integers(key, numSplits, -numLeaves, numSplits - 1));
  const bitWords = tree.integers("cat_threshold", undefined, 0, 2 ** 32 - 1);
  const setStarts = tree.integers("cat_boundaries", undefined, 0, bitWords.length);
  for (const [split, feature] of features.entries()) {
    const threshold = thresholds[split];
    const flags = flagsOf(decisions[split], threshold);
    if (decisions[split] & DECISION.categorical) {
      const [start, end] = [setStarts[threshold], setStarts[threshold + 1]];
      if (start === undefined || end === undefined)
        throw damaged("a split names a set of categories that is not there");
      addCategorySet(lists, bitsSetIn(bitWords.slice(start, end)));
    } else if (categories[feature]) addCategorySet(lists, codesGoingLeft(categories[feature], threshold, flags));
    else addThreshold(lists, threshold, flags);
    lists.features.push(feature);
    lists.gains.push(gains[split]);
    for (const side of sides) {
      if (side[split] >= 0 && side[split] <= split) throw damaged("a split leads back to an earlier one");
      addChild(lists, side[split]);
    }
  }
  const counts = tree.integers("leaf_count", undefined, 0, MAX_INT);
  for (const [leaf, value] of tree.numbers("leaf_value", numLeaves).entries()) {
    lists.leafValues.push(value);
    lists.leafCounts.push(counts[leaf] ?? 0);
  }
  endTree(lists);
}

function learnerFor([objective = "custom", ...options]: readonly string[], fitted: FittedBooster) {
  const { numOutputs } = fitted.booster;
  if (objective === "multiclass") return new BoostedTreesClassificationModel(fitted, numOutputs);
  if (objective === "multiclassova") throw lacking("the objective multiclassova", "Fit it again with multiclass.");
  if (numOutputs > 1) throw lacking("a custom objective with several outputs", "Fit it again with multiclass.");
  if (objective === "binary" || objective === "cross_entropy") return new BoostedTreesClassificationModel(fitted, 2);
  if (options.includes("sqrt")) throw lacking("reg_sqrt", "Fit it again without that.");
  if (![...LOG_LINK, ...IDENTITY_LINK].includes(objective)) {
    throw lacking(`the objective ${objective}`, "Fit it again with another.");
  }
  const model = new BoostedTreesRegressionModel(fitted, LOG_LINK.includes(objective) ? "log" : "identity");
  return model.setObjective(boostedRegressorParams.objective.parse(objective) ?? "regression");
}

function typeOfCategories(categories: Categories | undefined): ModelInput["type"] {
  if (!categories || (categories.length > 0 && categories.every((each) => typeof each === "number"))) return "double";
  return categories.length > 0 && categories.every((each) => typeof each === "boolean") ? "boolean" : "string";
}

/** Stages that turn the named columns into the vector that the trees read. */
function featureStages(names: readonly string[], categories: readonly (Categories | undefined)[], outputCol: string) {
  const indexed = names.flatMap((name, slot) => (categories[slot] ? [{ name, values: categories[slot] }] : []));
  // LightGBM's names have no spaces, so these are not among them.
  const codeColumn = (name: string) => `${name} code`;
  const inputCols = names.map((name, slot) => (categories[slot] ? codeColumn(name) : name));
  const assembler = new VectorAssembler({ uid: "features", inputCols, outputCol, handleInvalid: "keep" });
  if (indexed.length === 0) return [assembler];
  const labels = indexed.map(({ values }) =>
    typeOfCategories(values) === "double" ? (values as number[]).map(doubleText) : values.map(String),
  );
  const indexer = new StringIndexerModel(labels, {
    uid: "categories",
    inputCols: indexed.map(({ name }) => name),
    outputCols: indexed.map(({ name }) => codeColumn(name)),
    handleInvalid: "keep",
  });
  return [indexer, assembler];
}

/** A model that LightGBM wrote as text, as an ordinary pipeline that reads a column for each of its features. */
export function readLightGbm(text: string): PipelineModel {
  const { header, trees, footer } = splitModelText(text);
  const [version] = header.words("version", 1);
  if (!/^v[234]$/.test(version)) throw lacking(`version ${version} of LightGBM's format`, "Save it with LightGBM 4.");
  const numFeatures = header.integers("max_feature_idx", 1, 0, MAX_INT)[0] + 1;
  const [numOutputs] = header.integers("num_tree_per_iteration", 1, 1, Math.max(trees.length, 1));
  const expected = header.has("tree_sizes") ? header.words("tree_sizes").length : trees.length;
  if (trees.length !== expected || trees.length % numOutputs !== 0) throw damaged("some of its trees are missing");
  const names = header.words("feature_names", numFeatures);
  const categories = pandasCategories(footer, header.words("feature_infos", numFeatures));
  const lists = noTrees();
  for (const tree of trees) addTree(lists, tree, categories);

  const objective = header.words("objective");
  const steepness = Number(objective.find((word) => word.startsWith("sigmoid:"))?.slice("sigmoid:".length) ?? 1);
  const scale = header.has("average_output") ? (steepness * numOutputs) / trees.length : steepness;
  const scaling = { initialScores: new Array<number>(numOutputs).fill(0), offset: 0, scale };
  const booster = new BoostedTrees(toArrays(lists), scaling, numFeatures);
  const featuresCol = "LightGBM features";
  const outputs = ["prediction", "rawPrediction", "probability"].filter((name) => names.includes(name));
  const learner = learnerFor(objective, { booster, featureNames: names }).adopt("booster", [
    ["featuresCol", featuresCol],
    ...outputs.map((name): [string, string] => [`${name}Col`, `LightGBM ${name}`]),
  ]);
  const model = new PipelineModel([...featureStages(names, categories, featuresCol), learner]).adopt("lightgbm", []);
  model.savedInputs = names.map((name, slot) => ({ name, type: typeOfCategories(categories[slot]), reading: {} }));
  return model;
}
