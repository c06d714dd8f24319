// Defines the state of a quasi-Newton search, and what each method must provide.

/** Returns the function's value at `x`, and writes its gradient over `gradient`. It must keep neither array. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

/** Each variable's lower and upper bound. A side with no bound holds an infinity. */
export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Point {
  x: Float64Array;
  /** The gradient of the smooth part alone, without any L1 penalty. */
  gradient: Float64Array;
  smoothValue: number;
  /** The objective, including any L1 penalty. */
  value: number;
}

export const REMEMBERED_STEPS = 10;

/** The latest steps and the change in gradient over each, newest first. */
export interface Curvature {
  steps: Float64Array[];
  changes: Float64Array[];
  /** Each step's dot product with its change. A step that has none is forgotten, and waits to be written over. */
  products: number[];
}

/** All that a search needs in order to go on, as plain data. */
export interface SearchState {
  point: Point;
  curvature: Curvature;
  /** The value at the start and after each attempt at a step. */
  objectiveHistory: number[];
  /** The values after the latest steps that succeeded. */
  recentValues: number[];
  iteration: number;
  failuresInARow: number;
}

/** What sets one quasi-Newton method apart from another. */
export interface Method {
  /** Fills in the rest of a point from its `x`. */
  evaluate(point: Point): void;
  /** Leaves the next point in `next`. Returns false if it finds no step that lowers the objective. */
  step(state: SearchState, next: Point): boolean;
  /** Whether the gradient at this point is too small to go on. */
  isFlat(point: Point, tolerance: number): boolean;
}
