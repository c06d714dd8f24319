export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum / values.length;
}

export function sumOfSquares(values: readonly number[]): number {
  const centre = mean(values);
  return values.reduce((sum, value) => sum + (value - centre) * (value - centre), 0);
}

/** The standard error of the values' mean. */
export const standardError = (values: readonly number[]): number =>
  Math.sqrt(sumOfSquares(values) / (values.length - 1) / values.length);

const T_95 = [6.314, 2.92, 2.353, 2.132, 2.015, 1.943, 1.895, 1.86, 1.833, 1.812];

/** The 95th percentile of Student's t. Past the table, the expansion is within 0.001. */
export const studentT95 = (degrees: number): number =>
  T_95[degrees - 1] ?? 1.6449 + 1.5238 / degrees + 1.5 / (degrees * degrees);

/**
 * Whether a paired t-test (one-sided, 95%) cannot tell two lists of fold scores apart. Folds share training rows, so the
 * variance is widened by Nadeau and Bengio's correction.
 */
export function areTied(
  first: readonly number[],
  second: readonly number[],
  folds: readonly { trainRows: number; validationRows: number }[],
): boolean {
  const count = first.length;
  const overlap = mean(folds.map(({ trainRows, validationRows }) => validationRows / trainRows));
  const differences = first.map((score, fold) => score - second[fold]);
  const error = Math.sqrt((sumOfSquares(differences) / (count - 1)) * (1 / count + overlap));
  return count > 1 && Math.abs(mean(differences)) <= studentT95(count - 1) * error;
}
