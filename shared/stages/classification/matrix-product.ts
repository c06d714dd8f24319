/** A matrix within an array, whose cell (i, j) is at `i × rowStep + j × columnStep`. Swapping the steps transposes it. */
export interface MatrixView {
  readonly values: Float64Array;
  readonly rowStep: number;
  readonly columnStep: number;
}

export const byRows = (values: Float64Array, numCols: number): MatrixView => ({
  values,
  rowStep: numCols,
  columnStep: 1,
});

export const transposed = ({ values, rowStep, columnStep }: MatrixView): MatrixView => ({
  values,
  rowStep: columnStep,
  columnStep: rowStep,
});

/**
 * Adds `left × right` to `sums`, which is stored by rows. Each pass keeps a tile of 2 × 4 sums in registers. A tile that
 * would overhang an edge repeats the last row or column, and so stores the same number twice.
 */
export function addProduct(
  sums: Float64Array,
  left: MatrixView,
  right: MatrixView,
  numRows: number,
  depth: number,
  numCols: number,
): void {
  const { values: a, rowStep: aRow, columnStep: aStep } = left;
  const { values: b, rowStep: bStep, columnStep: bColumn } = right;
  for (let i0 = 0; i0 < numRows; i0 += 2) {
    const i1 = Math.min(i0 + 1, numRows - 1);
    const upper = i0 * numCols;
    const lower = i1 * numCols;
    const aGap = (i1 - i0) * aRow;
    for (let j0 = 0; j0 < numCols; j0 += 4) {
      const j1 = Math.min(j0 + 1, numCols - 1);
      const j2 = Math.min(j0 + 2, numCols - 1);
      const j3 = Math.min(j0 + 3, numCols - 1);
      const bGap1 = (j1 - j0) * bColumn;
      const bGap2 = (j2 - j0) * bColumn;
      const bGap3 = (j3 - j0) * bColumn;
      let upper0 = sums[upper + j0];
      let upper1 = sums[upper + j1];
      let upper2 = sums[upper + j2];
      let upper3 = sums[upper + j3];
      let lower0 = sums[lower + j0];
      let lower1 = sums[lower + j1];
      let lower2 = sums[lower + j2];
      let lower3 = sums[lower + j3];
      for (let k = 0, aAt = i0 * aRow, bAt = j0 * bColumn; k < depth; k++, aAt += aStep, bAt += bStep) {
        const a0 = a[aAt];
        const a1 = a[aAt + aGap];
        const b0 = b[bAt];
        const b1 = b[bAt + bGap1];
        const b2 = b[bAt + bGap2];
        const b3 = b[bAt + bGap3];
        upper0 += a0 * b0;
        upper1 += a0 * b1;
        upper2 += a0 * b2;
        upper3 += a0 * b3;
        lower0 += a1 * b0;
        lower1 += a1 * b1;
        lower2 += a1 * b2;
        lower3 += a1 * b3;
      }
      sums[upper + j0] = upper0;
      sums[upper + j1] = upper1;
      sums[upper + j2] = upper2;
      sums[upper + j3] = upper3;
      sums[lower + j0] = lower0;
      sums[lower + j1] = lower1;
      sums[lower + j2] = lower2;
      sums[lower + j3] = lower3;
    }
  }
}
