// Rows as points in space. Cosine distance is half the squared distance between points of length 1, so that is the only measure.

import { squaredLength } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import { finiteVectors } from "../../../frame/checked.ts";
import { type ColumnType, derive, type SparseColumn, type VectorColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { DenseMatrix } from "../../../frame/matrix.ts";
import { BOUND_SLACK } from "../../wasm/binary.generated.ts";
import { type Assignment, type ClusterSums, PointKernel } from "../../wasm/point-kernel.ts";
import { createWorkspace, type Workspace } from "../../wasm/workspace.ts";

export const POINT_TYPES: readonly ColumnType[] = ["vector", "array<double>"];

/** Few enough to stay in the cache while their slots are filled one by one. */
const TRANSPOSED_ROWS = 128;

/** Scales in place to length 1, unless all are 0. Says whether it could. */
export function normalize(values: Float64Array): boolean {
  const length = Math.sqrt(squaredLength(values));
  if (length === 0) return false;
  for (let at = 0; at < values.length; at++) values[at] /= length;
  return true;
}

/** Ties are common, as when a document shares no term with any center, and rounding must not be what breaks them. */
export const isNearer = (distance: number, other: number): boolean => distance < other * (1 - 1e-12);

/** The place of the smallest distance, or of the first among equals. */
export function nearestAmong(distances: Float64Array): number {
  let best = 0;
  for (let at = 1, least = distances[0]; at < distances.length; at++) {
    if (!isNearer(distances[at], least)) continue;
    best = at;
    least = distances[at];
  }
  return best;
}

/** Writes a row's squared distance from each center. The next call overwrites the answer. */
type Ruler = (row: number) => Float64Array;

export abstract class Points {
  constructor(
    readonly length: number,
    readonly size: number,
  ) {}

  abstract rulerTo(centers: DenseMatrix): Ruler;

  /** Adds `weight` times the row to `sums`, from `start` on. */
  abstract addRow(row: number, weight: number, sums: Float64Array, start: number): void;

  /** A copy in which each row has length 1. Undefined if a row is all zeros. */
  abstract normalized(): Points | undefined;

  /** A dense copy of some rows. */
  take(rows: readonly number[]): DenseMatrix {
    const values = new Float64Array(rows.length * this.size);
    for (const [at, row] of rows.entries()) this.addRow(row, 1, values, at * this.size);
    return new DenseMatrix(rows.length, this.size, values);
  }

  /** Each cluster's total weight, and its weighted mean, which is all zeros where the total is 0. */
  means(clusterOf: Int32Array, numClusters: number, weights?: Float64Array) {
    return this.averaged(numClusters, weights, (summing) => this.sumClusters(clusterOf, summing));
  }

  /** An assignment to start from, whose bounds make every row be measured. */
  unassigned(): Assignment {
    const { length } = this;
    return { clusterOf: new Int32Array(length), upper: new Float64Array(length), lower: new Float64Array(length) };
  }

  /** Gives each row whose bounds overlap its nearest center, and new bounds. With `summing`, it also adds the clusters up. */
  assign(centers: DenseMatrix, assignment: Assignment, summing?: ClusterSums): void {
    const { clusterOf, upper, lower, slacks = new Float64Array(2 * centers.numRows) } = assignment;
    assignment.slacks = undefined;
    const measure = this.measurer(centers, assignment);
    for (let row = 0; row < this.length; row++) {
      upper[row] += slacks[2 * clusterOf[row]];
      lower[row] -= slacks[2 * clusterOf[row] + 1];
      if (!(upper[row] * BOUND_SLACK < lower[row])) measure(row);
    }
    if (summing) this.sumClusters(clusterOf, summing);
  }

  /** `assign`, and then `means`. */
  regroup(centers: DenseMatrix, assignment: Assignment, weights: Float64Array | undefined) {
    return this.averaged(centers.numRows, weights, (summing) => this.assign(centers, assignment, summing));
  }

  /** Each row's squared distance from its own center. */
  costs(centers: DenseMatrix, clusterOf: Int32Array): Float64Array {
    const ruler = this.rulerTo(centers);
    return new Float64Array(this.length).map((_, row) => ruler(row)[clusterOf[row]]);
  }

  /** Each row's nearest center, and its squared distance from it. */
  nearest(centers: DenseMatrix): { clusterOf: Int32Array; costs: Float64Array } {
    const clusterOf = new Int32Array(this.length);
    const costs = new Float64Array(this.length);
    const ruler = this.rulerTo(centers);
    for (let row = 0; row < this.length; row++) {
      const distances = ruler(row);
      clusterOf[row] = nearestAmong(distances);
      costs[row] = distances[clusterOf[row]];
    }
    return { clusterOf, costs };
  }

  /** Makes a function that sets one row's cluster and bounds from its distance to every center. */
  protected measurer(centers: DenseMatrix, { clusterOf, upper, lower }: Assignment): (row: number) => void {
    const ruler = this.rulerTo(centers);
    return (row) => {
      const distances = ruler(row);
      const own = nearestAmong(distances);
      let second = Infinity;
      for (let at = 0; at < distances.length; at++) if (at !== own && distances[at] < second) second = distances[at];
      clusterOf[row] = own;
      upper[row] = Math.sqrt(distances[own]);
      lower[row] = Math.sqrt(second);
    };
  }

  private sumClusters(clusterOf: Int32Array, { weights, totals, sums }: ClusterSums): void {
    for (let row = 0; row < this.length; row++) {
      const weight = weights ? weights[row] : 1;
      totals[clusterOf[row]] += weight;
      this.addRow(row, weight, sums, clusterOf[row] * this.size);
    }
  }

  private averaged(numClusters: number, weights: Float64Array | undefined, add: (summing: ClusterSums) => void) {
    const { size } = this;
    const totals = new Float64Array(numClusters);
    const sums = new Float64Array(numClusters * size);
    add({ weights, totals, sums });
    for (const [cluster, total] of totals.entries()) {
      if (total > 0) for (let at = cluster * size; at < (cluster + 1) * size; at++) sums[at] *= 1 / total;
    }
    return { totals, means: new DenseMatrix(numClusters, size, sums) };
  }
}

/** The kernel measures this many centers at a time. */
const GROUP = 8;

export class DensePoints extends Points {
  /** Shared by this object's rulers, of which only the latest may be used. */
  private workspace: Workspace<"point" | "centers" | "distances"> | undefined;

  constructor(private readonly rows: DenseMatrix) {
    super(rows.numRows, rows.numCols);
  }

  rulerTo(centers: DenseMatrix): Ruler {
    const { size } = this;
    const { values } = this.rows;
    const groups = Math.ceil(centers.numRows / GROUP);
    if (!this.workspace || this.workspace.doubles.distances.length < groups * GROUP) {
      this.workspace = createWorkspace({ point: size, centers: groups * GROUP * size, distances: groups * GROUP });
    }
    const { kernels, doubles } = this.workspace;
    for (let center = 0; center < centers.numRows; center++) {
      const start = (center - (center % GROUP)) * size + (center % GROUP);
      for (let slot = 0; slot < size; slot++) doubles.centers[start + slot * GROUP] = centers.get(center, slot);
    }
    const { point } = doubles;
    const distances = doubles.distances.subarray(0, centers.numRows);
    const [pointAt, centersAt, distancesAt] = [point.byteOffset, doubles.centers.byteOffset, distances.byteOffset];
    return (row) => {
      for (let slot = 0, start = row * size; slot < size; slot++) point[slot] = values[start + slot];
      kernels.squaredDistances(pointAt, size, centersAt, groups, distancesAt);
      return distances;
    };
  }

  addRow(row: number, weight: number, sums: Float64Array, start: number): void {
    const { size } = this;
    const { values } = this.rows;
    for (let slot = 0, from = row * size; slot < size; slot++) sums[start + slot] += weight * values[from + slot];
  }

  normalized(): Points | undefined {
    const { points, values } = allocatePoints(this.length, this.size);
    values.set(this.rows.values);
    const copy = new DenseMatrix(this.length, this.size, values);
    for (let row = 0; row < this.length; row++) if (!normalize(copy.row(row))) return undefined;
    return points;
  }
}

class SparsePoints extends Points {
  constructor(private readonly rows: SparseColumn) {
    super(rows.length, rows.size);
  }

  rulerTo(centers: DenseMatrix): Ruler {
    const { offsets, indices, values } = this.rows;
    const distances = new Float64Array(centers.numRows);
    const fromOrigin = distances.map((_, center) => squaredLength(centers.row(center)));
    return (row) => {
      for (let center = 0; center < distances.length; center++) {
        const start = center * this.size;
        let stored = 0;
        let covered = 0;
        for (let at = offsets[row]; at < offsets[row + 1]; at++) {
          const coordinate = centers.values[start + indices[at]];
          stored += (values[at] - coordinate) * (values[at] - coordinate);
          covered += coordinate * coordinate;
        }
        distances[center] = stored + Math.max(fromOrigin[center] - covered, 0);
      }
      return distances;
    };
  }

  addRow(row: number, weight: number, sums: Float64Array, start: number): void {
    const { offsets, indices, values } = this.rows;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) sums[start + indices[at]] += weight * values[at];
  }

  normalized(): Points | undefined {
    const { offsets } = this.rows;
    const values = this.rows.values.slice();
    for (let row = 0; row < this.length; row++) {
      if (!normalize(values.subarray(offsets[row], offsets[row + 1]))) return undefined;
    }
    return new SparsePoints({ ...this.rows, values });
  }
}

/** Points that the kernels can reach. Every answer is that of DensePoints, to the bit. */
class KernelPoints extends DensePoints {
  constructor(private readonly kernel: PointKernel) {
    super(kernel.rows);
  }

  override assign(centers: DenseMatrix, assignment: Assignment, summing?: ClusterSums): void {
    if (this.kernel.takes(centers.numRows))
      this.kernel.assign(centers, assignment, this.measurer(centers, assignment), summing);
    else super.assign(centers, assignment, summing);
  }

  override costs({ values: centers }: DenseMatrix, clusterOf: Int32Array): Float64Array {
    const { numCols: size, values } = this.kernel.rows;
    const costs = new Float64Array(this.length);
    for (let row = 0; row < costs.length; row++) {
      let cost = 0;
      for (let slot = 0, from = row * size, to = clusterOf[row] * size; slot < size; slot++) {
        const difference = values[from + slot] - centers[to + slot];
        cost += difference * difference;
      }
      costs[row] = cost;
    }
    return costs;
  }

  override nearest(centers: DenseMatrix): { clusterOf: Int32Array; costs: Float64Array } {
    const assignment = this.unassigned();
    this.assign(centers, assignment);
    return { clusterOf: assignment.clusterOf, costs: this.costs(centers, assignment.clusterOf) };
  }
}

/** Points of zeros, and their values, row by row, for the caller to fill. */
function allocatePoints(length: number, size: number): { points: Points; values: Float64Array } {
  const kernel = PointKernel.forPoints(length, size);
  const rows = kernel?.rows ?? new DenseMatrix(length, size, new Float64Array(length * size));
  return { points: kernel ? new KernelPoints(kernel) : new DensePoints(rows), values: rows.values };
}

function vectorPoints(column: VectorColumn): Points {
  if (column.kind === "sparse") return new SparsePoints(column);
  const { length, size, slots } = column;
  const { points, values } = allocatePoints(length, size);
  for (let first = 0; first < length; first += TRANSPOSED_ROWS) {
    const end = Math.min(first + TRANSPOSED_ROWS, length);
    for (let slot = 0; slot < size; slot++) {
      const from = slots[slot];
      for (let row = first; row < end; row++) values[row * size + slot] = from[row];
    }
  }
  return points;
}

/** A column of one of the POINT_TYPES. With `unitLength`, only each row's direction is kept. */
export function readPoints(data: DataFrame, name: string, unitLength = false): Points {
  const column = data.column(name, POINT_TYPES);
  const points = derive(column, "points", () => {
    if (column.kind !== "array") return vectorPoints(finiteVectors(data, name));
    const { length, offsets, items, nulls } = column;
    const size = length === 0 ? 0 : offsets[1] - offsets[0];
    const even = !nulls?.includes(1) && offsets.every((offset, row) => offset === offsets[0] + row * size);
    const values = items.kind === "number" ? items.values.subarray(offsets[0], offsets[length]) : undefined;
    if (even && values?.every(Number.isFinite)) return new DensePoints(new DenseMatrix(length, size, values));
    throw new InputError(`the arrays in column ${quote(name)} must be of one length, and hold only finite numbers.`);
  });
  const wanted = unitLength ? derive(column, "unit points", () => points.normalized()) : points;
  if (wanted) return wanted;
  throw new InputError(
    `column ${quote(name)} holds a vector of zeros, which has no cosine distance. Drop those rows, or use another distanceMeasure.`,
  );
}
