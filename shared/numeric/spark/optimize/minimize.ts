// Runs the loop that the quasi-Newton methods share: choosing one, stepping, pausing and stopping.
import type { FitContext } from "../../../base/fit-context.ts";
import { rememberStep } from "./curvature.ts";
import { LBFGS_VECTORS, lbfgs } from "./lbfgs.ts";
import { BoundedLbfgs, LBFGSB_VECTORS } from "./lbfgsb.ts";
import { OWLQN_VECTORS, owlqn } from "./owlqn.ts";
import {
  type Bounds,
  type Curvature,
  type Method,
  type Objective,
  type Point,
  REMEMBERED_STEPS,
  type SearchState,
} from "./search-state.ts";
import { VectorSpace } from "./vector-space.ts";

export type { Bounds, Objective };

export interface Problem {
  readonly objective: Objective;
  readonly start: Float64Array;
  readonly maxIter: number;
  readonly tol: number;
  /** The weight of each variable's absolute value in the objective. With it, the method is OWL-QN. */
  readonly l1?: Float64Array;
  /** With these, which must hold `start`, the method is L-BFGS-B. It takes no `l1`. */
  readonly bounds?: Bounds;
}

export interface Solution {
  readonly x: Float64Array;
  /** The objective at the start and after each iteration. */
  readonly objectiveHistory: number[];
}

const STALL_WINDOW = 20;
const FLATTEST = 1e-8;

/** The steps and changes, and the `x` and gradient of two points. */
const SEARCH_VECTORS = 2 * REMEMBERED_STEPS + 4;

function methodFor({ objective, start, l1, bounds }: Problem): { space: VectorSpace; method: Method } {
  const ownVectors = bounds ? LBFGSB_VECTORS : l1 ? OWLQN_VECTORS : LBFGS_VECTORS;
  const space = new VectorSpace(start.length, SEARCH_VECTORS + ownVectors);
  if (bounds) return { space, method: new BoundedLbfgs(space, objective, bounds) };
  return { space, method: l1 ? owlqn(space, objective, l1) : lbfgs(space, objective) };
}

const pointOf = (x: Float64Array, gradient: Float64Array): Point => ({ x, gradient, smoothValue: 0, value: 0 });

const noCurvature = (): Curvature => ({ steps: [], changes: [], products: [] });

function initialState(method: Method, start: Float64Array): SearchState {
  const point = pointOf(start.slice(), new Float64Array(start.length));
  method.evaluate(point);
  const progress = { objectiveHistory: [point.value], recentValues: [], iteration: 0, failuresInARow: 0 };
  return { point, curvature: noCurvature(), ...progress };
}

function moveVectors(state: SearchState, move: (vector: Float64Array) => Float64Array): void {
  const { point, curvature } = state;
  state.point = { ...point, x: move(point.x), gradient: move(point.gradient) };
  state.curvature = { ...curvature, steps: curvature.steps.map(move), changes: curvature.changes.map(move) };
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
  const { space, method } = methodFor(problem);
  const state = context.resumable(() => initialState(method, problem.start));
  moveVectors(state, (vector) => space.take(vector));
  let next = pointOf(space.take(), space.take());
  while (!isFinished(state, method, problem)) {
    if (method.step(state, next)) {
      rememberStep(space, state.curvature, state.point, next);
      [state.point, next] = [next, state.point];
      if (state.recentValues.push(state.point.value) > STALL_WINDOW) state.recentValues.shift();
      state.iteration++;
      state.failuresInARow = 0;
    } else {
      // The remembered curvature may be what misled the search, so it gets one more try without.
      state.curvature.products = [];
      state.failuresInARow++;
    }
    state.objectiveHistory.push(state.point.value);
    context.pausePoint();
  }
  // The state may outlive the search, and must not keep the whole space alive.
  state.curvature = noCurvature();
  moveVectors(state, (vector) => vector.slice());
  space.release();
  return { x: state.point.x.slice(), objectiveHistory: state.objectiveHistory };
}
