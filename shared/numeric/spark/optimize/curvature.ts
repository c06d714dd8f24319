// Keeps L-BFGS's history of steps, and builds the next search direction from it.
import { type Curvature, type Point, REMEMBERED_STEPS } from "./search-state.ts";
import type { VectorSpace } from "./vector-space.ts";

export function rememberStep(
  space: VectorSpace,
  { steps, changes, products }: Curvature,
  from: Point,
  to: Point,
): void {
  if (products.length === REMEMBERED_STEPS) products.pop();
  const spare = (vectors: Float64Array[]) => (vectors.length > products.length && vectors.pop()) || space.take();
  const [step, change] = [spare(steps), spare(changes)];
  space.addScaled(step, to.x, -1, from.x);
  space.addScaled(change, to.gradient, -1, from.gradient);
  steps.unshift(step);
  changes.unshift(change);
  products.unshift(space.dot(step, change));
}

/** The quasi-Newton direction. Returns false if the remembered steps imply a Hessian that is not positive definite. */
export function descentDirection(
  space: VectorSpace,
  curvature: Curvature,
  gradient: Float64Array,
  direction: Float64Array,
): boolean {
  const { products } = curvature;
  space.scale(direction, -1, gradient);
  return products.length === 0 || (products[0] > 0 && space.applyCurvature(direction, curvature));
}
