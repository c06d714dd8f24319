// How a fold's rows of two classes spread over the positive one's probability. Curves and thresholds are drawn from this.
import { countBelow } from "../../base/arrays.ts";
import { classIndexOf, classNames } from "../../evaluation/positive-label.ts";
import { labelSlots } from "../../evaluation/scored-labels.ts";
import { rowWeights } from "../../frame/checked.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { settingOf, textSetting } from "../../pipeline/wiring.ts";
import { answersIn } from "../../stages/blend/weighted-mean.ts";
import type { Tuning } from "../tuning.ts";

const MILLION = 1_000_000;

function thresholdGrid(): Float64Array {
  const lower: number[] = [];
  for (let at = 10; at < MILLION / 2; at += at < 1000 ? 10 : at < 10_000 ? 100 : 2000) lower.push(at);
  const millionths = [...lower, MILLION / 2, ...lower.map((at) => MILLION - at).reverse()];
  return Float64Array.from(millionths, (at) => at / MILLION);
}

/**
 * Ascending: every 0.002, and closer near 0 and 1, where rare classes are decided. Bin `i` holds the probabilities that
 * are above `i` of these. Stored results refer to them by place.
 */
export const THRESHOLDS = thresholdGrid();

/** The weight of the negative and the positive rows in each bin that has any. */
export interface ScoreCounts {
  readonly positiveLabel: string;
  /** The model gives no probabilities, so these are the softmax of its raw scores. */
  readonly isRaw?: boolean;
  readonly bins: readonly number[];
  readonly negatives: readonly number[];
  readonly positives: readonly number[];
}

/** The first `positiveLabel` that one of the evaluators has. */
export function chosenLabel({ evaluator, metrics }: Pick<Tuning, "evaluator" | "metrics">) {
  return [evaluator, ...metrics.values()]
    .map((each) => settingOf(each, "positiveLabel") as string | number | boolean | undefined)
    .find((label) => label !== undefined);
}

function weighBins(scores: Float64Array, labels: Float64Array, positive: number, weights: Float64Array | undefined) {
  const negatives = new Float64Array(THRESHOLDS.length + 1);
  const positives = new Float64Array(THRESHOLDS.length + 1);
  for (let row = 0; row < labels.length; row++) {
    const side = labels[row] === positive ? positives : negatives;
    side[countBelow(THRESHOLDS, scores[row])] += weights ? weights[row] : 1;
  }
  return { negatives, positives };
}

/** Bins a fold's rows by the positive class's probability. Undefined unless the output scores two classes. */
export function countScores(
  tuning: Pick<Tuning, "evaluator" | "metrics">,
  output: DataFrame,
  probabilityCol = "",
): ScoreCounts | undefined {
  const { evaluator } = tuning;
  const isRaw = !output.schema.has(probabilityCol);
  const column = isRaw ? (textSetting(evaluator, "rawPredictionCol") ?? "rawPrediction") : probabilityCol;
  if (!output.schema.has(column) || output.schema.require(column) !== "vector") return undefined;
  const labelCol = textSetting(evaluator, "labelCol") ?? "";
  const answers = answersIn(output, { column, isRaw });
  const names = classNames(output, column, labelCol);
  // An indexer that keeps new labels adds a class without rows.
  if (answers.length - Number(names?.[2] === "__unknown") !== 2) return undefined;

  const chosen = chosenLabel(tuning);
  const positive = chosen === undefined ? 1 : classIndexOf(chosen, names, labelCol);
  const [labels, scores] = [labelSlots(output, column, labelCol), answers[positive]];
  const weights = rowWeights(output, textSetting(evaluator, "weightCol"));
  const { negatives, positives } = weighBins(scores, labels, positive, weights);
  const bins = [...negatives.keys()].filter((bin) => negatives[bin] + positives[bin] > 0);
  return {
    positiveLabel: String(names?.[positive] ?? positive),
    isRaw: isRaw || undefined,
    bins,
    negatives: bins.map((bin) => negatives[bin]),
    positives: bins.map((bin) => positives[bin]),
  };
}

/** The weights of the rows, by their class and by whether their probability is above a threshold. */
export interface Outcomes {
  readonly truePositives: number;
  readonly falsePositives: number;
  readonly falseNegatives: number;
  readonly trueNegatives: number;
}

/** Several folds' counts, added up in every bin. */
export class PooledCounts {
  readonly negatives = new Float64Array(THRESHOLDS.length + 1);
  readonly positives = new Float64Array(THRESHOLDS.length + 1);
  /** The true and false positives and negatives at each of THRESHOLDS. */
  readonly outcomes: Outcomes[] = [];

  constructor(folds: readonly ScoreCounts[], positiveLabel: string) {
    for (const fold of folds) {
      // An indexer may number the classes the other way round in some folds.
      const isFlipped = fold.positiveLabel !== positiveLabel;
      for (const [at, bin] of fold.bins.entries()) {
        const place = isFlipped ? THRESHOLDS.length - bin : bin;
        this.negatives[place] += (isFlipped ? fold.positives : fold.negatives)[at];
        this.positives[place] += (isFlipped ? fold.negatives : fold.positives)[at];
      }
    }
    const above = [this.positives, this.negatives].map((weights) => runningSums(weights.toReversed()).reverse());
    const below = [this.positives, this.negatives].map(runningSums);
    for (const at of THRESHOLDS.keys()) {
      this.outcomes.push({
        truePositives: above[0][at + 1],
        falsePositives: above[1][at + 1],
        falseNegatives: below[0][at],
        trueNegatives: below[1][at],
      });
    }
  }
}

function runningSums(values: Float64Array): Float64Array {
  const sums = values.slice();
  for (let at = 1; at < sums.length; at++) sums[at] += sums[at - 1];
  return sums;
}
