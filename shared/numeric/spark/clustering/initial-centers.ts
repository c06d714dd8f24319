// Chooses the centers that k-means starts from. Every draw here is the one that Spark makes on a single partition, so
// that a seed gives the same clusters in both.

import { sumOf } from "../../../base/arrays.ts";
import { JavaRandom } from "../../../base/java-random.ts";
import { Random } from "../../../base/random.ts";
import type { DenseMatrix } from "../../../frame/matrix.ts";
import { sampleRows } from "../sampling.ts";
import { DensePoints, isNearer, type Points } from "./points.ts";

const REDUCTION_ROUNDS = 30;

/** Leaves out each row whose point is that of an earlier one. */
function distinctRows(points: Points, rows: readonly number[]): number[] {
  const vectors = points.take(rows);
  const same = (a: Float64Array, b: Float64Array) => a.every((value, slot) => value === b[slot]);
  return rows.filter((_, at) => rows.findIndex((_, other) => same(vectors.row(at), vectors.row(other))) === at);
}

function drawInProportion(shares: Float64Array, random: JavaRandom): number {
  let rest = random.nextDouble() * sumOf(shares);
  let at = 0;
  while (at < shares.length - 1 && rest > shares[at]) rest -= shares[at++];
  return at;
}

/** Clusters a few weighted candidates into `k`, by k-means++ and then Lloyd's rounds. */
function reduceCandidates(candidates: Points, weights: Float64Array, k: number): DenseMatrix {
  const random = JavaRandom.congruential(0);
  const chosen = [drawInProportion(weights, random)];
  let costs = new Float64Array(candidates.length).fill(Infinity);
  while (chosen.length < k) {
    const latest = candidates.nearest(candidates.take(chosen.slice(-1))).costs;
    costs = costs.map((cost, at) => Math.min(cost, latest[at]));
    const shares = costs.map((cost, at) => cost * weights[at]);
    chosen.push(drawInProportion(shares, random));
  }
  let centers = candidates.take(chosen);
  let previous: Int32Array | undefined;
  for (let round = 0; round < REDUCTION_ROUNDS; round++) {
    const { clusterOf } = candidates.nearest(centers);
    const { totals, means } = candidates.means(clusterOf, k, weights);
    for (const [cluster, total] of totals.entries()) {
      if (total === 0) candidates.addRow(random.nextBelow(candidates.length), 1, means.values, cluster * means.numCols);
    }
    centers = means;
    if (previous?.every((cluster, at) => cluster === clusterOf[at])) break;
    previous = clusterOf;
  }
  return centers;
}

const firstDraw = (seed: number) => JavaRandom.xorShift(seed).nextInt();

/** Up to `k` rows, drawn evenly. */
export function randomCenters(points: Points, k: number, seed: number): DenseMatrix {
  return points.take(distinctRows(points, sampleRows(points.length, k, firstDraw(seed))));
}

/**
 * Up to `k` centers by k-means|| (Bahmani and others, 2012): each step draws about 2k rows, the far ones more readily.
 * `measured` is `points` as the distance measure sees them.
 */
export function parallelCenters(points: Points, measured: Points, k: number, seed: number, steps: number): DenseMatrix {
  const base = firstDraw(seed);
  const drawn = sampleRows(points.length, 1, base);
  const costs = new Float64Array(points.length).fill(Infinity);
  const nearestDrawn = new Int32Array(points.length);
  let numMeasured = 0;
  const measureNewRows = () => {
    if (numMeasured === drawn.length) return;
    const latest = measured.nearest(measured.take(drawn.slice(numMeasured)));
    for (let row = 0; row < costs.length; row++) {
      if (!isNearer(latest.costs[row], costs[row])) continue;
      costs[row] = latest.costs[row];
      nearestDrawn[row] = drawn[numMeasured + latest.clusterOf[row]];
    }
    numMeasured = drawn.length;
  };
  for (let step = 0; step < steps; step++) {
    measureNewRows();
    const total = sumOf(costs);
    const random = new Random(base ^ (step << 16));
    for (let row = 0; row < costs.length; row++)
      if (random.nextDouble() < (2 * costs[row] * k) / total) drawn.push(row);
  }
  const candidates = distinctRows(points, drawn);
  if (candidates.length <= k) return points.take(candidates);
  measureNewRows();
  const followers = new Int32Array(points.length);
  for (const row of nearestDrawn) followers[row]++;
  const weights = Float64Array.from(candidates, (row) => followers[row]);
  return reduceCandidates(new DensePoints(points.take(candidates)), weights, k);
}
