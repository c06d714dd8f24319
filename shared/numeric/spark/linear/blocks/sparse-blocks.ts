// Lays a large sparse column out in blocks of compressed rows, for a linear model's kernels.
import type { SparseColumn } from "../../../../frame/column.ts";
import { roundUpToEven } from "../../../wasm/workspace.ts";
import { FeatureBlocks } from "./feature-blocks.ts";

const BLOCK_ROWS = 512;

/** A sparse column that is too large to pack. Each block is copied on every pass. */
export class SparseBlocks extends FeatureBlocks<"values", "offsets" | "indices"> {
  /** The addresses of the block's offsets, and of where the whole column's indices and values would begin. */
  private addresses: [offsets: number, indices: number, values: number] = [0, 0, 0];

  constructor(
    private readonly column: SparseColumn,
    width: number,
  ) {
    const { length, offsets } = column;
    let entries = 0;
    for (let start = 0; start < length; start += BLOCK_ROWS) {
      entries = Math.max(entries, offsets[Math.min(start + BLOCK_ROWS, length)] - offsets[start]);
    }
    super(column, width, BLOCK_ROWS, { values: entries }, { indices: entries, offsets: BLOCK_ROWS + 1 });
  }

  protected override open(start: number, end: number): void {
    const { column } = this;
    const { offsets, indices } = this.workspace.integers;
    const { values } = this.workspace.doubles;
    const [first, last] = [column.offsets[start], column.offsets[end]];
    offsets.set(column.offsets.subarray(start, end + 1));
    offsets[roundUpToEven(end - start)] = last;
    indices.set(column.indices.subarray(first, last));
    values.set(column.values.subarray(first, last));
    this.addresses = [offsets.byteOffset, indices.byteOffset - 4 * first, values.byteOffset - 8 * first];
  }

  protected addScores(rows: number, coefficients: number, scores: number): void {
    this.workspace.kernels.addSparseScores(...this.addresses, rows, this.width, coefficients, scores);
  }

  protected addGradient(rows: number, scoreGradients: number, gradient: number): void {
    this.workspace.kernels.addSparseGradient(...this.addresses, rows, this.width, scoreGradients, gradient);
  }
}
