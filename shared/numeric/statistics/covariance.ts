// Builds the covariance matrix of a vector column's slots, and of those with a label.
import type { DenseColumn, NumberColumn, SparseColumn, VectorColumn } from "../../frame/column.ts";
import { denseBlockRows } from "../spark/linear/blocks/dense-blocks.ts";
import { deriveWith, labelMoments, momentsOf } from "../spark/linear/moments.ts";
import { createWorkspace } from "../wasm/workspace.ts";

/**
 * The weighted covariances, divided by the total weight. Row `i` holds slot `i`'s covariance with each slot up to
 * itself. With labels, a
 * last row holds theirs.
 */
type Covariances = readonly Float64Array[];

interface Observations<C extends VectorColumn = VectorColumn> {
  readonly column: C;
  readonly labels?: NumberColumn;
  readonly weights?: Float64Array;
}

function addDense(sums: Covariances, { column, labels, weights }: Observations<DenseColumn>): void {
  const slots = [...column.slots, ...(labels ? [labels.values] : [])];
  const means = [...momentsOf(column, weights).mean, ...(labels ? [labelMoments(labels, weights).mean] : [])];
  const stride = denseBlockRows(slots.length);
  const { kernels, doubles } = createWorkspace({ block: stride * slots.length, roots: stride, products: slots.length });
  const { block, roots, products } = doubles;
  roots.fill(1);
  for (let start = 0; start < column.length; start += stride) {
    const rows = Math.min(stride, column.length - start);
    if (rows < stride) block.fill(0);
    if (weights) for (let row = 0; row < rows; row++) roots[row] = Math.sqrt(weights[start + row]);
    for (let slot = 0; slot < slots.length; slot++) {
      const [values, mean, place, sum] = [slots[slot], means[slot], slot * stride, sums[slot]];
      for (let row = 0; row < rows; row++) block[place + row] = (values[start + row] - mean) * roots[row];
      products.set(sum);
      kernels.addDenseGradient(
        block.byteOffset,
        stride,
        slot + 1,
        stride,
        1,
        block.byteOffset + 8 * place,
        products.byteOffset,
      );
      sum.set(products.subarray(0, sum.length));
    }
  }
}

function addSparse(sums: Covariances, { column, labels, weights }: Observations<SparseColumn>): void {
  const { length, size, offsets, indices, values } = column;
  const { mean, variance, totalWeight } = momentsOf(column, weights);
  const label = labels && labelMoments(labels, weights);
  // A slot that is stored in every row may lie far from 0, where taking the mean off afterwards would lose digits.
  const stored = new Int32Array(size);
  for (const slot of indices) stored[slot]++;
  const origins = mean.map((centre, slot) => (stored[slot] === length ? centre : 0));
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const weighted = (weights ? weights[row] : 1) * (values[at] - origins[indices[at]]);
      const sum = sums[indices[at]];
      for (let other = offsets[row]; other < at; other++)
        sum[indices[other]] += weighted * (values[other] - origins[indices[other]]);
      if (label) sums[size][indices[at]] += weighted * (labels.values[row] - label.mean);
    }
  }
  for (let slot = 0; slot < size; slot++) {
    for (let other = 0; other < slot; other++)
      sums[slot][other] -= totalWeight * (mean[slot] - origins[slot]) * (mean[other] - origins[other]);
    sums[slot][slot] = totalWeight * variance[slot];
  }
  if (label) sums[size][size] = totalWeight * label.variance;
}

export function covariances({ column, labels, weights }: Observations): Covariances {
  const sums = Array.from({ length: column.size + (labels ? 1 : 0) }, (_, slot) => new Float64Array(slot + 1));
  if (column.kind === "dense") addDense(sums, { column, labels, weights });
  else addSparse(sums, { column, labels, weights });
  const { totalWeight } = momentsOf(column, weights);
  return sums.map((row) => row.map((sum) => sum / totalWeight));
}

/** `covariances`, computed once for the same features, labels and weights. */
export function cachedCovariances(
  column: VectorColumn,
  labels: NumberColumn,
  weights: Float64Array | undefined,
): Covariances {
  const byLabels = deriveWith(column, weights, "covariances", () => new WeakMap<object, Covariances>());
  const known = byLabels.get(labels) ?? covariances({ column, labels, weights });
  byLabels.set(labels, known);
  return known;
}
