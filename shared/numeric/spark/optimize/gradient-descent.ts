// Minimises a function by plain gradient descent.
import { squaredLength } from "../../../base/arrays.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import type { Problem, Solution } from "./minimize.ts";

const norm = (vector: Float64Array) => Math.sqrt(squaredLength(vector));

/** Steps of a fixed size down the gradient. As in Spark, the first step is never the last for being short. */
export function descend({ objective, start, maxIter, tol }: Problem, stepSize: number, context: FitContext): Solution {
  const state = context.resumable(() => ({ x: start.slice(), objectiveHistory: [] as number[], settled: false }));
  const { x, objectiveHistory } = state;
  const gradient = new Float64Array(x.length);
  while (!state.settled && objectiveHistory.length <= maxIter) {
    if (objectiveHistory.push(objective(x, gradient)) > maxIter) break;
    for (let at = 0; at < x.length; at++) x[at] -= stepSize * gradient[at];
    state.settled = objectiveHistory.length > 1 && stepSize * norm(gradient) < tol * Math.max(norm(x), 1);
    context.pausePoint();
  }
  return { x, objectiveHistory };
}
