import { descentDirection } from "./curvature.ts";
import { wolfeSearch } from "./line-search.ts";
import type { Method, Objective, Point } from "./search-state.ts";
import { addScaled, dot, norm } from "./vectors.ts";

export function evaluateSmooth(objective: Objective, point: Point): void {
  point.smoothValue = objective(point.x, point.gradient);
  point.value = point.smoothValue;
}

/** Limited-memory BFGS, for a smooth objective. */
export function lbfgs(objective: Objective, size: number): Method {
  const direction = new Float64Array(size);
  return {
    evaluate: (point) => evaluateSmooth(objective, point),
    isFlat: (point, tolerance) => norm(point.gradient) <= tolerance,
    step({ point, curvature, iteration }, next) {
      if (!descentDirection(curvature, point.gradient, direction)) return false;
      const line = (distance: number) => {
        addScaled(next.x, point.x, distance, direction);
        evaluateSmooth(objective, next);
        return { distance, value: next.value, slope: dot(next.gradient, direction) };
      };
      const origin = { distance: 0, value: point.value, slope: dot(point.gradient, direction) };
      const distance = wolfeSearch(line, origin, { first: iteration === 0 ? 1 / norm(direction) : 1, tries: 10 });
      return distance !== undefined && distance * norm(point.gradient) >= 1e-10;
    },
  };
}
