// Crosses are screened by what they explain of a quick model's errors, as in OpenFE (Zhang and others, 2023).

/** A quick model's errors on rows that it was not fitted on, for one target. */
export interface Residuals {
  /** Each row's target less its prediction. */
  readonly errors: Float64Array;
  /** The second derivative of the loss in each row: p(1 - p) for a class, and the mean squared error for a number. */
  readonly curvatures: Float64Array;
}

/** A group's mean error is shrunk as if it had this many more rows without any. */
const SHRINKAGE_ROWS = 10;

/**
 * About how far the loss would fall if each group of rows got a correction of its own. A row's error is only ever
 * multiplied by those of other rows, so many small groups gain nothing by chance, on average.
 */
export function gainOfGroups(groups: Int32Array, numGroups: number, targets: readonly Residuals[]): number {
  let gain = 0;
  for (const { errors, curvatures } of targets) {
    const totals = new Float64Array(3 * numGroups);
    let totalCurvature = 0;
    for (let row = 0; row < groups.length; row++) {
      const at = 3 * groups[row];
      const error = errors[row];
      const curvature = curvatures[row];
      totals[at] += error;
      totals[at + 1] += error * error;
      totals[at + 2] += curvature;
      totalCurvature += curvature;
    }
    const shrinkage = (SHRINKAGE_ROWS * totalCurvature) / groups.length;
    for (let at = 0; at < totals.length && shrinkage > 0; at += 3)
      gain += (totals[at] * totals[at] - totals[at + 1]) / (totals[at + 2] + shrinkage);
  }
  return gain;
}

/** Every way to choose `size` of the items, each in the items' order. Those among the first items come first. */
export function combinations<T>(items: readonly T[], size: number): T[][] {
  if (size === 0) return [[]];
  return items.flatMap((last, at) => combinations(items.slice(0, at), size - 1).map((rest) => [...rest, last]));
}
