// Bisecting k-means (Steinbach and others, 2000), a level at a time as in Spark.
import { squaredLength } from "../../../base/arrays.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import { JavaRandom } from "../../../base/java-random.ts";
import { type Cluster, costsAround, partRows } from "./cluster-tree.ts";
import { normalize, type Points } from "./points.ts";

/** Spark numbers the nodes by their paths, in 64 bits. */
const MAX_LEVELS = 62;
/** How far the two starting centers lie from their parent's, as a share of its length. */
const NUDGE = 1e-4;

interface BisectOptions {
  readonly weights: Float64Array | undefined;
  /** The points have length 1, and so must the centers. */
  readonly cosine: boolean;
  readonly k: number;
  readonly maxIter: number;
  readonly minDivisibleClusterSize: number;
  readonly seed: number;
}

interface Leaf {
  readonly cluster: Cluster;
  readonly rows: Int32Array;
}

/** The rows' weighted mean, or undefined if they have no weight. */
function centerOf(points: Points, rows: Int32Array, { weights, cosine }: BisectOptions): Float64Array | undefined {
  const sums = new Float64Array(points.size);
  let total = 0;
  for (const row of rows) {
    points.addRow(row, weights?.[row] ?? 1, sums, 0);
    total += weights?.[row] ?? 1;
  }
  if (total === 0) return undefined;
  return cosine && normalize(sums) ? sums : sums.map((sum) => sum / total);
}

function leafOf(points: Points, rows: Int32Array, center: Float64Array, { weights, cosine }: BisectOptions): Leaf {
  const cost = costsAround(points, rows, center, cosine).reduce(
    (sum, each, at) => sum + each * (weights?.[rows[at]] ?? 1),
    0,
  );
  return { rows, cluster: { center, cost, size: rows.length, children: [] } };
}

/** The two halves by k-means, or none if one of them ends up empty. */
function halves(points: Points, { cluster, rows }: Leaf, random: JavaRandom, options: BisectOptions): Leaf[] {
  const length = Math.sqrt(squaredLength(cluster.center));
  const noise = cluster.center.map(() => random.nextDouble());
  // A center at the origin has no length to take a share of, and Spark would never divide it.
  const nudge = NUDGE * (length || Math.sqrt(cluster.cost / cluster.size));
  let centers = [-nudge, nudge].map(
    (step): Float64Array => cluster.center.map((value, slot) => value + step * noise[slot]),
  );
  if (options.cosine) for (const center of centers) normalize(center);
  let parts = partRows(points, rows, centers);
  for (let iteration = 0; iteration < options.maxIter; iteration++) {
    const [left, right] = parts.map((part) => centerOf(points, part, options));
    if (!left || !right) return [];
    centers = [left, right];
    const [before] = parts;
    parts = partRows(points, rows, centers);
    if (before.length === parts[0].length && before.every((row, at) => row === parts[0][at])) break;
  }
  return parts.map((part, side) => leafOf(points, part, centers[side], options));
}

/** The root of a tree with up to `k` leaves. Where a level has more divisible clusters than are needed, the largest go first. */
export function bisect(points: Points, options: BisectOptions, context: FitContext): Cluster {
  const { k, minDivisibleClusterSize: least, seed } = options;
  const minSize = Math.ceil(least >= 1 ? least : least * points.length);
  const state = context.resumable(() => {
    const rows = Int32Array.from({ length: points.length }, (_, row) => row);
    const whole = leafOf(points, rows, centerOf(points, rows, options) as Float64Array, options);
    return { root: whole.cluster, active: [whole], level: 0, numLeaves: 1, numTried: 0 };
  });
  const random = JavaRandom.congruential(seed);
  for (let draw = 0; draw < state.numTried * points.size; draw++) random.nextDouble();
  while (state.active.length > 0 && state.numLeaves < k && state.level < MAX_LEVELS) {
    const divisible = state.active
      .filter(({ cluster: { size, cost } }) => size >= minSize && cost > Number.EPSILON * size)
      .sort((a, b) => b.cluster.size - a.cluster.size)
      .slice(0, k - state.numLeaves);
    state.active = divisible.flatMap((leaf) => {
      const children = halves(points, leaf, random, options);
      leaf.cluster.children.push(...children.map(({ cluster }) => cluster));
      return children;
    });
    state.numLeaves += state.active.length / 2;
    state.numTried += divisible.length;
    state.level++;
    context.pausePoint();
  }
  return state.root;
}
