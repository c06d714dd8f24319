import { allocateSlots, type NumberColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { toDense } from "../../frame/vector-layout.ts";
import { softmax } from "../../numeric/statistics/softmax.ts";
import type { AnswerSource } from "../../pipeline/members.ts";

/** One array for each class's probabilities, or a single array of predicted numbers. */
export function answersIn(output: DataFrame, { column, isRaw }: AnswerSource): readonly Float64Array[] {
  if (output.schema.require(column) !== "vector") return [(output.column(column) as NumberColumn).values];
  const { slots } = toDense(output.vectors(column));
  return isRaw ? softmax(slots) : slots;
}

/** Each row's weighted mean of the answers added for it. An answer that is NaN is no answer. */
export class WeightedMean {
  private readonly sums: Float64Array[];
  private readonly totalWeights: Float64Array;

  constructor(numRows: number, width: number) {
    this.sums = allocateSlots(numRows, width);
    this.totalWeights = new Float64Array(numRows);
  }

  /** `slots[j]` is where `answers[j]` belongs, or -1. `rows[i]` is the row that each array's i-th number is for. */
  add(answers: readonly ArrayLike<number>[], weight: number, slots: readonly number[], rows?: ArrayLike<number>): void {
    const [first] = answers;
    for (let at = 0; at < first.length; at++)
      if (!Number.isNaN(first[at])) this.totalWeights[rows ? rows[at] : at] += weight;
    for (const [index, values] of answers.entries()) {
      const sums = this.sums[slots[index]];
      if (!sums) continue;
      for (let at = 0; at < values.length; at++)
        if (!Number.isNaN(first[at])) sums[rows ? rows[at] : at] += weight * values[at];
    }
  }

  /** The means, which are NaN in a row that got no answer. Nothing can be added afterwards. */
  finish(): Float64Array[] {
    for (const sums of this.sums) for (let row = 0; row < sums.length; row++) sums[row] /= this.totalWeights[row];
    return this.sums;
  }
}
