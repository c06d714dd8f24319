import type { FitContext } from "../../pipeline/fit-context.ts";
import { noCurvature, rememberStep } from "./curvature.ts";
import { lbfgs } from "./lbfgs.ts";
import { owlqn } from "./owlqn.ts";
import type { Method, Objective, Point, SearchState } from "./search-state.ts";

export type { Objective };

export interface Problem {
  readonly objective: Objective;
  readonly start: Float64Array;
  readonly maxIter: number;
  readonly tol: number;
  /** The weight of each variable's absolute value in the objective. With it, the method is OWL-QN. */
  readonly l1?: Float64Array;
}

export interface Solution {
  readonly x: Float64Array;
  /** The objective at the start and after each iteration. */
  readonly objectiveHistory: number[];
}

const STALL_WINDOW = 20;
const FLATTEST = 1e-8;

const pointAt = (x: Float64Array): Point => ({
  x: x.slice(),
  gradient: new Float64Array(x.length),
  smoothValue: 0,
  value: 0,
});

function initialState(method: Method, start: Float64Array): SearchState {
  const point = pointAt(start);
  method.evaluate(point);
  const progress = { objectiveHistory: [point.value], recentValues: [], iteration: 0, failuresInARow: 0 };
  return { point, curvature: noCurvature(), ...progress };
}

function isFinished(state: SearchState, method: Method, { maxIter, tol }: Problem): boolean {
  const { point, recentValues } = state;
  if (state.iteration >= maxIter || state.failuresInARow === 2) return true;
  const stalled =
    recentValues.length === STALL_WINDOW &&
    Math.max(...recentValues) - point.value <= tol * Math.abs(state.objectiveHistory[0]);
  return stalled || method.isFlat(point, Math.max(tol * Math.abs(point.value), FLATTEST));
}

/** Minimises by a limited-memory quasi-Newton method, with Spark's line searches and its rules for stopping. */
export function minimize(problem: Problem, context: Pick<FitContext, "resumable" | "pausePoint">): Solution {
  const { objective, start, l1 } = problem;
  const method = l1 ? owlqn(objective, l1) : lbfgs(objective, start.length);
  const state = context.resumable(() => initialState(method, start));
  let next = pointAt(start);
  while (!isFinished(state, method, problem)) {
    if (method.step(state, next)) {
      rememberStep(state.curvature, state.point, next);
      [state.point, next] = [next, state.point];
      if (state.recentValues.push(state.point.value) > STALL_WINDOW) state.recentValues.shift();
      state.iteration++;
      state.failuresInARow = 0;
    } else {
      // The remembered curvature may be what misled the search, so it gets one more try without.
      state.curvature = noCurvature();
      state.failuresInARow++;
    }
    state.objectiveHistory.push(state.point.value);
    context.pausePoint();
  }
  return { x: state.point.x.slice(), objectiveHistory: state.objectiveHistory };
}
