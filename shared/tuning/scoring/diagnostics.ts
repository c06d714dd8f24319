import { sumOf } from "../../base/arrays.ts";
import { emptyTally, fMeasure, precision, recall, type Tally, tallyClasses } from "../../evaluation/tally.ts";
import { labelIndices, labelsBehind } from "../../frame/classes.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import { curvesOf } from "../analysis/curves.ts";
import type { ClassMetrics, Diagnostics, ModelFindings } from "../report.ts";
import type { Tuning } from "../tuning.ts";
import { countScores, type ScoreCounts } from "./score-counts.ts";

const MAX_CLASSES_IN_MATRIX = 30;
const MAX_CLASSES = 1000;
const POINTS_PER_FOLD = 150;
const MAX_POINTS = 1000;

/** What is kept of one fold's predictions. Where the classes are too many for a matrix, each has a tally. */
export type FoldDiagnostics = (
  | Diagnostics
  | { readonly kind: "tallies"; readonly labels: readonly string[]; readonly tallies: readonly Tally[] }
) & { readonly scoreCounts?: ScoreCounts };

const spaced = (length: number, most: number) => {
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, at) => Math.floor((at * length) / count));
};

/** `outputs` are the names that the model gives its columns. */
export function diagnose(
  tuning: Pick<Tuning, "evaluator" | "metrics">,
  output: DataFrame,
  outputs: { readonly prediction?: string; readonly probability?: string },
): FoldDiagnostics | undefined {
  const { evaluator } = tuning;
  const { problem } = evaluator.declaration;
  const labelCol = textSetting(evaluator, "labelCol") ?? "";
  const predictionCol = textSetting(evaluator, "predictionCol") ?? outputs.prediction;
  if (!problem || !predictionCol || !output.schema.has(predictionCol)) return undefined;
  const labels = labelsBehind(output, predictionCol, labelCol);
  const [actual, predicted] = [labelCol, predictionCol].map((name) => labelIndices(output, name, labels));
  if (problem === "regression") {
    const short = (value: number) => Number(value.toPrecision(6));
    return {
      kind: "residuals",
      points: spaced(actual.length, POINTS_PER_FOLD).map((row) => [short(actual[row]), short(predicted[row])]),
    };
  }
  const size = countClasses(actual, predicted);
  if (size > MAX_CLASSES) return undefined;
  const known = labels ?? output.column(labelCol).metadata?.labels;
  const names = Array.from({ length: size }, (_, index) => String(known?.[index] ?? index));
  if (size > MAX_CLASSES_IN_MATRIX) {
    const tallies = tallyClasses(actual, predicted);
    return { kind: "tallies", labels: names, tallies: names.map((_, index) => tallies.get(index) ?? emptyTally()) };
  }
  const counts = confusionOf(actual, predicted, size);
  return { kind: "confusion", labels: names, counts, scoreCounts: countScores(tuning, output, outputs.probability) };
}

/** How many classes the values span, or Infinity if some value is not a class's index. */
function countClasses(actual: Float64Array, predicted: Float64Array): number {
  let size = 0;
  for (let row = 0; row < actual.length; row++) {
    if (!Number.isInteger(actual[row] + predicted[row]) || actual[row] < 0 || predicted[row] < 0) return Infinity;
    size = Math.max(size, actual[row] + 1, predicted[row] + 1);
  }
  return size;
}

function confusionOf(actual: Float64Array, predicted: Float64Array, size: number): number[][] {
  const counts = Array.from({ length: size }, () => new Array<number>(size).fill(0));
  for (let row = 0; row < actual.length; row++) counts[actual[row]][predicted[row]]++;
  return counts;
}

function classMetricsOf(folds: readonly (FoldDiagnostics | undefined)[]): ClassMetrics[] | undefined {
  const totals = new Map<string, Tally>();
  for (const fold of folds) {
    if (!fold || fold.kind === "residuals") return undefined;
    for (const [at, label] of fold.labels.entries()) {
      const own =
        fold.kind === "tallies"
          ? fold.tallies[at]
          : {
              hits: fold.counts[at][at],
              labelled: sumOf(fold.counts[at]),
              predicted: sumOf(fold.counts.map((row) => row[at])),
            };
      const total = totals.get(label) ?? emptyTally();
      for (const name of ["hits", "labelled", "predicted"] as const) total[name] += own[name];
      if (total.labelled + total.predicted > 0) totals.set(label, total);
    }
  }
  return Array.from(totals, ([label, tally]) => ({
    label,
    rows: tally.labelled,
    precision: tally.predicted > 0 ? precision(tally) : null,
    recall: tally.labelled > 0 ? recall(tally) : null,
    f1: tally.hits > 0 ? fMeasure(tally) : 0,
  }));
}

export const scoreCountsIn = (folds: readonly (FoldDiagnostics | undefined)[]): ScoreCounts[] =>
  folds.flatMap((fold) => fold?.scoreCounts ?? []);

/** Adds up the folds. Classes are matched by name, as a StringIndexer may order them differently in each. */
export function mergeDiagnostics(folds: readonly (FoldDiagnostics | undefined)[]): ModelFindings {
  const counts = scoreCountsIn(folds);
  return {
    diagnostics: residualsOrConfusion(folds),
    classMetrics: classMetricsOf(folds),
    curves: counts.length === folds.length ? curvesOf(counts) : undefined,
  };
}

function residualsOrConfusion(folds: readonly (FoldDiagnostics | undefined)[]): Diagnostics | undefined {
  const points = folds.flatMap((fold) => (fold?.kind === "residuals" ? fold.points : []));
  if (points.length > 0)
    return { kind: "residuals", points: spaced(points.length, MAX_POINTS).map((at) => points[at]) };
  const matrices = folds.flatMap((fold) => (fold?.kind === "confusion" ? [fold] : []));
  if (matrices.length === 0 || matrices.length < folds.length) return undefined;
  const labels = [...new Set(matrices.flatMap((matrix) => matrix.labels))];
  const cell = (actual: string, predicted: string) =>
    matrices.reduce(
      (sum, matrix) => sum + (matrix.counts[matrix.labels.indexOf(actual)]?.[matrix.labels.indexOf(predicted)] ?? 0),
      0,
    );
  return {
    kind: "confusion",
    labels,
    counts: labels.map((actual) => labels.map((predicted) => cell(actual, predicted))),
  };
}
