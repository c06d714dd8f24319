import { byteSizeOf, type DenseColumn, derive, type SparseColumn, type VectorColumn } from "../../../frame/column.ts";
import { toDense, toSparse } from "../../../frame/vector-layout.ts";
import { createWorkspace, type Kernels, type Workspace } from "../../../numeric/kernels/workspace.ts";

/** A few rows on their way through the kernels. */
export interface Block {
  readonly kernels: Kernels;
  /** An even number: a last row without a partner is given one that weighs 0. */
  readonly rows: number;
  /** The doubles that a row of scores takes. */
  readonly width: number;
  readonly scores: Float64Array;
  readonly labels: Float64Array;
  readonly weights: Float64Array;
  /** A double for each row, for the loss's own use. */
  readonly spare: Float64Array;
}

/** Returns the weighted sum of the rows' losses, and replaces each score by that sum's slope in it. */
export type RowLoss = (block: Block) => number;

/** A larger column is not copied whole. Its blocks are copied one at a time, on every pass, with the same result. */
const MOST_RESIDENT_BYTES = 32 * 2 ** 20;
/** A block is read twice in a pass, and should still be in the processor's cache the second time. */
const BLOCK_DOUBLES = 24_000;

const roundUpToEven = (count: number) => count + (count % 2);

type Arrays =
  | "values"
  | "coefficients"
  | "intercepts"
  | "gradient"
  | "interceptGradient"
  | "scores"
  | "labels"
  | "weights"
  | "spare";

/** A column as the kernels read it, with the arrays for a pass over it. A fit must not yield while it uses them. */
export abstract class FeatureBlocks {
  protected readonly workspace: Workspace<Arrays, "offsets" | "indices">;
  /** `width` doubles for each slot. A pass reads the first two and writes the others. */
  readonly arrays: Pick<Record<Arrays, Float64Array>, "coefficients" | "intercepts" | "gradient" | "interceptGradient">;

  constructor(
    private readonly shape: { readonly length: number; readonly size: number },
    readonly width: number,
    protected readonly blockRows: number,
    { values, offsets = 0, indices = 0 }: { values: number; offsets?: number; indices?: number },
  ) {
    const model = { coefficients: shape.size * width, intercepts: width };
    const slopes = { gradient: shape.size * width, interceptGradient: width };
    const rows = { scores: blockRows * width, labels: blockRows, weights: blockRows, spare: blockRows };
    this.workspace = createWorkspace({ ...model, ...slopes, ...rows, values }, { offsets, indices });
    this.arrays = this.workspace.doubles;
  }

  /** Makes the block that begins at row `start` the one that the next two methods read. */
  protected abstract open(start: number, end: number): void;
  protected abstract addScores(rows: number): void;
  protected abstract addGradient(rows: number): void;

  /** The total loss of the model in `arrays`. */
  pass(loss: RowLoss, allLabels: Float64Array, allWeights: Float64Array | undefined): number {
    const { width, blockRows, shape } = this;
    const { kernels, doubles } = this.workspace;
    const { scores, labels, weights, spare, intercepts, gradient, interceptGradient } = doubles;
    gradient.fill(0);
    interceptGradient.fill(0);
    weights.fill(1);
    let total = 0;
    for (let start = 0; start < shape.length; start += blockRows) {
      const end = Math.min(start + blockRows, shape.length);
      const rows = roundUpToEven(end - start);
      labels.set(allLabels.subarray(start, end));
      if (allWeights) weights.set(allWeights.subarray(start, end));
      if (rows > end - start) labels[rows - 1] = weights[rows - 1] = 0;
      this.open(start, end);
      kernels.fillRows(scores.byteOffset, rows, width, intercepts.byteOffset);
      this.addScores(rows);
      total += loss({ kernels, rows, width, scores, labels, weights, spare });
      kernels.sumRows(scores.byteOffset, rows, width, interceptGradient.byteOffset);
      this.addGradient(rows);
    }
    return total;
  }
}

/** An odd number of cache lines for each slot, so that the slots do not crowd into the same sets of the cache. */
export const denseBlockRows = (size: number): number => 8 * (Math.min(Math.max(BLOCK_DOUBLES / 8 / size, 16), 128) | 1);

class DenseBlocks extends FeatureBlocks {
  private address = 0;

  constructor(
    private readonly column: DenseColumn,
    width: number,
    private readonly resident: boolean,
  ) {
    const blockRows = Math.min(denseBlockRows(Math.max(column.size, width)), roundUpToEven(column.length));
    const blocks = resident ? Math.ceil(column.length / blockRows) : 1;
    super(column, width, blockRows, { values: blocks * blockRows * column.size });
    if (!resident) return;
    for (let start = 0; start < column.length; start += blockRows)
      this.copy(start, start + blockRows, start * column.size);
  }

  private copy(start: number, end: number, place: number): void {
    const { slots } = this.column;
    const { values } = this.workspace.doubles;
    for (let slot = 0; slot < slots.length; slot++)
      values.set(slots[slot].subarray(start, end), place + slot * this.blockRows);
  }

  protected open(start: number, end: number): void {
    if (!this.resident) this.copy(start, end, 0);
    this.address = this.workspace.doubles.values.byteOffset + (this.resident ? 8 * start * this.column.size : 0);
  }

  protected addScores(rows: number): void {
    const { kernels, doubles } = this.workspace;
    const { address, blockRows, column, width } = this;
    kernels.addDenseScores(
      address,
      blockRows,
      column.size,
      rows,
      width,
      doubles.coefficients.byteOffset,
      doubles.scores.byteOffset,
    );
  }

  protected addGradient(rows: number): void {
    const { kernels, doubles } = this.workspace;
    const { address, blockRows, column, width } = this;
    kernels.addDenseGradient(
      address,
      blockRows,
      column.size,
      rows,
      width,
      doubles.scores.byteOffset,
      doubles.gradient.byteOffset,
    );
  }
}

class SparseBlocks extends FeatureBlocks {
  /** Where the column's first index and value would lie, if all of it were held as the open block is. */
  private indicesAddress = 0;
  private valuesAddress = 0;

  constructor(
    private readonly column: SparseColumn,
    width: number,
    private readonly resident: boolean,
  ) {
    const { length, offsets } = column;
    const blockRows = roundUpToEven(Math.ceil(1024 / width) + 32);
    const heldRows = resident ? length : blockRows;
    let entries = 0;
    for (let start = 0; start < length; start += heldRows) {
      entries = Math.max(entries, offsets[Math.min(start + heldRows, length)] - offsets[start]);
    }
    super(column, width, blockRows, { values: entries, indices: entries, offsets: blockRows + 1 });
    if (resident) this.copy(0, length);
  }

  private copy(start: number, end: number): void {
    const { offsets, indices, values } = this.column;
    const { doubles, integers } = this.workspace;
    integers.indices.set(indices.subarray(offsets[start], offsets[end]));
    doubles.values.set(values.subarray(offsets[start], offsets[end]));
    this.indicesAddress = integers.indices.byteOffset - 4 * offsets[start];
    this.valuesAddress = doubles.values.byteOffset - 8 * offsets[start];
  }

  protected open(start: number, end: number): void {
    if (!this.resident) this.copy(start, end);
    const { offsets } = this.workspace.integers;
    offsets.set(this.column.offsets.subarray(start, end + 1));
    offsets[roundUpToEven(end - start)] = this.column.offsets[end];
  }

  protected addScores(rows: number): void {
    const { kernels, doubles, integers } = this.workspace;
    const { indicesAddress, valuesAddress, width } = this;
    kernels.addSparseScores(
      integers.offsets.byteOffset,
      indicesAddress,
      valuesAddress,
      rows,
      width,
      doubles.coefficients.byteOffset,
      doubles.scores.byteOffset,
    );
  }

  protected addGradient(rows: number): void {
    const { kernels, doubles, integers } = this.workspace;
    const { indicesAddress, valuesAddress, width } = this;
    kernels.addSparseGradient(
      integers.offsets.byteOffset,
      indicesAddress,
      valuesAddress,
      rows,
      width,
      doubles.scores.byteOffset,
      doubles.gradient.byteOffset,
    );
  }
}

function countNonZeros(values: Float64Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) count++;
  return count;
}

/** Whichever of the two layouts is the faster to pass over, unless the column is too large to copy. */
function fasterLayout(column: VectorColumn, width: number): VectorColumn {
  const cells = column.length * column.size;
  if (8 * cells > MOST_RESIDENT_BYTES) return column;
  const stored = column.kind === "dense" ? column.slots : [column.values];
  const nonZeros = stored.reduce((count, values) => count + countNonZeros(values), 0);
  return nonZeros < cells * (width === 1 ? 0.2 : 0.6) ? toSparse(column) : toDense(column);
}

export function createFeatureBlocks(column: VectorColumn, width: number, resident: boolean): FeatureBlocks {
  return column.kind === "dense" ? new DenseBlocks(column, width, resident) : new SparseBlocks(column, width, resident);
}

/** The blocks for a model with this many scores to a row, made once for each column. */
export function featureBlocks(column: VectorColumn, scores: number): FeatureBlocks {
  const width = scores === 1 ? 1 : roundUpToEven(scores);
  return derive(column, `featureBlocks ${width}`, () => {
    const laidOut = fasterLayout(column, width);
    return createFeatureBlocks(laidOut, width, byteSizeOf(laidOut) <= MOST_RESIDENT_BYTES);
  });
}
