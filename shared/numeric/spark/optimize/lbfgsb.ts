// Builds the steps of L-BFGS-B, which keeps each variable within bounds.
import { evaluateSmooth } from "./lbfgs.ts";
import { wolfeSearch } from "./line-search.ts";
import type { Bounds, Curvature, Method, Objective, Point, SearchState } from "./search-state.ts";
import { REMEMBERED_STEPS } from "./search-state.ts";
import type { VectorSpace } from "./vector-space.ts";

const MAX_TERMS = 2 * REMEMBERED_STEPS;
export const LBFGSB_VECTORS = 2 * MAX_TERMS + 4;

const FLAT_PROJECTED_GRADIENT = 1e-5;

/** The BFGS estimate of the Hessian: `diagonal × I`, plus the outer square of each even term, less that of each odd one. */
interface Hessian {
  readonly diagonal: number;
  readonly terms: Float64Array[];
}

const signOfTerm = (index: number) => (index % 2 === 0 ? 1 : -1);

const signedDot = (a: readonly number[], b: readonly number[]) =>
  a.reduce((sum, value, index) => sum + signOfTerm(index) * value * b[index], 0);

/** L-BFGS-B (Byrd, Lu, Nocedal and Zhu, 1995), for a smooth objective within bounds. */
export class BoundedLbfgs implements Method {
  private readonly terms: Float64Array[];
  private readonly solvedTerms: Float64Array[];
  private readonly target: Float64Array;
  private readonly direction: Float64Array;
  private readonly residual: Float64Array;
  private readonly correction: Float64Array;

  constructor(
    private readonly space: VectorSpace,
    private readonly objective: Objective,
    private readonly bounds: Bounds,
  ) {
    const take = (length: number) => Array.from({ length }, () => space.take());
    [this.terms, this.solvedTerms] = [take(MAX_TERMS), take(MAX_TERMS)];
    [this.target, this.direction, this.residual, this.correction] = take(4);
  }

  evaluate(point: Point): void {
    evaluateSmooth(this.objective, point);
  }

  isFlat({ x, gradient }: Point, tolerance: number): boolean {
    const isStill = (value: number, at: number) =>
      Math.abs(this.clamp(value - gradient[at], at) - value) < FLAT_PROJECTED_GRADIENT;
    return x.every(isStill) || this.space.norm(gradient) <= tolerance;
  }

  step({ point, curvature, iteration }: SearchState, next: Point): boolean {
    const { space, target, direction } = this;
    const hessian = this.hessianOf(curvature);
    this.findCauchyPoint(point, hessian);
    if (iteration > 0) this.improveFreeVariables(point, hessian);
    space.addScaled(direction, target, -1, point.x);
    const line = (distance: number) => {
      for (let at = 0; at < space.size; at++) next.x[at] = this.clamp(point.x[at] + distance * direction[at], at);
      this.evaluate(next);
      return { distance, value: next.value, slope: space.dot(next.gradient, direction) };
    };
    const origin = { distance: 0, value: point.value, slope: space.dot(point.gradient, direction) };
    const farthest = Math.max(this.room(point.x, direction), 1);
    return wolfeSearch(line, origin, { first: 1, tries: 64, farthest }) !== undefined;
  }

  private clamp(value: number, at: number): number {
    return Math.min(Math.max(value, this.bounds.lower[at]), this.bounds.upper[at]);
  }

  private boundAhead(heading: number, at: number): number {
    return heading > 0 ? this.bounds.upper[at] : this.bounds.lower[at];
  }

  private distanceToBound(value: number, heading: number, at: number): number {
    return heading === 0 ? Infinity : (this.boundAhead(heading, at) - value) / heading;
  }

  /** How many times `heading` fits between `from` and the nearest bound. */
  private room(from: Float64Array, heading: Float64Array): number {
    return from.reduce((least, value, at) => Math.min(least, this.distanceToBound(value, heading[at], at)), Infinity);
  }

  private multiply({ diagonal, terms }: Hessian, vector: Float64Array, into: Float64Array): void {
    const { space } = this;
    space.scale(into, diagonal, vector);
    for (const [index, term] of terms.entries()) {
      space.addScaled(into, into, signOfTerm(index) * space.dot(term, vector), term);
    }
  }

  private hessianOf({ steps, changes, products }: Curvature): Hessian {
    const { space } = this;
    const squares = products.map((_, age) => space.dot(changes[age], changes[age]));
    const curved = [...products.keys()].filter((age) => products[age] > Number.EPSILON * Math.sqrt(squares[age]));
    const hessian: Hessian = { diagonal: curved.length > 0 ? squares[curved[0]] / products[curved[0]] : 1, terms: [] };
    for (const age of curved.reverse()) {
      const [gain, loss] = this.terms.slice(hessian.terms.length);
      space.scale(gain, 1 / Math.sqrt(products[age]), changes[age]);
      this.multiply(hessian, steps[age], loss);
      space.scale(loss, 1 / Math.sqrt(space.dot(steps[age], loss)), loss);
      hessian.terms.push(gain, loss);
    }
    return hessian;
  }

  /** Sets `target` to the model's first minimum along the steepest descent, which bends wherever it meets a bound. */
  private findCauchyPoint({ x, gradient }: Point, { diagonal, terms }: Hessian): void {
    const { space, target, direction } = this;
    const stops = x.map((value, at) => this.distanceToBound(value, -gradient[at], at));
    for (let at = 0; at < space.size; at++) direction[at] = stops[at] > 0 ? -gradient[at] : 0;
    const bends = [...stops.keys()].filter((at) => stops[at] > 0 && stops[at] < Infinity);
    // The terms' dot products with the direction, and with the way travelled so far.
    const heading = terms.map((term) => space.dot(term, direction));
    const travelled = terms.map(() => 0);
    let speedSquared = space.dot(direction, direction);
    let time = 0;
    const timeToMinimum = () => {
      const slope = (diagonal * time - 1) * speedSquared + signedDot(heading, travelled);
      const wait = -slope / (diagonal * speedSquared + signedDot(heading, heading));
      return wait > 0 && wait < Infinity ? wait : 0;
    };
    for (const at of bends.sort((a, b) => stops[a] - stops[b])) {
      if (time + timeToMinimum() < stops[at]) break;
      for (const [index, term] of terms.entries()) {
        travelled[index] += (stops[at] - time) * heading[index];
        heading[index] -= term[at] * direction[at];
      }
      speedSquared -= direction[at] ** 2;
      time = stops[at];
    }
    time += timeToMinimum();
    for (let at = 0; at < space.size; at++) {
      target[at] =
        stops[at] <= time ? this.boundAhead(-gradient[at], at) : this.clamp(x[at] + time * direction[at], at);
    }
  }

  /** Moves `target` to the model's minimum over the variables that are not at a bound. It uses up the Hessian. */
  private improveFreeVariables({ x, gradient }: Point, hessian: Hessian): void {
    const { space, target, direction, residual, correction, solvedTerms } = this;
    const { diagonal, terms } = hessian;
    space.addScaled(direction, target, -1, x);
    this.multiply(hessian, direction, residual);
    space.addScaled(residual, residual, 1, gradient);
    for (let at = 0; at < space.size; at++) {
      if (target[at] > this.bounds.lower[at] && target[at] < this.bounds.upper[at]) continue;
      for (const vector of [residual, ...terms]) vector[at] = 0;
    }
    // The inverse, by the Sherman-Morrison formula for one term after another.
    const weights: number[] = [];
    const solve = (vector: Float64Array, into: Float64Array) => {
      space.scale(into, 1 / diagonal, vector);
      for (const [index, weight] of weights.entries()) {
        space.addScaled(into, into, -weight * space.dot(solvedTerms[index], vector), solvedTerms[index]);
      }
    };
    for (const [index, term] of terms.entries()) {
      solve(term, solvedTerms[index]);
      weights.push(1 / (signOfTerm(index) + space.dot(term, solvedTerms[index])));
    }
    solve(residual, correction);
    space.scale(correction, -1, correction);
    space.addScaled(target, target, Math.min(this.room(target, correction), 1), correction);
  }
}
