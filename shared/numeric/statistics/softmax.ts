// Turns raw class scores into probabilities, without overflow.
import type { ClassScores } from "../../frame/classes.ts";
import { allocateSlots } from "../../frame/column.ts";

/** For each row, the logarithm of the sum of the exponentials of its scores. */
export function logSumExp(scores: ClassScores): Float64Array {
  return scores[0].map((_, row) => {
    let largest = -Infinity;
    for (const column of scores) largest = Math.max(largest, column[row]);
    let sum = 0;
    for (const column of scores) sum += Math.exp(column[row] - largest);
    return largest + Math.log(sum);
  });
}

export function softmax(scores: ClassScores): ClassScores {
  const { length } = scores[0];
  const shares = allocateSlots(length, scores.length);
  for (let row = 0; row < length; row++) shareOutRow(scores, shares, row);
  return shares;
}

function shareOutRow(scores: ClassScores, shares: ClassScores, row: number): void {
  let largest = -Infinity;
  for (let index = 0; index < scores.length; index++) largest = Math.max(largest, scores[index][row]);
  let sum = 0;
  for (let index = 0; index < scores.length; index++) {
    // An infinite score, less itself, is not 0.
    shares[index][row] = scores[index][row] === largest ? 1 : Math.exp(scores[index][row] - largest);
    sum += shares[index][row];
  }
  for (let index = 0; index < scores.length; index++) shares[index][row] /= sum;
}
