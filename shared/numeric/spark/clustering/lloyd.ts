// Runs Lloyd's algorithm, the iterations of k-means.
import { squaredLength } from "../../../base/arrays.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import { DenseMatrix } from "../../../frame/matrix.ts";
import { normalize, type Points } from "./points.ts";

interface LloydOptions {
  readonly weights: Float64Array | undefined;
  readonly maxIter: number;
  /** The rounds end once no center's squared move is larger. */
  readonly settledMove: number;
  /** Keep the centers at length 1. */
  readonly unitLength: boolean;
}

interface Clustering {
  readonly centers: DenseMatrix;
  /** Each row's nearest center. */
  readonly clusterOf: Int32Array;
  readonly iterations: number;
  /** The weighted squared distances of the rows from the centers that the last round began with. */
  readonly cost: number;
}

/** For each center: its own move, and the largest of any other. */
function slacksOf(squaredMoves: Float64Array): Float64Array {
  const moves = Array.from(squaredMoves, Math.sqrt);
  const [largest, second = 0] = moves.toSorted((a, b) => b - a);
  return Float64Array.from(moves.flatMap((own) => [own, own === largest ? second : largest]));
}

/** Moves each center to the mean of its nearest rows, until they settle. A center with no rows stays where it is. */
export function runLloyd(
  points: Points,
  initialCenters: () => DenseMatrix,
  { weights, maxIter, settledMove, unitLength }: LloydOptions,
  context: FitContext,
): Clustering {
  const { size } = points;
  const state = context.resumable(() => {
    const start = initialCenters();
    if (unitLength) for (let center = 0; center < start.numRows; center++) normalize(start.row(center));
    const assignment = points.unassigned();
    return { k: start.numRows, centers: start.values, assignment, iterations: 0, cost: 0, done: maxIter === 0 };
  });
  const { k, assignment } = state;
  while (!state.done) {
    const centers = new DenseMatrix(k, size, state.centers);
    const { totals, means } = points.regroup(centers, assignment, weights);
    const squaredMoves = totals.map((total, cluster) => {
      const [from, to] = [centers.row(cluster), means.row(cluster)];
      if (total === 0 || (unitLength && !normalize(to))) to.set(from);
      return squaredLength(to.map((value, slot) => value - from[slot]));
    });
    assignment.slacks = slacksOf(squaredMoves);
    state.centers = means.values;
    state.done = ++state.iterations === maxIter || squaredMoves.every((move) => move <= settledMove);
    if (state.done) {
      state.cost = points
        .costs(centers, assignment.clusterOf)
        .reduce((sum, cost, row) => sum + cost * (weights?.[row] ?? 1), 0);
    }
    context.pausePoint();
  }
  const centers = new DenseMatrix(k, size, state.centers);
  points.assign(centers, assignment);
  return { centers, clusterOf: assignment.clusterOf, iterations: state.iterations, cost: state.cost };
}
