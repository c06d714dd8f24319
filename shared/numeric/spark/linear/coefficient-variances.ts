// Computes the variances of a linear model's coefficients, from which summaries take standard errors.
import { InputError } from "../../../base/errors.ts";
import { covariances } from "../../statistics/covariance.ts";
import { whitenedSquare, whitening } from "../../statistics/whitening.ts";
import { MAX_NORMAL_FEATURES } from "./least-squares.ts";
import { momentsOf } from "./moments.ts";
import type { TrainingRows } from "./training-rows.ts";

export interface Ridge {
  readonly fitIntercept: boolean;
  /** The L2 penalty on the mean squared error. */
  readonly strength: number;
  /** Whether it is on the coefficients of the standardized features. */
  readonly standardization: boolean;
}

/**
 * The diagonal of the inverse of the normal equations' matrix: times the errors' variance, it is each coefficient's
 * variance, with any intercept's last. A feature that is always 0 gets NaN.
 */
export function coefficientVariances(
  { features, weights }: TrainingRows,
  { fitIntercept, strength, standardization }: Ridge,
): number[] {
  const { column, slots, fullSize } = features;
  if (column.size > MAX_NORMAL_FEATURES)
    throw new InputError(
      `standard errors are for at most ${MAX_NORMAL_FEATURES} features, and there are ${column.size}.`,
    );
  const { mean, variance, totalWeight } = momentsOf(column, weights);
  const matrix = covariances({ column, weights }).map((row, slot) => {
    const products = fitIntercept ? row : row.map((covariance, other) => covariance + mean[slot] * mean[other]);
    products[slot] += strength * (standardization ? variance[slot] : 1);
    return products;
  });
  const inverse = whitening(matrix);
  if (!inverse) {
    throw new InputError(
      "there are no standard errors, as a feature is constant or follows from the others. Drop it, or one category of each one-hot column.",
    );
  }
  const variances = new Array<number>(fullSize).fill(Number.NaN);
  for (const [at, slot] of slots.entries())
    variances[slot] = inverse.rows.slice(at).reduce((sum, row) => sum + row[at] ** 2, 0) / totalWeight;
  return fitIntercept ? [...variances, (1 + whitenedSquare(inverse, mean)) / totalWeight] : variances;
}
