// Factorization machines (Rendle, 2010): a linear model, plus a weight for each pair of features that is the dot
// product of their factors.
import type { SparseColumn } from "../../../frame/column.ts";

export interface Machine {
  readonly factorSize: number;
  /** Each feature's factors, one feature after another. */
  readonly factors: Float64Array;
  readonly linear: Float64Array;
  readonly intercept: number;
}

/** One row's score. It leaves in `sums`, for each factor, the sum of the features times that factor. */
export function scoreOf(
  { factorSize, factors, linear, intercept }: Machine,
  rows: SparseColumn,
  row: number,
  sums: Float64Array,
): number {
  const { offsets, indices, values } = rows;
  let score = intercept;
  // The sum over pairs is half of the square of the sum, less the sum of the squares.
  let squares = 0;
  sums.fill(0);
  for (let at = offsets[row]; at < offsets[row + 1]; at++) {
    score += linear[indices[at]] * values[at];
    for (let factor = 0, first = indices[at] * factorSize; factor < factorSize; factor++) {
      const term = factors[first + factor] * values[at];
      sums[factor] += term;
      squares -= term * term;
    }
  }
  for (let factor = 0; factor < factorSize; factor++) squares += sums[factor] * sums[factor];
  return score + squares / 2;
}

export function machineScores(machine: Machine, rows: SparseColumn): Float64Array {
  const sums = new Float64Array(machine.factorSize);
  return new Float64Array(rows.length).map((_, row) => scoreOf(machine, rows, row, sums));
}
