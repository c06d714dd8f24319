/** A dense matrix of a fitted model, stored row by row. */
export class DenseMatrix {
  constructor(
    readonly numRows: number,
    readonly numCols: number,
    readonly values: Float64Array,
  ) {}

  get(row: number, column: number): number {
    return this.values[row * this.numCols + column];
  }

  /** A view, not a copy. */
  row(row: number): Float64Array {
    return this.values.subarray(row * this.numCols, (row + 1) * this.numCols);
  }

  toArray(): number[][] {
    return Array.from({ length: this.numRows }, (_, row) => Array.from(this.row(row)));
  }
}

export const zeroMatrix = (numRows: number, numCols: number): DenseMatrix =>
  new DenseMatrix(numRows, numCols, new Float64Array(numRows * numCols));
