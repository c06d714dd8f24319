import type { SecondLayer } from "../../pipeline/members.ts";

/**
 * Mixes the layer's answers into `means`, the weighted mean of the members' answers, for some `rows` or all.
 * `answers[m][c]` holds member m's probabilities of class c, or for c = 0 its numbers. A row that some member has
 * no answer for (NaN) keeps the mean.
 */
export function applyLayer(
  { weights, intercepts, share, minProbability }: SecondLayer,
  answers: readonly (readonly ArrayLike<number>[])[],
  means: readonly Float64Array[],
  rows?: ArrayLike<number>,
): void {
  const width = means.length;
  const scores = [...intercepts];
  for (let at = 0; at < (rows ?? means[0]).length; at++) {
    const row = rows ? rows[at] : at;
    let largest = -Infinity;
    for (let index = 0; index < width; index++) {
      let score = intercepts[index];
      for (let member = 0; member < weights.length; member++) {
        const answer = answers[member][index][row];
        score += weights[member] * (width === 1 ? answer : Math.log(Math.max(answer, minProbability)));
      }
      scores[index] = score;
      largest = Math.max(largest, score);
    }
    if (!Number.isFinite(largest)) continue;
    let total = 1;
    if (width > 1) {
      total = 0;
      for (let index = 0; index < width; index++) {
        scores[index] = Math.exp(scores[index] - largest);
        total += scores[index];
      }
    }
    for (let index = 0; index < width; index++)
      means[index][row] = (1 - share) * means[index][row] + (share * scores[index]) / total;
  }
}
