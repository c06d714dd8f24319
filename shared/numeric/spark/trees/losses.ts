// Defines the losses of Spark's gradient boosting.

import type { LOSS } from "./binary.generated.ts";

/** assembly/boosting.ts has their gradients. */
export type Loss = keyof typeof LOSS;

const softplus = (value: number) => Math.max(value, 0) + Math.log1p(Math.exp(-Math.abs(value)));

const ROW_LOSS: Record<Loss, (label: number, margin: number) => number> = {
  squared: (label, margin) => (label - margin) ** 2,
  absolute: (label, margin) => Math.abs(label - margin),
  logistic: (label, margin) => 2 * softplus(-2 * label * margin),
};

/** For the logistic loss, labels are -1 and 1. */
export function meanLoss(loss: Loss, labels: Float64Array, weights: Float64Array | undefined, margins: Float64Array) {
  const rowLoss = ROW_LOSS[loss];
  let [total, totalWeight] = [0, 0];
  for (let row = 0; row < labels.length; row++) {
    const weight = weights ? weights[row] : 1;
    total += weight * rowLoss(labels[row], margins[row]);
    totalWeight += weight;
  }
  return total / totalWeight;
}
