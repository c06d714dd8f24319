// Gathers the features, labels and weights that a linear model is fitted on.
import { finiteVectors, rowWeights } from "../../../frame/checked.ts";
import type { NumberColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { type OccurringFeatures, occurringFeatures } from "./occurring-features.ts";

export interface TrainingRows {
  readonly features: OccurringFeatures;
  readonly labels: NumberColumn;
  /** Undefined if every row weighs 1. */
  readonly weights: Float64Array | undefined;
}

export function trainingRows(
  data: DataFrame,
  labels: NumberColumn,
  { featuresCol, weightCol }: { featuresCol: string; weightCol: string | undefined },
): TrainingRows {
  return {
    features: occurringFeatures(finiteVectors(data, featuresCol)),
    labels,
    weights: rowWeights(data, weightCol),
  };
}
