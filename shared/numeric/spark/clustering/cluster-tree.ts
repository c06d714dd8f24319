// Defines the tree of clusters that bisecting k-means builds, and sends rows down it.
import { DenseMatrix } from "../../../frame/matrix.ts";
import { nearestAmong, type Points } from "./points.ts";

/** A node of a tree of clusters. It is plain data, which a paused fit can store. */
export interface Cluster {
  readonly center: Float64Array;
  /** The number of its training rows, and their weighted cost. */
  readonly size: number;
  readonly cost: number;
  readonly children: Cluster[];
}

/** The leaves from left to right, which is the order of the clusters' indices. */
export const leavesOf = (cluster: Cluster): Cluster[] =>
  cluster.children.length === 0 ? [cluster] : cluster.children.flatMap(leavesOf);

function rulerTo(points: Points, centers: readonly Float64Array[]) {
  const matrix = new DenseMatrix(centers.length, points.size, new Float64Array(centers.length * points.size));
  for (const [index, center] of centers.entries()) matrix.row(index).set(center);
  return points.rulerTo(matrix);
}

/** For each center, the rows that are nearest to it. */
export function partRows(points: Points, rows: Int32Array, centers: readonly Float64Array[]): Int32Array[] {
  const ruler = rulerTo(points, centers);
  const nearest = rows.map((row) => nearestAmong(ruler(row)));
  return centers.map((_, index) => rows.filter((_, at) => nearest[at] === index));
}

/** Each row's squared distance from the center or, of points of length 1, its cosine distance. */
export function costsAround(points: Points, rows: Int32Array, center: Float64Array, cosine: boolean): Float64Array {
  const ruler = rulerTo(points, [center]);
  return Float64Array.from(rows, (row) => ruler(row)[0] / (cosine ? 2 : 1));
}

/** For each leaf, the rows that reach it by going to the nearer child at every node. */
export function rowsByLeaf(
  points: Points,
  { children }: Cluster,
  rows: Int32Array = Int32Array.from({ length: points.length }, (_, row) => row),
): Int32Array[] {
  if (children.length === 0) return [rows];
  const parts =
    rows.length > 0
      ? partRows(
          points,
          rows,
          children.map(({ center }) => center),
        )
      : [];
  return children.flatMap((child, index) => rowsByLeaf(points, child, parts[index] ?? rows));
}
