// Finds how far to step along a direction. Both line searches use the constants that Spark's optimiser does, so that a
// run that is cut short stops at the same place.

/** The objective at some distance along a line. */
interface Probe {
  readonly distance: number;
  readonly value: number;
  readonly slope: number;
}

type Line = (distance: number) => Probe;

/** The constants c1 and c2 of the Wolfe conditions. */
const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;

const tooHigh = (origin: Probe, { distance, value }: Probe) =>
  !(value <= origin.value + SUFFICIENT_DECREASE * distance * origin.slope);

const flatEnough = (origin: Probe, { slope }: Probe) =>
  Math.abs(slope) <= SUFFICIENT_FLATTENING * Math.abs(origin.slope);

/** The minimum of the cubic through two probes, kept a tenth of their distance away from both. */
function interpolate(a: Probe, b: Probe): number {
  const [near, far] = a.distance > b.distance ? [b, a] : [a, b];
  const width = far.distance - near.distance;
  const bend = near.slope + far.slope - (3 * (far.value - near.value)) / width;
  const root = Math.sqrt(bend * bend - near.slope * far.slope);
  const minimum = far.distance - (width * (far.slope + root - bend)) / (far.slope - near.slope + 2 * root);
  if (Number.isNaN(minimum)) return near.distance + width / 2;
  return Math.min(Math.max(minimum, near.distance + 0.1 * width), near.distance + 0.9 * width);
}

/**
 * A distance that meets the strong Wolfe conditions (Nocedal and Wright, algorithms 3.5 and 3.6), or undefined.
 * It is the last one probed.
 */
export function wolfeSearch(
  line: Line,
  origin: Probe,
  { first, tries, farthest = Infinity }: { first: number; tries: number; farthest?: number },
): number | undefined {
  function zoom(best: Probe, other: Probe): number | undefined {
    for (let attempt = 0; attempt < tries; attempt++) {
      const probe = line(interpolate(best, other));
      if (tooHigh(origin, probe) || probe.value >= best.value) {
        other = probe;
        continue;
      }
      if (flatEnough(origin, probe)) return probe.distance;
      if (probe.slope * (other.distance - best.distance) >= 0) other = best;
      best = probe;
    }
    return undefined;
  }

  if (!(origin.slope <= 0)) return undefined;
  let previous = origin;
  let distance = first;
  for (let attempt = 0; attempt < tries; attempt++) {
    const probe = line(distance);
    if (!Number.isFinite(probe.value)) {
      distance /= 2;
      continue;
    }
    if (tooHigh(origin, probe) || (attempt > 0 && probe.value >= previous.value)) return zoom(previous, probe);
    if (flatEnough(origin, probe)) return distance;
    if (probe.slope >= 0) return zoom(probe, previous);
    if (distance === farthest) return distance;
    previous = probe;
    distance = Math.min(distance * 1.5, farthest);
  }
  return undefined;
}

const BACKTRACKING_TRIES = 20;
const GROWTH = 2.1;

/**
 * Shrinks or grows the distance until it meets the strong Wolfe conditions or the tries run out, so it suits a line with
 * kinks. The first probe is judged as if its value were `firstValue`. The distance returned is the last one probed.
 */
export function backtrackingSearch(
  line: Line,
  origin: Probe,
  { first, firstValue, shrink }: { first: number; firstValue: number; shrink: number },
): number | undefined {
  let probe = { ...line(first), value: firstValue };
  for (let attempt = 1; ; attempt++) {
    const high = tooHigh(origin, probe);
    if (!high && flatEnough(origin, probe)) return probe.distance;
    const distance = probe.distance * (!high && probe.slope < 0 ? GROWTH : shrink);
    if (!(distance >= 1e-10 && distance <= 1e10)) return undefined;
    if (attempt === BACKTRACKING_TRIES) return probe.distance;
    probe = line(distance);
  }
}
