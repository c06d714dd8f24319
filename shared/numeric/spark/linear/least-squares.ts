// Fits a linear model by weighted least squares, through the normal equations.
import { InputError } from "../../../base/errors.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import { counted } from "../../../base/wording.ts";
import { cachedCovariances } from "../../statistics/covariance.ts";
import { MIN_PIVOT } from "../../statistics/whitening.ts";
import { minimize, type Objective } from "../optimize/minimize.ts";
import { labelMoments, momentsOf } from "./moments.ts";
import { spreadOut } from "./occurring-features.ts";
import { inverses, type Penalty, penaltyWeights } from "./penalty.ts";
import type { TrainingRows } from "./training-rows.ts";

export interface RegressionFit {
  readonly coefficients: Float64Array;
  readonly intercept: number;
  readonly objectiveHistory: number[];
}

interface LeastSquaresSettings extends Penalty {
  readonly fitIntercept: boolean;
  /** Whether `regParam` is divided by the label's deviation, as it is in LinearRegression. */
  readonly standardizeLabel: boolean;
  readonly maxIter: number;
  readonly tol: number;
}

/** Spark's limit on the features of the normal equations. */
export const MAX_NORMAL_FEATURES = 4096;

/** The model for a label that never varies, if the intercept can stand for it. Undefined if a fit is needed. */
export function constantFit(
  { features, labels, weights }: TrainingRows,
  {
    fitIntercept,
    regParam,
    standardizeLabel,
  }: Pick<LeastSquaresSettings, "fitIntercept" | "regParam" | "standardizeLabel">,
): RegressionFit | undefined {
  const { mean, variance } = labelMoments(labels, weights);
  if (variance > 0) return undefined;
  if (fitIntercept || mean === 0) {
    return { coefficients: new Float64Array(features.fullSize), intercept: mean, objectiveHistory: [0] };
  }
  if (regParam === 0 || !standardizeLabel) return undefined;
  throw new InputError(
    "every label is the same, and regParam is relative to the labels' spread. Set fitIntercept to true, or regParam to 0.",
  );
}

/** Solves the normal equations, or returns undefined if their matrix is singular. */
async function solveByCholesky(matrix: Float64Array[], right: Float64Array): Promise<Float64Array | undefined> {
  if (matrix.length === 0) return right;
  const { CholeskyDecomposition, Matrix } = await import("ml-matrix");
  const decomposition = new CholeskyDecomposition(new Matrix(matrix));
  const pivots = decomposition.lowerTriangularMatrix.diag();
  if (!pivots.every((pivot, at) => pivot * pivot > MIN_PIVOT * matrix[at][at])) return undefined;
  return Float64Array.from(decomposition.solve(Matrix.columnVector(right)).getColumn(0));
}

/** `xᵀ matrix x / 2 - rightᵀ x + constant` */
const quadratic =
  (matrix: Float64Array[], right: Float64Array, constant: number): Objective =>
  (x, gradient) => {
    let value = constant;
    for (const [slot, row] of matrix.entries()) {
      let product = 0;
      for (let other = 0; other < row.length; other++) product += row[other] * x[other];
      gradient[slot] = product - right[slot];
      value += x[slot] * (product / 2 - right[slot]);
    }
    return value;
  };

/**
 * Weighted least squares by the normal equations of the standardized features and label. Where there is an L1 penalty
 * or no single solution, it searches for the minimum of their quadratic form, with no further pass over the rows.
 */
export async function fitLeastSquares(
  rows: TrainingRows,
  settings: LeastSquaresSettings,
  context: Pick<FitContext, "resumable" | "pausePoint">,
): Promise<RegressionFit> {
  const { features, labels, weights } = rows;
  const { fitIntercept, standardizeLabel, maxIter, tol } = settings;
  if (features.fullSize > MAX_NORMAL_FEATURES) {
    throw new InputError(
      `there are ${counted(features.fullSize, "feature")}, and the normal equations take at most ${MAX_NORMAL_FEATURES}. Use fewer, or a LinearRegression with the solver "l-bfgs".`,
    );
  }
  const constant = constantFit(rows, settings);
  if (constant) return constant;

  const { size } = features.column;
  const { mean, variance } = momentsOf(features.column, weights);
  const label = labelMoments(labels, weights);
  const unit = Math.sqrt(label.variance) || Math.abs(label.mean);
  const inverseDeviation = inverses(variance.map(Math.sqrt));
  const regParam = settings.regParam / (standardizeLabel ? unit : 1);
  const { l1, l2 } = penaltyWeights({ ...settings, regParam }, inverseDeviation);

  // The label is the variable after the last feature. Without an intercept, products are taken about 0.
  const covariances = cachedCovariances(rows.features.column, rows.labels, rows.weights);
  const scales = Float64Array.of(...inverseDeviation, 1 / unit);
  const shifts = fitIntercept ? new Float64Array(size + 1) : Float64Array.of(...mean, label.mean);
  const product = (high: number, low: number) =>
    (covariances[high][low] + shifts[high] * shifts[low]) * scales[high] * scales[low];
  const matrix = Array.from(l2, (ridge, slot) =>
    l2.map((_, other) => product(Math.max(slot, other), Math.min(slot, other)) + (slot === other ? ridge : 0)),
  );
  const right = l2.map((_, slot) => product(size, slot));

  const exact = l1 ? undefined : await solveByCholesky(matrix, right);
  const objective = quadratic(matrix, right, product(size, size) / 2);
  const { x, objectiveHistory } = exact
    ? { x: exact, objectiveHistory: [0] }
    : minimize({ objective, start: new Float64Array(size), l1, maxIter, tol }, context);
  const coefficients = x.map((value, slot) => value * inverseDeviation[slot] * unit);
  const intercept = fitIntercept
    ? coefficients.reduce((rest, value, slot) => rest - value * mean[slot], label.mean)
    : 0;
  return { coefficients: spreadOut(features, coefficients), intercept, objectiveHistory };
}
