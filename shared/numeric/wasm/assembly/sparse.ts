// Multiplies a block of compressed sparse rows by coefficients, or its transpose by gradients.
import { addTo, bytes, integerAt } from "./lanes";
import { multiply, SCATTER, SPARSE, useSparse } from "./panels";

export function addSparseScores(
  offsets: usize,
  indices: usize,
  values: usize,
  rows: i32,
  width: i32,
  coefficients: usize,
  scores: usize,
): void {
  if (width > 1) {
    useSparse(offsets, indices, values);
    inline.always(multiply(SPARSE, scores, rows, coefficients, width));
    return;
  }
  let entry = integerAt(offsets, 0);
  for (let row = 0; row < rows; row++) {
    let sum: f64 = 0;
    for (const end = integerAt(offsets, row + 1); entry < end; entry++) {
      sum += load<f64>(values + bytes(entry)) * load<f64>(coefficients + bytes(integerAt(indices, entry)));
    }
    addTo(scores + bytes(row), sum);
  }
}

export function addSparseGradient(
  offsets: usize,
  indices: usize,
  values: usize,
  rows: i32,
  width: i32,
  scoreGradients: usize,
  gradient: usize,
): void {
  if (width > 1) {
    useSparse(offsets, indices, values);
    inline.always(multiply(SCATTER, scoreGradients, rows, gradient, width));
    return;
  }
  let entry = integerAt(offsets, 0);
  for (let row = 0; row < rows; row++) {
    const scoreGradient = load<f64>(scoreGradients + bytes(row));
    for (const end = integerAt(offsets, row + 1); entry < end; entry++) {
      addTo(gradient + bytes(integerAt(indices, entry)), scoreGradient * load<f64>(values + bytes(entry)));
    }
  }
}
