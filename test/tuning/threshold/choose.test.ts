import { expect, test } from "vitest";
import { THRESHOLDS } from "../../../shared/tuning/scoring/score-counts.ts";
import { chooseThreshold } from "../../../shared/tuning/threshold/choose.ts";

/** A fold whose negative rows all have the probability `low`, and whose positive rows all have `low` + 0.1. */
const foldAt = (low, numEach) => ({
  positiveLabel: "1",
  bins: [low, low + 0.1].map((probability) => THRESHOLDS.findIndex((threshold) => threshold >= probability)),
  negatives: [numEach, 0],
  positives: [0, numEach],
});

test.for([1, 2])("with %i repeats, no fold has a say in the threshold that it is scored at", (repeats) => {
  // Each fold is perfect at a threshold of its own, and gives every row one class at the other fold's.
  const folds = Array.from({ length: repeats }, () => [foldAt(0.2, 30), foldAt(0.7, 10)]).flat();
  expect(chooseThreshold(folds, "accuracy", 2).outcomes).toEqual({
    trueNegatives: 30 * repeats,
    falseNegatives: 30 * repeats,
    truePositives: 10 * repeats,
    falsePositives: 10 * repeats,
  });
});
