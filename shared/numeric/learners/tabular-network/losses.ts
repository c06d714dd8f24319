// The loss of one row, and its gradient.

/**
 * A row's loss, given its scores, which lie `stride` apart from `first` on. It replaces each score by `share` of the
 * loss's gradient in it.
 */
export type RowLoss = (
  scores: Float32Array | Float64Array,
  first: number,
  stride: number,
  label: number,
  share: number,
) => number;

/** Below this, a score's exponential is as good as 0, and a subnormal gradient would be slow to work with. */
const MIN_EXPONENT = -30;

const halfSquaredError: RowLoss = (scores, first, _stride, label, share) => {
  const error = scores[first] - label;
  scores[first] = share * error;
  return (error * error) / 2;
};

/** The score is the log odds of the second class. */
const logisticLoss: RowLoss = (scores, first, _stride, label, share) => {
  const score = scores[first];
  const small = Math.exp(Math.max(-Math.abs(score), MIN_EXPONENT));
  scores[first] = share * ((score > 0 ? 1 : small) / (1 + small) - label);
  return Math.log1p(small) + Math.max(score, 0) - label * score;
};

const crossEntropy =
  (numClasses: number): RowLoss =>
  (scores, first, stride, label, share) => {
    const end = first + numClasses * stride;
    let [largest, sum] = [-Infinity, 0];
    for (let at = first; at < end; at += stride) largest = Math.max(largest, scores[at]);
    const own = scores[first + label * stride] - largest;
    for (let at = first; at < end; at += stride) {
      scores[at] = Math.exp(Math.max(scores[at] - largest, MIN_EXPONENT));
      sum += scores[at];
    }
    for (let at = first; at < end; at += stride) scores[at] *= share / sum;
    scores[first + label * stride] -= share;
    return Math.log(sum) - own;
  };

/** `numClasses` is 0 for regression. */
export const lossFor = (numClasses: number): RowLoss =>
  numClasses === 0 ? halfSquaredError : numClasses <= 2 ? logisticLoss : crossEntropy(numClasses);
