// What the report shows of a model of two classes, from the counts of its folds.
import { sumOf } from "../../base/arrays.ts";
import { fMeasure, precision, recall } from "../../evaluation/tally.ts";
import type { Curves, DecisionScores } from "../report.ts";
import { type Outcomes, PooledCounts, type ScoreCounts, THRESHOLDS } from "../scoring/score-counts.ts";

/** A point is left out while it is this near, on both axes, to the last one kept. */
const MIN_POINT_DISTANCE = 0.01;
const CALIBRATION_GROUPS = 10;
const TABULATED = [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99];

type Point = readonly [number, number];

export function decisionScores(outcomes: Outcomes): DecisionScores {
  const { truePositives, falsePositives, falseNegatives, trueNegatives } = outcomes;
  const tally = {
    hits: truePositives,
    predicted: truePositives + falsePositives,
    labelled: truePositives + falseNegatives,
  };
  const total = tally.labelled + falsePositives + trueNegatives;
  return {
    precision: tally.predicted > 0 ? precision(tally) : null,
    recall: recall(tally),
    falsePositiveRate: falsePositives / (falsePositives + trueNegatives),
    f1: fMeasure(tally),
    accuracy: (truePositives + trueNegatives) / total,
    predictedPositive: tally.predicted / total,
  };
}

function thinned(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (const [at, point] of points.entries()) {
    const last = kept.at(-1);
    const distance = last ? Math.max(Math.abs(point[0] - last[0]), Math.abs(point[1] - last[1])) : Infinity;
    if (distance >= MIN_POINT_DISTANCE || (at === points.length - 1 && distance > 0)) kept.push(point);
  }
  return kept.map(([x, y]) => [Number(x.toPrecision(4)), Number(y.toPrecision(4))]);
}

/** Groups of about equal weight, by rising probability. A row counts as the middle of its bin. */
function calibrationOf({ negatives, positives }: PooledCounts): NonNullable<Curves["calibration"]> {
  const total = sumOf(negatives) + sumOf(positives);
  const groups = Array.from({ length: CALIBRATION_GROUPS }, () => ({ weight: 0, predicted: 0, observed: 0 }));
  let before = 0;
  for (const bin of negatives.keys()) {
    const weight = negatives[bin] + positives[bin];
    if (weight === 0) continue;
    const group =
      groups[Math.min(Math.floor((CALIBRATION_GROUPS * (before + weight / 2)) / total), CALIBRATION_GROUPS - 1)];
    group.weight += weight;
    group.predicted += (weight * ((THRESHOLDS[bin - 1] ?? 0) + (THRESHOLDS[bin] ?? 1))) / 2;
    group.observed += positives[bin];
    before += weight;
  }
  return groups
    .filter(({ weight }) => weight > 0)
    .map(({ weight, predicted, observed }) => ({
      predicted: predicted / weight,
      observed: observed / weight,
      share: weight / total,
    }));
}

/** The curves of all folds' rows together. Undefined unless they hold rows of both classes. */
export function curvesOf(folds: readonly ScoreCounts[]): Curves | undefined {
  const [{ positiveLabel, isRaw }] = folds;
  const pooled = new PooledCounts(folds, positiveLabel);
  const [positives, negatives] = [sumOf(pooled.positives), sumOf(pooled.negatives)];
  if (positives === 0 || negatives === 0) return undefined;
  const positiveShare = positives / (positives + negatives);
  const scores = pooled.outcomes.map(decisionScores);
  const falling = scores.toReversed();
  return {
    positiveLabel,
    positiveShare,
    roc: thinned([[0, 0], ...falling.map((each): Point => [each.falsePositiveRate, each.recall]), [1, 1]]),
    precisionRecall: thinned([
      ...falling.flatMap((each): Point[] => (each.precision === null ? [] : [[each.recall, each.precision]])),
      [1, positiveShare],
    ]),
    calibration: isRaw ? undefined : calibrationOf(pooled),
    thresholds: isRaw
      ? undefined
      : TABULATED.map((threshold) => ({ threshold, ...scores[THRESHOLDS.indexOf(threshold)] })),
  };
}
