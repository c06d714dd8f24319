// Builds the steps of OWL-QN, the variant of L-BFGS for an L1 penalty.
import { descentDirection } from "./curvature.ts";
import { backtrackingSearch } from "./line-search.ts";
import type { Method, Objective, Point } from "./search-state.ts";
import type { VectorSpace } from "./vector-space.ts";

export const OWLQN_VECTORS = 3;

/** The pseudo-gradient of the penalised objective: at a kink, that of the side that goes down, or 0 if neither does. */
function pseudoGradient({ x, gradient }: Point, l1: Float64Array, into: Float64Array): Float64Array {
  for (let at = 0; at < x.length; at++) {
    const right = gradient[at] + l1[at];
    const left = gradient[at] - l1[at];
    if (x[at] === 0) into[at] = left > 0 ? left : Math.min(right, 0);
    else into[at] = x[at] > 0 ? right : left;
  }
  return into;
}

/** Orthant-wise L-BFGS (Andrew and Gao, 2007), for an objective plus the sum of `l1[i] × |x[i]|`. */
export function owlqn(space: VectorSpace, objective: Objective, l1: Float64Array): Method {
  const { size } = space;
  const [direction, pseudo, nextPseudo] = Array.from({ length: OWLQN_VECTORS }, () => space.take());

  function evaluate(point: Point): void {
    point.smoothValue = objective(point.x, point.gradient);
    let value = point.smoothValue;
    for (let at = 0; at < size; at++) value += l1[at] * Math.abs(point.x[at]);
    point.value = value;
  }

  return {
    evaluate,
    isFlat: (point, tolerance) => space.norm(pseudoGradient(point, l1, pseudo)) <= tolerance,
    step({ point, curvature, iteration }, next) {
      if (!descentDirection(space, curvature, pseudoGradient(point, l1, pseudo), direction)) return false;
      for (let at = 0; at < size; at++) if (!(direction[at] * pseudo[at] < 0)) direction[at] = 0;
      const line = (distance: number) => {
        for (let at = 0; at < size; at++) {
          const moved = point.x[at] + distance * direction[at];
          next.x[at] = moved * point.x[at] < 0 ? 0 : moved;
        }
        evaluate(next);
        return { distance, value: next.value, slope: space.dot(pseudoGradient(next, l1, nextPseudo), direction) };
      };
      const origin = { distance: 0, value: point.value, slope: space.dot(pseudo, direction) };
      const pace =
        iteration === 0 ? { first: 0.5 / space.norm(point.gradient), shrink: 0.1 } : { first: 1, shrink: 0.5 };
      // Spark judges the first probe by the smooth value at the origin. Doing the same keeps us on its path.
      const distance = backtrackingSearch(line, origin, { ...pace, firstValue: point.smoothValue });
      return distance !== undefined && Number.isFinite(next.value);
    },
  };
}
