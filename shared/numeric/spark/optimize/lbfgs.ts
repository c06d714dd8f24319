// Builds the steps of L-BFGS.
import { descentDirection } from "./curvature.ts";
import { wolfeSearch } from "./line-search.ts";
import type { Method, Objective, Point } from "./search-state.ts";
import type { VectorSpace } from "./vector-space.ts";

export const LBFGS_VECTORS = 1;

export function evaluateSmooth(objective: Objective, point: Point): void {
  point.smoothValue = objective(point.x, point.gradient);
  point.value = point.smoothValue;
}

/** Limited-memory BFGS, for a smooth objective. */
export function lbfgs(space: VectorSpace, objective: Objective): Method {
  const direction = space.take();
  return {
    evaluate: (point) => evaluateSmooth(objective, point),
    isFlat: (point, tolerance) => space.norm(point.gradient) <= tolerance,
    step({ point, curvature, iteration }, next) {
      if (!descentDirection(space, curvature, point.gradient, direction)) return false;
      const line = (distance: number) => {
        space.addScaled(next.x, point.x, distance, direction);
        evaluateSmooth(objective, next);
        return { distance, value: next.value, slope: space.dot(next.gradient, direction) };
      };
      const origin = { distance: 0, value: point.value, slope: space.dot(point.gradient, direction) };
      const distance = wolfeSearch(line, origin, { first: iteration === 0 ? 1 / space.norm(direction) : 1, tries: 10 });
      return distance !== undefined && distance * space.norm(point.gradient) >= 1e-10;
    },
  };
}
