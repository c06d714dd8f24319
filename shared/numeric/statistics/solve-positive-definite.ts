/** A pivot below this share of its diagonal entry is rounding. */
const MIN_PIVOT = 1e-14;

/**
 * Solves `matrix × x = target` by Cholesky factoring. The matrix lies row after row, and only its lower triangle is
 * read. A variable that the earlier ones leave nothing to determine comes out as 0.
 */
export function solvePositiveDefinite(matrix: Float64Array, target: Float64Array): Float64Array {
  const size = target.length;
  // The factor's diagonal holds reciprocals.
  const factor = new Float64Array(size * size);
  const solution = target.slice();
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k];
      if (j < i) factor[i * size + j] = rest * factor[j * size + j];
      else if (rest > MIN_PIVOT * matrix[i * size + i]) factor[i * size + i] = 1 / Math.sqrt(rest);
    }
    for (let j = 0; j < i; j++) solution[i] -= factor[i * size + j] * solution[j];
    solution[i] *= factor[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i + 1; j < size; j++) solution[i] -= factor[j * size + i] * solution[j];
    solution[i] *= factor[i * size + i];
  }
  return solution;
}
