// What the winner's validation rows show that its score does not.
import { sumOf } from "../../base/arrays.ts";
import { counted, listOf, quote } from "../../base/wording.ts";
import { sumOfSquares } from "../analysis/statistics.ts";
import type { Diagnostics } from "../report.ts";

const MIN_CLASS_ROWS = 5;
/** Among many classes, one that is smaller than both of these gets no warning if it is never predicted. */
const SLIGHT_CLASS = { share: 0.01, rows: 50 };
/** A perfect score is suspicious only on at least this many rows, as fewer may all come out right by luck. */
const MIN_PERFECT = { rows: 50, outsideLargestClass: 10 };
const MAX_PERFECT_ERROR = 1e-6;

/** `repeats` is how many times each row was validated on. */
export function unfoundClassWarnings(diagnostics: Diagnostics | undefined, repeats = 1): string[] {
  if (diagnostics?.kind !== "confusion") return [];
  const { labels, counts } = diagnostics;
  const sizes = counts.map((row) => Math.round(sumOf(row) / repeats));
  const isSlight = (size: number) =>
    labels.length > 2 && size < SLIGHT_CLASS.rows && size < SLIGHT_CLASS.share * sumOf(sizes);
  const unfound = [...labels.keys()].filter(
    (at) => counts[at][at] === 0 && sizes[at] >= MIN_CLASS_ROWS && !isSlight(sizes[at]),
  );
  if (unfound.length === 0) return [];
  const names = listOf(unfound.map((at) => quote(labels[at])));
  const rows = counted(sumOf(unfound.map((at) => sizes[at])), "validation row");
  const which =
    unfound.length === 1 ? `class ${names}: it gets none of its` : `classes ${names}: it gets none of their`;
  const remedy =
    labels.length === 2
      ? "set threshold to f1, and the evaluator's positiveLabel to"
      : "put the classifier's thresholds in the grid, and select by fMeasureByLabel with positiveLabel";
  return [
    `The best model never finds the ${which} ${rows} right. If that matters, lower the class's threshold: ${remedy} ${quote(labels[unfound[0]])}.`,
  ];
}

/** Whether no validation row came out wrong, of enough rows for that to be surprising. */
export function isPerfect(diagnostics: Diagnostics | undefined, repeats = 1): boolean {
  if (!diagnostics) return false;
  if (diagnostics.kind === "residuals") {
    const { points } = diagnostics;
    const error = sumOf(points.map(([label, prediction]) => (label - prediction) ** 2));
    return (
      points.length >= MIN_PERFECT.rows && error < MAX_PERFECT_ERROR * sumOfSquares(points.map(([label]) => label))
    );
  }
  const sizes = diagnostics.counts.map((row) => sumOf(row) / repeats);
  return (
    diagnostics.counts.every((row, at) => row[at] === sumOf(row)) &&
    sumOf(sizes) >= MIN_PERFECT.rows &&
    sumOf(sizes) - Math.max(...sizes) >= MIN_PERFECT.outsideLargestClass
  );
}
