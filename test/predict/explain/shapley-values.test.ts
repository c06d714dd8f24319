// Every tree learner's contributions against Shapley's definition, which tries each subset of the features.
import { expect, test } from "vitest";
import { sumOf } from "../../../shared/base/arrays.ts";
import { Random } from "../../../shared/base/random.ts";
import * as ff from "../../../shared/index.ts";
import { classOfType } from "../../../shared/persistence/registry.ts";
import { Predictor } from "../../../shared/predict/predictor.ts";
import { relativeError } from "../../support/finite-differences.ts";
import { boosterTrees, extraTrees, sparkTree } from "../../support/plain-trees.ts";

process.removeAllListeners("warning");

const COLUMNS = ["a", "b", "c", "colour"];
const COLOURS = ["red", "green", "blue", "grey", "pink", "teal"];

/** `c` is a whole number, and in fresh rows may be a half, which is where thresholds lie. */
function generatedRows(count, hasMissing, isFresh = false) {
  const random = new Random(count);
  return Array.from({ length: count }, () => {
    const [a, b] = [0, 1].map(() => (hasMissing && random.nextInt(3) === 0 ? null : random.nextGaussian()));
    const [c, hue] = [isFresh ? random.nextInt(8) / 2 : random.nextInt(4), random.nextInt(COLOURS.length)];
    const amount = (a ?? 2) * (hue % 2 ? 1 : -0.5) + (b ?? -2) + c / 2 + Math.sin(2 * hue) + random.nextGaussian() / 3;
    return {
      a,
      b,
      c,
      colour: COLOURS[hue],
      amount: 50 + 10 * amount,
      two: Number(amount > 0),
      three: Number(amount > -1) + Number(amount > 1),
    };
  });
}

/** The tree's mean value, if only the features in the bits of `known` are. */
function valueGiven(node, x, known) {
  if (!node.left) return node.value;
  if (known & (1 << node.feature)) return valueGiven(node.goesLeft(x[node.feature]) ? node.left : node.right, x, known);
  return sumOf([node.left, node.right].map((side) => (side.cover / node.cover) * valueGiven(side, x, known)));
}

const factorial = (count) => (count < 2 ? 1 : count * factorial(count - 1));

/** The base value, and then each feature's Shapley value. */
function byDefinition({ trees, weights, offset = 0 }, x) {
  const values = Array.from({ length: 2 ** x.length }, (_, known) =>
    sumOf(trees.map((tree, at) => (weights[at] ?? weights) * valueGiven(tree, x, known))),
  );
  const shapleyValue = (feature) =>
    values.map((value, known) => {
      if (known & (1 << feature)) return 0;
      const size = known.toString(2).replaceAll("0", "").length;
      return (
        ((values[known | (1 << feature)] - value) * factorial(size) * factorial(x.length - size - 1)) /
        factorial(x.length)
      );
    });
  return [offset + values[0], ...x.map((_, feature) => sumOf(shapleyValue(feature)))];
}

// Each gives the trees whose weighted sum is the score that is explained.
function ofBooster({ booster }, classIndex) {
  const output = booster.numOutputs > 1 ? classIndex : 0;
  const trees = boosterTrees(booster).filter((_, at) => at % booster.numOutputs === output);
  return { trees, weights: 1, offset: booster.baseScores[output] };
}
const ofExtraTrees = ({ forest, leafScale }, classIndex) => ({
  trees: extraTrees(forest, classIndex),
  weights: leafScale.unit,
  offset: leafScale.centre,
});
const ofForest = ({ ensemble: { trees } }, classIndex) => ({
  trees: trees.map((tree) => sparkTree(tree, classIndex)),
  weights: 1 / trees.length,
});
const ofGbt =
  (scale) =>
  ({ ensemble: { trees, weights } }) => ({
    trees: trees.map((tree) => sparkTree(tree)),
    weights: Array.from(weights, (weight) => scale * weight),
  });

const BOOSTER = { numIterations: 4, numLeaves: 12, minDataInLeaf: 4, minDataPerGroup: 5, catSmooth: 2, catL2: 1 };
const FOREST = { numTrees: 3, maxDepth: 6 };

test.for([
  ["BoostedTreesRegressor", "amount", BOOSTER, ofBooster],
  ["BoostedTreesClassifier", "two", BOOSTER, ofBooster],
  ["BoostedTreesClassifier", "three", BOOSTER, ofBooster],
  ["ExtraTreesRegressor", "amount", { numTrees: 3 }, ofExtraTrees],
  ["ExtraTreesClassifier", "three", { numTrees: 3 }, ofExtraTrees],
  ["RandomForestRegressor", "amount", FOREST, ofForest],
  ["RandomForestClassifier", "three", FOREST, ofForest],
  ["GBTRegressor", "amount", { maxIter: 3 }, ofGbt(1)],
  ["GBTClassifier", "two", { maxIter: 3 }, ofGbt(2)],
])("%s of %s", async ([type, labelCol, params, treesOf]) => {
  // Spark's trees refuse missing values.
  const hasMissing = [ofBooster, ofExtraTrees].includes(treesOf);
  const stages = [
    new ff.StringIndexer({ inputCol: "colour", outputCol: "hue" }),
    new ff.VectorAssembler({ inputCols: ["a", "b", "c", "hue"], outputCol: "features", handleInvalid: "keep" }),
    new (classOfType(type))({ labelCol, ...params }),
  ];
  const model = await new ff.Pipeline({ stages }).fit(ff.DataFrame.fromRows(generatedRows(200, hasMissing)));
  const rows = generatedRows(20, hasMissing, true);
  const assembled = model.transform(ff.DataFrame.fromRows(rows)).collect();
  for (const [at, answer] of new Predictor(model).predictMany(rows, { explain: true }).entries()) {
    const classIndex = labelCol === "amount" ? undefined : Number(answer.explained.class);
    const expected = byDefinition(treesOf(model.stages[2], classIndex), Array.from(assembled[at].features.toArray()));
    // Log odds are those of the class that is explained, and the trees give those of the second.
    const sign = answer.explained.scale === "logOdds" && classIndex === 0 ? -1 : 1;
    const given = [answer.baseValue, ...COLUMNS.map((name) => answer.contributions[name])];
    expect(
      relativeError(
        given.map((value) => sign * value),
        expected,
      ),
    ).toBeLessThan(1e-10);
  }
});
