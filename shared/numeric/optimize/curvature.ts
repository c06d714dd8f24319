import type { Curvature, Point } from "./search-state.ts";
import type { VectorSpace } from "./vector-space.ts";

export const REMEMBERED_STEPS = 10;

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

/** The quasi-Newton direction, by the two-loop recursion. False if the remembered steps do not describe a bowl. */
export function descentDirection(
  space: VectorSpace,
  { steps, changes, products }: Curvature,
  gradient: Float64Array,
  direction: Float64Array,
): boolean {
  space.scale(direction, -1, gradient);
  if (products.length === 0) return true;
  if (!(products[0] > 0)) return false;
  const shares: number[] = [];
  for (let age = 0; age < products.length; age++) {
    shares.push(space.dot(steps[age], direction) / products[age]);
    space.addScaled(direction, direction, -shares[age], changes[age]);
  }
  space.scale(direction, products[0] / space.dot(changes[0], changes[0]), direction);
  for (let age = products.length - 1; age >= 0; age--) {
    space.addScaled(direction, direction, shares[age] - space.dot(changes[age], direction) / products[age], steps[age]);
  }
  return shares.every(Number.isFinite);
}
