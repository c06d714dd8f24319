import { finiteNumbers, finiteVectors } from "../../../frame/checked.ts";
import { labelIndices } from "../../../frame/classes.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { chiSquaredTest } from "../../../numeric/statistics/univariate-tests.ts";

export const DEFAULT_THRESHOLDS = { numTopFeatures: 50, percentile: 0.1, fpr: 0.05, fdr: 0.05, fwe: 0.05 } as const;
export type SelectionMode = keyof typeof DEFAULT_THRESHOLDS;
export const SELECTION_MODES = Object.keys(DEFAULT_THRESHOLDS) as SelectionMode[];

/** How many of the ascending p-values to keep. */
function countToKeep(pValues: readonly number[], mode: SelectionMode, threshold: number): number {
  switch (mode) {
    case "numTopFeatures":
      return threshold;
    case "percentile":
      return Math.floor(pValues.length * threshold);
    case "fpr":
      return pValues.findLastIndex((pValue) => pValue < threshold) + 1;
    case "fdr":
      return pValues.findLastIndex((pValue, rank) => pValue <= (threshold / pValues.length) * (rank + 1)) + 1;
    case "fwe":
      return pValues.findLastIndex((pValue) => pValue < threshold / pValues.length) + 1;
  }
}

/** The slots that pass the threshold, the one most related to the label first. */
export function relatedSlots(
  data: DataFrame,
  { featuresCol, labelCol }: { readonly featuresCol: string; readonly labelCol: string },
  test: typeof chiSquaredTest,
  mode: SelectionMode,
  threshold: number,
): number[] {
  const labels =
    data.column(labelCol).kind === "number" ? finiteNumbers(data, labelCol).values : labelIndices(data, labelCol);
  // Spark takes a p-value as 1 less a probability, so those below 1e-16 tie, and the earlier slot wins. NaN goes last.
  const pValues = test(finiteVectors(data, featuresCol), labels).map((tail) =>
    Number.isNaN(tail) ? 2 : 1 - (1 - tail),
  );
  const ranked = [...pValues.keys()].sort((a, b) => pValues[a] - pValues[b]);
  const ascending = ranked.map((slot) => pValues[slot]);
  return ranked.slice(0, countToKeep(ascending, mode, threshold));
}
