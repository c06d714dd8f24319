// Checks every tree of a fit against a plain booster, which has no bins, histograms or quantised sums. It takes its
// gradients from finite differences of the loss, and tries every split on the rows themselves.
import { expect, test } from "vitest";
import { sumOf } from "../../../../shared/base/arrays.ts";
import { createFitContext } from "../../../../shared/base/fit-context.ts";
import { Random } from "../../../../shared/base/random.ts";
import { denseColumn } from "../../../../shared/frame/column.ts";
import { toSparse } from "../../../../shared/frame/vector-layout.ts";
import { BoostedTreesRegressor } from "../../../../shared/index.ts";
import { binRows } from "../../../../shared/numeric/learners/booster/binned-rows.ts";
import { boost } from "../../../../shared/numeric/learners/booster/boost.ts";
import { derivativeAt, relativeError } from "../../../support/finite-differences.ts";
import { boosterTrees, leafOf, nodesWithRows, sidesOf } from "../../../support/plain-trees.ts";

/** The kernel's gradients are in single precision. */
const TOLERANCE = 1e-4;
const total = (rows, name) => rows.reduce((sum, row) => sum + row[name], 0);

const numbers = (signal) => 10 + 3 * signal;
const amounts = (signal) => Math.exp(1 + signal / 2);
const classes = (count) => (signal) => Math.min(Math.max(Math.floor(signal + count / 2), 0), count - 1);
const pinball =
  (share) =>
  (label, [score]) =>
    (label - score) * (label > score ? share : share - 1);
const tweedie =
  (power) =>
  (label, [score]) =>
    Math.exp((2 - power) * score) / (2 - power) - (label * Math.exp((1 - power) * score)) / (1 - power);

/** As in LightGBM, a loss with straight parts has a hessian of 1, and `damping` multiplies that of two others. */
const OBJECTIVES = {
  squared: { loss: { type: "squared" }, labelOf: numbers, rowLoss: (label, [score]) => (label - score) ** 2 / 2 },
  huber: {
    loss: { type: "huber", delta: 2 },
    labelOf: numbers,
    rowLoss: (label, [score]) =>
      Math.abs(label - score) < 2 ? (label - score) ** 2 / 2 : 2 * Math.abs(label - score) - 2,
    isStraight: true,
  },
  absolute: {
    loss: { type: "absolute" },
    labelOf: numbers,
    rowLoss: (label, [score]) => Math.abs(label - score),
    isStraight: true,
    quantile: 0.5,
  },
  quantile: {
    loss: { type: "quantile", share: 0.8 },
    labelOf: numbers,
    rowLoss: pinball(0.8),
    isStraight: true,
    quantile: 0.8,
  },
  poisson: {
    loss: { type: "poisson" },
    labelOf: (signal) => Math.floor(amounts(signal)),
    rowLoss: (label, [score]) => Math.exp(score) - label * score,
    damping: Math.exp(0.7),
  },
  tweedie: { loss: { type: "tweedie", variancePower: 1.3 }, labelOf: amounts, rowLoss: tweedie(1.3) },
  gamma: {
    loss: { type: "tweedie", variancePower: 2 },
    labelOf: amounts,
    rowLoss: (label, [score]) => label * Math.exp(-score) + score,
  },
  logistic: {
    loss: { type: "classes", numClasses: 2 },
    labelOf: classes(2),
    rowLoss: (label, [score]) => Math.log1p(Math.exp(score)) - label * score,
  },
  softmax: {
    loss: { type: "classes", numClasses: 3 },
    labelOf: classes(3),
    rowLoss: (label, scores) => Math.log(sumOf(scores.map(Math.exp))) - scores[label],
    damping: 3 / 2,
  },
};

/** Each draws one feature's value. */
const levels = (count) => (random) => random.nextInt(count) - 3;
const categories = (count) => (random) => random.nextInt(count);
const orElse = (value, share, draw) => (random) => (random.nextDouble() < share ? value : draw(random));
const missing = (draw) => orElse(Number.NaN, 0.2, draw);

function generatedRows({ features, numRows }, { labelOf }, isWeighted, seed) {
  const random = new Random(seed);
  return Array.from({ length: numRows }, () => {
    const x = features.map((draw) => draw(random));
    const effects = x.map((value, slot) => (Number.isNaN(value) ? (-1) ** slot : Math.sin(value + slot)));
    const label = labelOf(sumOf(effects) + random.nextGaussian() / 2);
    return { x, label, weight: isWeighted ? 0.5 + 3 * random.nextDouble() : 1 };
  });
}

function asColumns(rows, { isSparse }, isWeighted) {
  const column = (of) => Float64Array.from(rows, of);
  const dense = denseColumn(
    rows.length,
    rows[0].x.map((_, slot) => column(({ x }) => x[slot])),
  );
  return {
    features: isSparse ? toSparse(dense) : dense,
    labels: column(({ label }) => label),
    weights: isWeighted ? column(({ weight }) => weight) : undefined,
  };
}

function withDerivatives(row, output, { rowLoss, isStraight, quantile, damping = 1 }) {
  const score = row.scores[output];
  const lossAt = (moved) => row.weight * rowLoss(row.label, row.scores.with(output, moved));
  const isOnKink = quantile !== undefined && score === row.label;
  const curvature = derivativeAt((moved) => derivativeAt(lossAt, moved, 1e-3), score, 1e-3);
  return {
    ...row,
    gradient: isOnKink ? 0 : derivativeAt(lossAt, score),
    hessian: isStraight ? row.weight : damping * curvature,
  };
}

class PlainGrower {
  /** `thresholds` has those to try for each numeric feature. */
  constructor(
    readonly options,
    readonly thresholds,
  ) {}

  /** The Newton step for these rows, and twice what it takes off the loss. */
  step(rows, l2) {
    const { lambdaL1, maxDeltaStep } = this.options;
    const [sum, hessian] = [total(rows, "gradient"), total(rows, "hessian") + l2];
    const gradient = Math.sign(sum) * Math.max(Math.abs(sum) - lambdaL1, 0);
    const value = -Math.sign(gradient) * Math.min(Math.abs(gradient) / hessian, maxDeltaStep || Infinity);
    return { value, score: -(2 * gradient + hessian * value) * value };
  }

  /** Whether the feature's splits set a group of categories apart, and not a single one. */
  isGrouped(feature) {
    return (
      this.options.categoricalSlots.includes(feature) && this.thresholds[feature].length >= this.options.maxCatToOnehot
    );
  }

  penaltyOf(feature) {
    return this.options.lambdaL2 + (this.isGrouped(feature) ? this.options.catL2 : 0);
  }

  /** -Infinity if the split is not allowed. */
  gainOf(split, rows) {
    const { minDataInLeaf, minSumHessianInLeaf, minGainToSplit, lambdaL2 } = this.options;
    const sides = sidesOf(split, rows);
    // Rows are counted by their share of the hessian.
    const least = Math.max(((minDataInLeaf - 0.5) * total(rows, "hessian")) / rows.length, minSumHessianInLeaf);
    if (sides.some((side) => total(side, "hessian") < least)) return -Infinity;
    const scores = sides.map((side) => this.step(side, this.penaltyOf(split.feature)).score);
    const gain = sumOf(scores) - this.step(rows, lambdaL2).score;
    return gain > minGainToSplit ? gain : -Infinity;
  }

  /** Runs from either end of the categories, in order of their smoothed mean gradient. */
  categoryGroups(feature, rows) {
    const { catSmooth, maxCatThreshold, minDataPerGroup, minDataInLeaf } = this.options;
    const ordered = this.thresholds[feature]
      .map((category) => ({ category, own: rows.filter(({ x }) => x[feature] === category) }))
      .filter(({ own }) => own.length >= Math.max(catSmooth, 1))
      .map(({ category, own }) => ({ category, mean: total(own, "gradient") / (total(own, "hessian") + catSmooth) }))
      .sort((a, b) => a.mean - b.mean)
      .map(({ category }) => category);
    const length = Math.min(maxCatThreshold, Math.ceil(ordered.length / 2));
    const sizeOf = (group) => rows.filter(({ x }) => group.includes(x[feature])).length;
    return [ordered, ordered.toReversed()].flatMap((run) => {
      // Each group has minDataPerGroup rows more than the one before, and leaves as many on the other side.
      const groups = [[]];
      for (let end = 1; end <= length; end++) {
        const group = run.slice(0, end);
        const [added, left] = [sizeOf(group) - sizeOf(groups.at(-1)), rows.length - sizeOf(group)];
        if (Math.min(added, left) >= minDataPerGroup && sizeOf(group) >= minDataInLeaf) groups.push(group);
      }
      return groups;
    });
  }

  testsOf(feature, rows) {
    const values = this.thresholds[feature];
    if (this.isGrouped(feature))
      return this.categoryGroups(feature, rows).map((group) => (value) => group.includes(value));
    if (this.options.categoricalSlots.includes(feature)) return values.map((category) => (value) => value === category);
    // The first sends missing values right, and the second left.
    return values.flatMap((threshold) => [(value) => value <= threshold, (value) => !(value > threshold)]);
  }

  bestGain(rows) {
    if (rows.length < 2 * this.options.minDataInLeaf) return -Infinity;
    const gains = this.thresholds.flatMap((_, feature) =>
      this.testsOf(feature, rows).map((goesLeft) => this.gainOf({ feature, goesLeft }, rows)),
    );
    return Math.max(...gains);
  }
}

/** Replays the tree's growth: each split must be the best of any leaf there was at the time. */
function expectBestTree(tree, rows, grower, objective) {
  const { numLeaves, maxDepth, learningRate } = grower.options;
  const opened = (node, own, depth, l2) => ({
    node,
    own,
    depth,
    l2,
    best: depth === maxDepth ? -Infinity : grower.bestGain(own),
  });
  let leaves = [opened(tree, rows, 0, 0)];
  const splits = nodesWithRows(tree, rows)
    .map(({ node }) => node)
    .filter(({ left }) => left);
  expect(splits.length).toBeGreaterThan(1);
  for (const split of splits.sort((a, b) => a.order - b.order)) {
    const { own, depth } = leaves.find(({ node }) => node === split);
    const best = Math.max(...leaves.map((leaf) => leaf.best));
    expect(depth).not.toBe(maxDepth);
    expect(relativeError([grower.gainOf(split, own)], [best])).toBeLessThan(TOLERANCE);
    const children = sidesOf(split, own).map((side, at) =>
      opened(at ? split.right : split.left, side, depth + 1, grower.penaltyOf(split.feature)),
    );
    leaves = [...leaves.filter(({ node }) => node !== split), ...children];
  }
  expect(leaves.length).toBeLessThanOrEqual(numLeaves);
  if (leaves.length < numLeaves) expect(Math.max(...leaves.map(({ best }) => best))).toBeLessThan(1e-6);

  expect(leaves.map(({ node }) => node.cover)).toEqual(leaves.map(({ own }) => own.length));
  const expected = leaves.map(({ own, l2 }) =>
    objective.quantile ? residualQuantile(own, objective.quantile) : grower.step(own, l2).value,
  );
  expect(
    relativeError(
      leaves.map(({ node }) => node.value / learningRate),
      expected,
    ),
  ).toBeLessThan(TOLERANCE);
}

/** For weighted rows, whose running weight never meets the share exactly. */
function residualQuantile(rows, share) {
  const residualOf = ({ label, scores }) => label - scores[0];
  const weightUpTo = (limit) =>
    total(
      rows.filter((row) => residualOf(row) <= limit),
      "weight",
    );
  return Math.min(...rows.map(residualOf).filter((residual) => weightUpTo(residual) >= share * total(rows, "weight")));
}

/** The weighted mean loss, measured from that of a perfect score. */
function reportedLoss(rows, scoresOf, { loss, rowLoss }) {
  const hasLogLink = ["poisson", "tweedie"].includes(loss.type);
  const least = (label) => (hasLogLink && label > 0 ? rowLoss(label, [Math.log(label)]) : 0);
  const losses = rows.map(({ x, label, weight }) => weight * (rowLoss(label, scoresOf(x)) - least(label)));
  const mean = sumOf(losses) / total(rows, "weight");
  // These two are reported in the label's units.
  return ["squared", "huber"].includes(loss.type) ? Math.sqrt(2 * mean) : mean;
}

const BASE = {
  numIterations: 2,
  numLeaves: 6,
  learningRate: 0.5,
  minDataInLeaf: 8,
  minDataInBin: 1,
  minDataPerGroup: 1,
};

function expectPlainFit(table, objective, isWeighted) {
  const { params, categoricalSlots = [] } = table;
  const { settings } = new BoostedTreesRegressor({ ...BASE, ...params });
  const options = { ...settings, loss: objective.loss, categoricalSlots };
  const rows = generatedRows(table, objective, isWeighted, 1);
  const training = asColumns(rows, table, isWeighted);
  const { booster } = boost(training, undefined, options, createFitContext());

  const thresholds = table.features.map((_, slot) =>
    table.isCoarse
      ? [...binRows(training, undefined, options).features.get(slot).values]
      : [...new Set(rows.map(({ x }) => x[slot]))].filter((value) => !Number.isNaN(value)),
  );
  const grower = new PlainGrower(options, thresholds);
  const trees = boosterTrees(booster);
  const { numOutputs, baseScores } = booster;
  expect(trees).toHaveLength(BASE.numIterations * numOutputs);
  const scoresAfter = (numTrees, x) =>
    baseScores.map((base, output) =>
      trees
        .slice(0, numTrees)
        .reduce((sum, tree, at) => sum + (at % numOutputs === output ? leafOf(tree, x).value : 0), base),
    );
  for (const [at, tree] of trees.entries()) {
    const output = at % numOutputs;
    const scored = rows.map((row) =>
      withDerivatives({ ...row, scores: scoresAfter(at - output, row.x) }, output, objective),
    );
    expectBestTree(tree, scored, grower, objective);
    // A smooth loss starts from the best constant.
    if (at < numOutputs && !objective.isStraight) expect(total(scored, "gradient") / rows.length).toBeCloseTo(0, 6);
  }

  // Validation rows are scored by their bins during the fit, and other rows by the trees' thresholds.
  const fresh = generatedRows(table, objective, isWeighted, 2);
  const stopping = { ...options, earlyStoppingRound: BASE.numIterations };
  const validation = asColumns(fresh, table, isWeighted);
  const { booster: stopped, validationLosses } = boost(training, validation, stopping, createFitContext());
  const losses = [1, 2].map((iteration) =>
    reportedLoss(fresh, (x) => scoresAfter(iteration * numOutputs, x), objective),
  );
  expect(relativeError(validationLosses, losses)).toBeLessThan(TOLERANCE);
  const expected = fresh.flatMap(({ x }) => scoresAfter(stopped.numTrees, x));
  for (const { features } of [validation, asColumns(fresh, table, isWeighted)]) {
    const scores = stopped.scores(features);
    expect(
      relativeError(
        fresh.flatMap((_, row) => scores.map((output) => output[row])),
        expected,
      ),
    ).toBeLessThan(1e-12);
  }
}

const USUAL = { numRows: 203, features: [levels(12), missing(levels(7)), missing(levels(4))] };

test.for(Object.keys(OBJECTIVES))("the %s objective follows its loss's gradient, with weights", (name) => {
  expectPlainFit(USUAL, OBJECTIVES[name], true);
});

test.for(["squared", "tweedie", "logistic"])(
  "the penalties of the %s objective are in the units of its loss",
  (name) => {
    const params = { lambdaL1: 2, lambdaL2: 15, minGainToSplit: 3, numLeaves: 20 };
    expectPlainFit({ ...USUAL, params }, OBJECTIVES[name], true);
  },
);

const CATEGORIES = {
  numRows: 300,
  features: [missing(categories(14)), categories(9), levels(5)],
  categoricalSlots: [0, 1],
};
const TABLES = {
  "missing values": USUAL,
  "a feature that is one value or missing": { numRows: 150, features: [missing(() => 1), missing(levels(3))] },
  "more than 256 bins": { numRows: 400, features: [missing(levels(2000))], params: { maxBin: 1000, numLeaves: 4 } },
  "fewer bins than values": {
    numRows: 300,
    features: [missing(levels(99)), levels(40)],
    params: { maxBin: 9 },
    isCoarse: true,
  },
  "many features": { numRows: 150, features: Array(19).fill(missing(levels(2))) },
  "sparse features": {
    numRows: 300,
    features: [levels(5), ...Array(5).fill(orElse(0, 0.85, missing(levels(7))))],
    isSparse: true,
  },
  "a limit on depth": { ...USUAL, params: { maxDepth: 2 } },
  "a limit on a leaf's value": { ...USUAL, params: { maxDeltaStep: 2 } },
  "large leaves": { ...USUAL, params: { minDataInLeaf: 30, numLeaves: 20 } },
  "a least hessian": { ...USUAL, params: { minSumHessianInLeaf: 25.5, numLeaves: 20 } },
  "few categories": { numRows: 200, features: [missing(categories(3)), categories(3)], categoricalSlots: [0, 1] },
  "groups of categories": CATEGORIES,
  "large groups of categories": { ...CATEGORIES, params: { minDataPerGroup: 40, catSmooth: 1, numLeaves: 12 } },
  "one common category among rare ones": {
    numRows: 300,
    features: [orElse(5, 0.8, categories(9)), levels(5), orElse(3, 0.8, categories(7))],
    categoricalSlots: [0, 2],
    params: { minDataPerGroup: 40, catSmooth: 1, numLeaves: 12 },
  },
  "small groups of categories": { ...CATEGORIES, params: { maxCatThreshold: 2, catSmooth: 0, catL2: 1 } },
};

test.for(Object.keys(TABLES))("each split is the best there is, with %s", (name) => {
  expectPlainFit(TABLES[name], OBJECTIVES.squared, false);
});
