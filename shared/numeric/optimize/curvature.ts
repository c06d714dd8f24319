import type { Curvature, Point } from "./search-state.ts";
import { addScaled, dot, scale } from "./vectors.ts";

const REMEMBERED_STEPS = 10;

export const noCurvature = (): Curvature => ({ steps: [], changes: [], products: [] });

export function rememberStep({ steps, changes, products }: Curvature, from: Point, to: Point): void {
  const full = steps.length === REMEMBERED_STEPS;
  const spare = (vectors: Float64Array[]) => (full && vectors.pop()) || new Float64Array(from.x.length);
  const [step, change] = [spare(steps), spare(changes)];
  if (full) products.pop();
  addScaled(step, to.x, -1, from.x);
  addScaled(change, to.gradient, -1, from.gradient);
  steps.unshift(step);
  changes.unshift(change);
  products.unshift(dot(step, change));
}

/** The quasi-Newton direction, by the two-loop recursion. False if the remembered steps do not describe a bowl. */
export function descentDirection(curvature: Curvature, gradient: Float64Array, direction: Float64Array): boolean {
  const { steps, changes, products } = curvature;
  scale(direction, -1, gradient);
  if (steps.length === 0) return true;
  if (!(products[0] > 0)) return false;
  const shares: number[] = [];
  for (let age = 0; age < steps.length; age++) {
    shares.push(dot(steps[age], direction) / products[age]);
    addScaled(direction, direction, -shares[age], changes[age]);
  }
  scale(direction, products[0] / dot(changes[0], changes[0]), direction);
  for (let age = steps.length - 1; age >= 0; age--) {
    addScaled(direction, direction, shares[age] - dot(changes[age], direction) / products[age], steps[age]);
  }
  return shares.every(Number.isFinite);
}
