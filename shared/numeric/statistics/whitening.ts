// Inverses of covariance matrices, for callers that cannot wait for a library to load. A matrix is its rows, of which
// only the lower triangle is read.
import { squaredLength, sumOf } from "../../base/arrays.ts";

type Rows = readonly Float64Array[];

/**
 * A variable is taken for a linear combination of the others if they leave less than this share of its square
 * unexplained.
 */
export const MIN_PIVOT = 1e-13;
const MAX_SWEEPS = 60;

/** With `rows` as W, the matrix's inverse is WᵀW, so W makes variables of that covariance independent and of unit size. */
export interface Whitening {
  /** A row may stop short of its trailing zeros. */
  readonly rows: Rows;
  readonly logDeterminant: number;
}

/** Whitens by inverting the Cholesky factor. Returns undefined if the matrix is singular. */
export function whitening(matrix: Rows): Whitening | undefined {
  const [factor, rows]: Float64Array[][] = [[], []];
  let logDeterminant = 0;
  for (let row = 0; row < matrix.length; row++) {
    const lower = matrix[row].slice(0, row + 1);
    factor.push(lower);
    for (let column = 0; column <= row; column++) {
      const other = factor[column];
      let rest = lower[column];
      for (let at = 0; at < column; at++) rest -= lower[at] * other[at];
      lower[column] = column < row ? rest / other[column] : Math.sqrt(rest);
    }
    const pivot = lower[row];
    if (!(pivot * pivot > MIN_PIVOT * matrix[row][row])) return undefined;
    logDeterminant += 2 * Math.log(pivot);
    const inverse = new Float64Array(row + 1).fill(1 / pivot, row);
    for (let above = 0; above < row; above++) {
      const [scale, known] = [lower[above] / pivot, rows[above]];
      for (let at = 0; at <= above; at++) inverse[at] -= scale * known[at];
    }
    rows.push(inverse);
  }
  return { rows, logDeterminant };
}

function rotate(first: Float64Array, second: Float64Array, cosine: number, sine: number): void {
  for (let at = 0; at < first.length; at++) {
    const value = first[at];
    first[at] = cosine * value - sine * second[at];
    second[at] = sine * value + cosine * second[at];
  }
}

/** The eigenvalues and eigenvectors of a symmetric matrix, by Jacobi's rotations. */
function eigenpairs(matrix: Rows): { value: number; vector: Float64Array }[] {
  const size = matrix.length;
  const square = (cell: (row: number, column: number) => number) =>
    matrix.map((_, row) => Float64Array.from({ length: size }, (_, column) => cell(row, column)));
  const rotated = square((row, column) => matrix[Math.max(row, column)][Math.min(row, column)]);
  const vectors = square((row, column) => Number(row === column));
  const negligible = (Number.EPSILON / 16) * rotated.reduce((largest, row, at) => Math.max(largest, row[at]), 0);
  for (let sweep = 0, settled = false; sweep < MAX_SWEEPS && !settled; sweep++) {
    settled = true;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const [pp, pq, qq] = [rotated[p][p], rotated[p][q], rotated[q][q]];
        if (!(Math.abs(pq) > negligible)) continue;
        settled = false;
        const angle = Math.atan((2 * pq) / (qq - pp)) / 2;
        for (const rows of [rotated, vectors]) rotate(rows[p], rows[q], Math.cos(angle), Math.sin(angle));
        [rotated[p][p], rotated[q][q]] = [pp - Math.tan(angle) * pq, qq + Math.tan(angle) * pq];
        rotated[p][q] = rotated[q][p] = 0;
        for (let at = 0; at < size; at++) {
          rotated[at][p] = rotated[p][at];
          rotated[at][q] = rotated[q][at];
        }
      }
    }
  }
  return vectors.map((vector, at) => ({ value: rotated[at][at], vector }));
}

/**
 * Whitens any covariance matrix, even a singular one. As in Spark, a direction whose variance is only rounding is left
 * out.
 */
export function pseudoWhitening(matrix: Rows): Whitening {
  const share = Number.EPSILON * matrix.length;
  const plain = whitening(matrix);
  if (plain) {
    // The trace bounds the largest eigenvalue, and the inverse's trace the smallest.
    const trace = matrix.reduce((sum, row, at) => sum + row[at], 0);
    if (share * trace * sumOf(plain.rows.map(squaredLength)) < 1) return plain;
  }
  const pairs = eigenpairs(matrix);
  const largest = pairs.reduce((most, { value }) => Math.max(most, value), 0);
  const kept = pairs.filter(({ value }) => value > share * largest);
  return {
    rows: kept.map(({ value, vector }) => vector.map((entry) => entry / Math.sqrt(value))),
    logDeterminant: sumOf(kept.map(({ value }) => Math.log(value))),
  };
}

/** `vector`ᵀ times the matrix's inverse times `vector`. */
export function whitenedSquare({ rows }: Whitening, vector: Float64Array): number {
  let total = 0;
  for (const row of rows) {
    let sum = 0;
    for (let at = 0; at < row.length; at++) sum += row[at] * vector[at];
    total += sum * sum;
  }
  return total;
}
