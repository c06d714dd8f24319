// Defines the linear models' losses, each with its gradient, over a block of rows.
import type { RowLoss } from "./blocks/feature-blocks.ts";

export const logisticLoss: RowLoss = ({ kernels, scores, labels, weights, weighted, spare, rows }) =>
  kernels.logisticLoss(scores.byteOffset, labels.byteOffset, weights.byteOffset, weighted, spare.byteOffset, rows);

export const softmaxLoss: RowLoss = ({ kernels, scores, labels, weights, weighted, spare, rows, width }) =>
  kernels.softmaxLoss(
    scores.byteOffset,
    labels.byteOffset,
    weights.byteOffset,
    weighted,
    spare.byteOffset,
    rows,
    width,
  );

export const hingeLoss: RowLoss = ({ scores, labels, weights, rows }) => {
  let total = 0;
  for (let row = 0; row < rows; row++) {
    const sign = 2 * labels[row] - 1;
    const shortfall = 1 - sign * scores[row];
    const weight = Number(shortfall > 0) * weights[row];
    total += weight * shortfall;
    scores[row] = -sign * weight;
  }
  return total;
};

/** Half the squared error from the label, once that has been shifted by `centre` and divided by `unit`. */
export const squaredLoss =
  (centre: number, unit: number): RowLoss =>
  ({ scores, labels, weights, rows }) => {
    let total = 0;
    for (let row = 0; row < rows; row++) {
      const error = scores[row] - (labels[row] - centre) / unit;
      scores[row] = weights[row] * error;
      total += scores[row] * error;
    }
    return total / 2;
  };

/**
 * The scale of the errors, which is fitted along with the model. A pass adds the loss's derivative with respect to it
 * to `derivative`.
 */
interface HuberScale {
  readonly value: number;
  derivative: number;
}

/** Squared for errors up to `epsilon` scales, and linear beyond (Owen, 2007). */
export const huberLoss =
  (epsilon: number, scale: HuberScale): RowLoss =>
  ({ scores, labels, weights, rows }) => {
    const { value } = scale;
    let total = 0;
    let derivative = 0;
    for (let row = 0; row < rows; row++) {
      const error = scores[row] - labels[row];
      const pull = Math.min(Math.max(error / value, -epsilon), epsilon);
      const scaleDerivative = (1 - pull * pull) / 2;
      total += weights[row] * (value * scaleDerivative + pull * error);
      derivative += weights[row] * scaleDerivative;
      scores[row] = weights[row] * pull;
    }
    scale.derivative += derivative;
    return total;
  };
