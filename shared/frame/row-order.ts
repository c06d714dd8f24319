import { type Column, cellAt } from "./column.ts";
import { DenseVector, isVector } from "./vector.ts";

/** Orders strings by code point, as Spark's UTF-8 bytes do. JavaScript's `<` misplaces surrogate pairs. */
export function compareStrings(a: string, b: string): number {
  for (let at = 0; at < a.length && at < b.length; at++) {
    if (a[at] !== b[at]) return (a.codePointAt(at) ?? 0) - (b.codePointAt(at) ?? 0);
  }
  return a.length - b.length;
}

/** Spark SQL's ascending order: nulls first, NaN last, lists item by item, sparse vectors before dense ones. */
function compareCells(a: unknown, b: unknown): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  if (typeof a === "string") return compareStrings(a, b as string);
  if (typeof a !== "object") {
    return Number.isNaN(a) || Number.isNaN(b)
      ? Number(Number.isNaN(a)) - Number(Number.isNaN(b))
      : Number(a) - Number(b) || 0;
  }
  const [left, right] = [a, b].map((cell) => {
    if (!isVector(cell)) return cell as ArrayLike<unknown>;
    return cell instanceof DenseVector ? [1, cell.values] : [0, cell.indices, cell.values];
  });
  for (let at = 0; at < left.length && at < right.length; at++) {
    const order = compareCells(left[at], right[at]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

/** The row numbers, sorted by the first column, then by the second, and so on. */
export function sortedRows(columns: readonly Column[], length: number): Int32Array {
  return Int32Array.from({ length }, (_, row) => row).sort((a, b) => {
    for (const column of columns) {
      const order = compareCells(cellAt(column, a), cellAt(column, b));
      if (order !== 0) return order;
    }
    return a - b;
  });
}
