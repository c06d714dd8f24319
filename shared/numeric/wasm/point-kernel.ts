// Keeps k-means' dense points in WebAssembly memory, and assigns them to their nearest centers there.
import { DenseMatrix } from "../../frame/matrix.ts";
import { createWorkspace, roundUpToEven } from "./workspace.ts";

/** Each row's cluster, with Hamerly's bounds, which spare most rows any measuring once the centers move little. */
export interface Assignment {
  readonly clusterOf: Int32Array;
  /** An upper bound on the distance to the row's own center. */
  readonly upper: Float64Array;
  /** A lower bound on the distance to any other center. */
  readonly lower: Float64Array;
  /** Once the centers have moved, for each cluster: what its rows' upper bounds must yet gain, and their lower ones lose. */
  slacks?: Float64Array;
}

/** Each cluster's total weight, and the weighted sum of its rows. */
export interface ClusterSums {
  readonly weights: Float64Array | undefined;
  readonly totals: Float64Array;
  readonly sums: Float64Array;
}

/** With fewer values than this, setting up the kernel costs more than it saves. */
const MIN_VALUES = 2 ** 14;
/** A workspace holds under 4 GB. */
const MAX_VALUES = 2 ** 29 - 2 ** 25;
const MAX_SIZE = 2 ** 14;
const MAX_CENTERS = 1024;
const MAX_CENTER_VALUES = 2 ** 20;
const BLOCK_ROWS = 1024;
/** The squared length of a center that only pads its group. */
const FAR = 3e38;

const roundUpToFour = (count: number) => Math.ceil(count / 4) * 4;
const floatsIn = ({ buffer, byteOffset, length }: Int32Array) => new Float32Array(buffer, byteOffset, length);

export class PointKernel {
  /** The points. They start as zeros, which the caller fills in. */
  readonly rows: DenseMatrix;
  private readonly workspace;

  /** Returns undefined if the points are too few to gain from the kernel, or too many for its memory. */
  static forPoints(length: number, size: number): PointKernel | undefined {
    const suits = length * size >= MIN_VALUES && length * size <= MAX_VALUES && size <= MAX_SIZE;
    return suits ? new PointKernel(length, size) : undefined;
  }

  private constructor(length: number, size: number) {
    const padded = size + 1;
    const [upper, lower, clusterOf, openRows] = [BLOCK_ROWS, BLOCK_ROWS, BLOCK_ROWS, BLOCK_ROWS];
    this.workspace = createWorkspace(
      {
        points: length * size,
        origin: padded,
        sums: MAX_CENTER_VALUES,
        weights: BLOCK_ROWS,
        upper,
        lower,
        slacks: 2 * MAX_CENTERS,
      },
      {
        centers: MAX_CENTER_VALUES,
        norms: MAX_CENTERS,
        scratch: 8 * (padded + MAX_CENTERS),
        clusterOf,
        openRows,
      },
    );
    this.rows = new DenseMatrix(length, size, this.workspace.doubles.points);
  }

  takes(numCenters: number): boolean {
    return numCenters <= MAX_CENTERS && roundUpToFour(numCenters) * (this.rows.numCols + 3) <= MAX_CENTER_VALUES;
  }

  /**
   * Gives each row whose bounds overlap its nearest center and new bounds, leaving to `measure` those that are not clearly
   * nearest to one. With `summing`, it also adds up each cluster's rows, in their order, while they are in the cache.
   */
  assign(centers: DenseMatrix, assignment: Assignment, measure: (row: number) => void, summing?: ClusterSums): void {
    const { kernels, doubles, integers } = this.workspace;
    const { clusterOf, openRows } = integers;
    const { upper, lower, weights, sums, slacks } = doubles;
    const { numRows, numCols: size, values } = this.rows;
    const ofBlock = [clusterOf, upper, lower];
    const ofAllRows = [assignment.clusterOf, assignment.upper, assignment.lower];
    const stride = 2 + roundUpToEven(size);
    this.useCenters(centers);
    sums.fill(0, 0, centers.numRows * stride);
    weights.fill(1);
    slacks.fill(0).set(assignment.slacks ?? []);
    assignment.slacks = undefined;
    for (let first = 0; first < numRows; first += BLOCK_ROWS) {
      const [points, count] = [values.byteOffset + 8 * first * size, Math.min(BLOCK_ROWS, numRows - first)];
      for (const [at, part] of ofBlock.entries()) part.set(ofAllRows[at].subarray(first, first + count));
      const numUnclear = kernels.assignClearRows(
        points,
        count,
        clusterOf.byteOffset,
        upper.byteOffset,
        lower.byteOffset,
        slacks.byteOffset,
        openRows.byteOffset,
      );
      for (const [at, part] of ofBlock.entries()) ofAllRows[at].set(part.subarray(0, count), first);
      for (const row of openRows.subarray(0, numUnclear)) {
        measure(first + row);
        clusterOf[row] = assignment.clusterOf[first + row];
      }
      if (summing?.weights) weights.set(summing.weights.subarray(first, first + count));
      if (summing)
        kernels.addToClusters(points, size, count, clusterOf.byteOffset, weights.byteOffset, sums.byteOffset);
    }
    for (let cluster = 0; summing && cluster < centers.numRows; cluster++) {
      summing.totals[cluster] = sums[cluster * stride];
      summing.sums.set(sums.subarray(cluster * stride + 2, cluster * stride + 2 + size), cluster * size);
    }
  }

  /** Distances are measured from the centers' mean, so that an offset in the data costs no digits. */
  private useCenters(centers: DenseMatrix): void {
    const { kernels, doubles, integers } = this.workspace;
    const { numRows: count, numCols: size } = centers;
    const origin = doubles.origin.fill(0);
    for (let at = 0; at < centers.values.length; at++) origin[at % size] += centers.values[at] / count;
    const floats = floatsIn(integers.centers).fill(0, 0, roundUpToFour(count) * size);
    const norms = floatsIn(integers.norms).fill(FAR);
    let largest = 0;
    for (let center = 0; center < count; center++) {
      let norm = 0;
      for (let slot = 0; slot < size; slot++) {
        const value = Math.fround(centers.get(center, slot) - origin[slot]);
        floats[(center - (center % 4)) * size + 4 * slot + (center % 4)] = -2 * value;
        norm += value * value;
      }
      norms[center] = norm;
      largest = Math.max(largest, norm);
    }
    kernels.useCenters(
      origin.byteOffset,
      floats.byteOffset,
      norms.byteOffset,
      integers.scratch.byteOffset,
      size,
      count,
      largest,
    );
  }
}
