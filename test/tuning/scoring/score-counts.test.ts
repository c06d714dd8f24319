// Curves and thresholds are read from counts in bins. They must be what a plain count of the rows gives.
import { expect, test } from "vitest";
import { sumOf } from "../../../shared/base/arrays.ts";
import { Random } from "../../../shared/base/random.ts";
import { BinaryClassificationEvaluator, DataFrame, Vectors } from "../../../shared/index.ts";
import { countScores, PooledCounts, THRESHOLDS } from "../../../shared/tuning/scoring/score-counts.ts";

/** `score` is the probability of class 1. Weights are quarters, so that every sum is exact. */
function scoredRows(seed, scoreOf) {
  const random = new Random(seed);
  return Array.from({ length: 200 }, () => {
    const score = scoreOf(random);
    return { score, label: Number(random.nextDouble() < 0.2 + 0.6 * score), weight: random.nextInt(8) / 4 };
  });
}

const SCORES = {
  anywhere: (random) => random.nextDouble(),
  "near 0 and 1": (random) => 1 / (1 + Math.exp(8 * random.nextGaussian())),
  "exactly on thresholds": (random) => THRESHOLDS[random.nextInt(THRESHOLDS.length)],
  "0 or 1": (random) => random.nextInt(2),
};

function countsOf(rows, params) {
  const output = DataFrame.fromRows(
    rows.map((row) => ({ ...row, probability: Vectors.dense(1 - row.score, row.score) })),
  );
  const evaluator = new BinaryClassificationEvaluator(params);
  return countScores({ evaluator, metrics: new Map() }, output, "probability");
}

function plainOutcomes(rows, isWeighted) {
  return Array.from(THRESHOLDS, (threshold) => {
    const count = (label, isAbove) =>
      sumOf(
        rows
          .filter((row) => row.label === label && row.score > threshold === isAbove)
          .map(({ weight }) => (isWeighted ? weight : 1)),
      );
    return {
      truePositives: count(1, true),
      falsePositives: count(0, true),
      falseNegatives: count(1, false),
      trueNegatives: count(0, false),
    };
  });
}

test.for(Object.keys(SCORES))("scores that are %s are counted at every threshold", (name) => {
  const folds = [1, 2].map((seed) => scoredRows(seed, SCORES[name]));
  for (const params of [{}, { weightCol: "weight" }]) {
    const counts = folds.map((rows) => countsOf(rows, params));
    expect(new PooledCounts(counts, "1").outcomes).toEqual(plainOutcomes(folds.flat(), "weightCol" in params));
  }
});

test("a fold that took the other class as the positive one is turned round", () => {
  const folds = [1, 2].map((seed) => scoredRows(seed, SCORES.anywhere));
  const counts = folds.map((rows, positiveLabel) => countsOf(rows, { positiveLabel, weightCol: "weight" }));
  expect(counts.map(({ positiveLabel }) => positiveLabel)).toEqual(["0", "1"]);
  expect(new PooledCounts(counts, "1").outcomes).toEqual(plainOutcomes(folds.flat(), true));
});
