// Scores that are about one class: which class that is, and the folds on which it leaves nothing to rank.
import { counted, listOf, quote, shortNumber } from "../../base/wording.ts";
import type { Evaluator } from "../../evaluation/evaluator.ts";
import type { Scores, TuningReport } from "../report.ts";
import type { CandidateState } from "../search/candidate-state.ts";
import { metricNameOf, type Tuning } from "../tuning.ts";
import { mean } from "./statistics.ts";

/** A class with this share of the rows is seldom the one that is being looked for. */
const LARGE_MAJORITY = 0.7;

const positivesOf = ({ results }: CandidateState, name: string) =>
  results.flatMap(({ positives }) => positives?.[name] ?? []);

const evaluatorsOf = ({ evaluator, metrics }: Tuning) =>
  new Map([[metricNameOf(evaluator), evaluator], ...[...metrics].filter(([name]) => name !== metricNameOf(evaluator))]);

/** Adds the folds whose validation rows hold one class, and the mean of the others. Spark's numbers stay as they are. */
export function withUndefinedFolds(scores: Scores, { results }: CandidateState, name: string): Scores {
  const undefinedFolds = [...results.keys()].filter((fold) =>
    [0, 1].includes(results[fold].positives?.[name]?.share ?? 0.5),
  );
  if (undefinedFolds.length === 0 || scores.avgMetric === null) return scores;
  const others = scores.foldMetrics.flatMap((metric, fold) => (undefinedFolds.includes(fold) ? [] : (metric ?? [])));
  return { ...scores, undefinedFolds, avgOfDefinedFolds: others.length > 0 ? mean(others) : null };
}

export function positiveLabelsOf(tuning: Tuning, winner: CandidateState): TuningReport["positiveLabels"] {
  const labels = [...evaluatorsOf(tuning).keys()].flatMap((name) => {
    const distinct = new Set(positivesOf(winner, name).map(({ label }) => label));
    return distinct.size > 0 ? [[name, [...distinct].join(" or ")] as const] : [];
  });
  return labels.length > 0 ? Object.fromEntries(labels) : undefined;
}

export function undefinedFoldWarnings(name: string, scores: Scores): string[] {
  const { undefinedFolds = [], avgOfDefinedFolds, avgMetric, foldMetrics } = scores;
  if (undefinedFolds.length === 0 || avgMetric === null) return [];
  const others =
    typeof avgOfDefinedFolds === "number"
      ? `The mean of the other ${counted(foldMetrics.length - undefinedFolds.length, "fold")} is ${shortNumber(avgOfDefinedFolds)}.`
      : "No fold has both classes.";
  return [
    `${name} is undefined on fold${undefinedFolds.length > 1 ? "s" : ""} ${listOf(undefinedFolds.map(String))}, with one class to rank. ` +
      `As in Spark it counts as 0 or 1 there, which makes the mean ${shortNumber(avgMetric)}. ${others}`,
  ];
}

const isChosen = (evaluator: Evaluator) =>
  evaluator.hasParam("positiveLabel") && evaluator.isSet(evaluator.getParam("positiveLabel"));

export function positiveClassWarnings(tuning: Tuning, winner: CandidateState): string[] {
  return [...evaluatorsOf(tuning)].flatMap(([name, evaluator]) => {
    const positives = positivesOf(winner, name);
    if (positives.length === 0 || positives[0].symmetric || isChosen(evaluator)) return [];
    const labels = [...new Set(positives.map(({ label }) => quote(label)))];
    const remedy = "Set the evaluator's positiveLabel to the class that you are looking for.";
    if (labels.length > 1)
      return [
        `${name} is the score of ${labels.join(" in some folds and of ")} in others, as the label's indexer orders them anew in each. ${remedy}`,
      ];
    const share = mean(positives.map((positive) => positive.share ?? 0));
    if (share < LARGE_MAJORITY) return [];
    return [
      `The positive class of ${name} is ${labels[0]}, which has ${Math.round(100 * share)}% of the rows and so scores high with ease. ${remedy}`,
    ];
  });
}
