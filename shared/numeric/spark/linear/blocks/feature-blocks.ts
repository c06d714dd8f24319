// Runs one pass of a linear model over its rows, block by block, which gives the loss and its gradient.
import type { VectorColumn } from "../../../../frame/column.ts";
import { createWorkspace, type Kernels, roundUpToEven, type Workspace } from "../../../wasm/workspace.ts";

/** Some rows on their way through the kernels. */
interface Block {
  readonly kernels: Kernels;
  /** An even number: a last row without a partner is given one that weighs 0. */
  readonly rows: number;
  /** The doubles that a row of scores takes. */
  readonly width: number;
  readonly scores: Float64Array;
  readonly labels: Float64Array;
  readonly weights: Float64Array;
  /** Whether rows have weights. If not, each weighs 1, but for the one that pads the block. */
  readonly weighted: boolean;
  /** A double for each row, for the loss's own use. */
  readonly spare: Float64Array;
}

/** Returns the weighted sum of the rows' losses, and replaces each score by that sum's gradient with respect to it. */
export type RowLoss = (block: Block) => number;

function sharedLengths(size: number, width: number, blockRows: number) {
  return {
    // The model that a pass reads, and the gradients of the total loss that it writes.
    coefficients: size * width,
    intercepts: width,
    gradient: size * width,
    interceptGradient: width,
    // For the objective, which makes that model from its variables.
    variables: size * width,
    scales: size,
    centres: size,
    ridges: size,
    // A block.
    scores: blockRows * width,
    labels: blockRows,
    weights: blockRows,
    spare: blockRows,
  };
}

type SharedArrays = keyof ReturnType<typeof sharedLengths>;

/** A column as the kernels read it, with the arrays for a pass over it. Fits share them, so one must not yield midway. */
export abstract class FeatureBlocks<Doubles extends string = never, Integers extends string = never> {
  readonly workspace: Workspace<SharedArrays | Doubles, Integers>;
  private readonly length: number;

  /** `doubles` and `integers` are the lengths of the layout's own arrays. */
  constructor(
    { length, size }: VectorColumn,
    readonly width: number,
    protected readonly blockRows: number,
    doubles: Record<Doubles, number>,
    integers?: Record<Integers, number>,
  ) {
    this.length = length;
    this.workspace = createWorkspace<SharedArrays | Doubles, Integers>(
      { ...sharedLengths(size, width, blockRows), ...doubles },
      integers,
    );
  }

  /** Makes the block from row `start` up to `end` the one that the next two methods read. */
  protected open?(start: number, end: number): void;
  /** The last two arguments of this method and the next are addresses. */
  protected abstract addScores(rows: number, coefficients: number, scores: number): void;
  protected abstract addGradient(rows: number, scoreGradients: number, gradient: number): void;

  /** The total loss of the model in the workspace. */
  pass(loss: RowLoss, allLabels: Float64Array, allWeights: Float64Array | undefined): number {
    const { width, blockRows, length } = this;
    const { kernels, doubles } = this.workspace;
    const { scores, labels, weights, spare, coefficients, intercepts, gradient, interceptGradient } = doubles;
    gradient.fill(0);
    interceptGradient.fill(0);
    weights.fill(1);
    let total = 0;
    for (let start = 0; start < length; start += blockRows) {
      const end = Math.min(start + blockRows, length);
      const rows = roundUpToEven(end - start);
      labels.set(allLabels.subarray(start, end));
      if (allWeights) weights.set(allWeights.subarray(start, end));
      if (rows > end - start) labels[rows - 1] = weights[rows - 1] = 0;
      this.open?.(start, end);
      kernels.fillRows(scores.byteOffset, rows, width, intercepts.byteOffset);
      this.addScores(rows, coefficients.byteOffset, scores.byteOffset);
      total += loss({ kernels, rows, width, scores, labels, weights, weighted: allWeights !== undefined, spare });
      kernels.sumRows(scores.byteOffset, rows, width, interceptGradient.byteOffset);
      this.addGradient(rows, scores.byteOffset, gradient.byteOffset);
    }
    return total;
  }
}
