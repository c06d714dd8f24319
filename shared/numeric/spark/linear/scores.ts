// Computes a fitted linear model's scores, probabilities and classes.
import type { SparseColumn, VectorColumn } from "../../../frame/column.ts";

function addMultiple(scores: Float64Array, factor: number, values: Float64Array): void {
  for (let row = 0; row < scores.length; row++) scores[row] += factor * values[row];
}

/** Four slots to a pass over the scores, added in the same order as they would be one by one. */
function addFourSlots(
  scores: Float64Array,
  factors: Float64Array,
  first: number,
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  d: Float64Array,
): void {
  const p = factors[first];
  const q = factors[first + 1];
  const r = factors[first + 2];
  const s = factors[first + 3];
  for (let row = 0; row < scores.length; row++)
    scores[row] = scores[row] + p * a[row] + q * b[row] + r * c[row] + s * d[row];
}

function addDense(scores: Float64Array, slots: readonly Float64Array[], coefficients: Float64Array): void {
  let slot = 0;
  for (; slot + 4 <= slots.length; slot += 4)
    addFourSlots(scores, coefficients, slot, slots[slot], slots[slot + 1], slots[slot + 2], slots[slot + 3]);
  for (; slot < slots.length; slot++) addMultiple(scores, coefficients[slot], slots[slot]);
}

function addSparse(scores: Float64Array, { offsets, indices, values }: SparseColumn, coefficients: Float64Array): void {
  for (let row = 0; row < scores.length; row++) {
    let sum = scores[row];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) sum += coefficients[indices[at]] * values[at];
    scores[row] = sum;
  }
}

/** Each row's dot product with the coefficients, plus the intercept. */
export function linearScores(features: VectorColumn, coefficients: Float64Array, intercept: number): Float64Array {
  const scores = new Float64Array(features.length).fill(intercept);
  if (features.kind === "sparse") addSparse(scores, features, coefficients);
  else addDense(scores, features.slots, coefficients);
  return scores;
}

/** The raw scores of two classes, from the margin in favour of the second. */
export function opposedScores(margins: Float64Array): Float64Array[] {
  const opposed = new Float64Array(margins.length);
  addMultiple(opposed, -1, margins);
  return [opposed, margins];
}

export function logisticProbabilities(margins: Float64Array): Float64Array[] {
  const [first, second] = [new Float64Array(margins.length), new Float64Array(margins.length)];
  for (let row = 0; row < margins.length; row++) {
    first[row] = 1 / (1 + Math.exp(margins[row]));
    second[row] = 1 - first[row];
  }
  return [first, second];
}

export function classesAbove(margins: Float64Array, threshold: number): Float64Array {
  const classes = new Float64Array(margins.length);
  for (let row = 0; row < margins.length; row++) classes[row] = margins[row] > threshold ? 1 : 0;
  return classes;
}
