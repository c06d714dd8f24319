// Standardizes a regressor's labels, and keeps the scale that undoes it.
import { sumOf } from "../../base/arrays.ts";

/** Labels as `centre + unit × standardized`, so that a fit in floats is the same at any scale and offset. */
export interface LabelScale {
  readonly centre: number;
  readonly unit: number;
}

export function labelScaleOf(labels: Float64Array): LabelScale {
  const centre = labels[0] + sumOf(labels.map((label) => label - labels[0])) / labels.length;
  return { centre, unit: Math.sqrt(sumOf(labels.map((label) => (label - centre) ** 2)) / labels.length) };
}

export const standardized = (labels: Float64Array, { centre, unit }: LabelScale): Float64Array =>
  labels.map((label) => unit && (label - centre) / unit);
