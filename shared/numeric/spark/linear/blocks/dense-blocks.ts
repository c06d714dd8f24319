// Lays a dense features column out in blocks of rows, for a linear model's kernels.
import type { DenseColumn } from "../../../../frame/column.ts";
import { roundUpToEven } from "../../../wasm/workspace.ts";
import { FeatureBlocks } from "./feature-blocks.ts";

/** A block is read twice in a pass, and should still be in the processor's cache the second time. */
const BLOCK_CACHE_LINES = 3000;

/** An odd number of cache lines for each slot, so that the slots do not crowd into the same sets of the cache. */
export const denseBlockRows = (size: number): number => 8 * (Math.min(Math.max(BLOCK_CACHE_LINES / size, 16), 128) | 1);

/** A `resident` column is copied once. Otherwise each block is copied on every pass, with the same result. */
export class DenseBlocks extends FeatureBlocks<"values"> {
  private address = 0;

  constructor(
    private readonly column: DenseColumn,
    width: number,
    private readonly resident: boolean,
  ) {
    const { length, size } = column;
    const blockRows = Math.min(denseBlockRows(Math.max(size, width)), roundUpToEven(length));
    const blocks = resident ? Math.ceil(length / blockRows) : 1;
    super(column, width, blockRows, { values: blocks * blockRows * size });
    if (resident) for (let start = 0; start < length; start += blockRows) this.copy(start, start * size);
  }

  private copy(start: number, place: number): void {
    const { column, blockRows } = this;
    for (let slot = 0; slot < column.size; slot++) {
      this.workspace.doubles.values.set(
        column.slots[slot].subarray(start, start + blockRows),
        place + slot * blockRows,
      );
    }
  }

  protected override open(start: number): void {
    if (!this.resident) this.copy(start, 0);
    this.address = this.workspace.doubles.values.byteOffset + (this.resident ? 8 * start * this.column.size : 0);
  }

  protected addScores(rows: number, coefficients: number, scores: number): void {
    const { address, blockRows, column, width } = this;
    this.workspace.kernels.addDenseScores(address, blockRows, column.size, rows, width, coefficients, scores);
  }

  protected addGradient(rows: number, scoreGradients: number, gradient: number): void {
    const { address, blockRows, column, width } = this;
    this.workspace.kernels.addDenseGradient(address, blockRows, column.size, rows, width, scoreGradients, gradient);
  }
}
