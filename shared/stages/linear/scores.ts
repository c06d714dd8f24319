import type { VectorColumn } from "../../frame/column.ts";

/** Each row's dot product with the coefficients, plus the intercept. */
export function linearScores(features: VectorColumn, coefficients: Float64Array, intercept: number): Float64Array {
  const scores = new Float64Array(features.length);
  if (features.kind === "dense") {
    for (let slot = 0; slot < features.size; slot++) {
      const values = features.slots[slot];
      const coefficient = coefficients[slot];
      for (let row = 0; row < scores.length; row++) scores[row] += coefficient * values[row];
    }
  } else {
    const { offsets, indices, values } = features;
    for (let row = 0; row < scores.length; row++) {
      let sum = 0;
      for (let at = offsets[row]; at < offsets[row + 1]; at++) sum += coefficients[indices[at]] * values[at];
      scores[row] = sum;
    }
  }
  for (let row = 0; row < scores.length; row++) scores[row] += intercept;
  return scores;
}

/** The raw scores of two classes, from the margin in favour of the second. */
export const opposedScores = (margins: Float64Array): Float64Array[] => [margins.map((margin) => -margin), margins];

export const classesAbove = (margins: Float64Array, threshold: number): Float64Array =>
  margins.map((margin) => (margin > threshold ? 1 : 0));
