// Lays a column with many zeros out as packed matrices, for a linear model's kernels.
import type { SparseColumn, VectorColumn } from "../../../../frame/column.ts";
import { countBlock, countSlot } from "../../../../frame/vector-layout.ts";
import { addEntry, PackedMatrix, type Packing, tally } from "../../../wasm/packed-matrix.ts";
import { roundUpToEven } from "../../../wasm/workspace.ts";
import { FeatureBlocks } from "./feature-blocks.ts";

type Side = "row" | "slot";

/** How many entries each row has, and each slot. */
function lengthsOf(column: VectorColumn): Record<Side, Int32Array> {
  const row = new Int32Array(column.length);
  if (column.kind === "dense") return { row, slot: Int32Array.from(column.slots, (values) => countSlot(values, row)) };
  countBlock(column, row);
  return { row, slot: tally(column.indices.subarray(0, column.offsets[column.length]), column.size) };
}

function packSlot(values: Float64Array, slot: number, byRow: Packing, bySlot: Packing): void {
  for (let row = 0; row < values.length; row++) {
    if (values[row] === 0) continue;
    addEntry(byRow, row, slot, values[row]);
    addEntry(bySlot, slot, row, values[row]);
  }
}

function packSparse({ length, offsets, indices, values }: SparseColumn, byRow: Packing, bySlot: Packing): void {
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      addEntry(byRow, row, indices[at], values[at]);
      addEntry(bySlot, indices[at], row, values[at]);
    }
  }
}

/** Roughly the memory that packing takes. */
export const packedBytes = (numRows: number, numEntries: number, width: number): number =>
  24 * numEntries + 8 * numRows * (width + 4);

/** A column without its zeros, as a single block, packed twice: by row for the scores, and by slot for the gradient. */
export class PackedBlocks extends FeatureBlocks<`${Side}Values`, `${Side}Table` | `${Side}Sources`> {
  protected readonly addScores: () => void;
  protected readonly addGradient: () => void;

  constructor(column: VectorColumn, width: number) {
    const lengths = lengthsOf(column);
    const [row, slot] = [new PackedMatrix(lengths.row), new PackedMatrix(lengths.slot)];
    super(
      column,
      width,
      roundUpToEven(column.length),
      { rowValues: row.entryCount, slotValues: slot.entryCount },
      {
        rowTable: row.tableLength,
        rowSources: row.entryCount,
        slotTable: slot.tableLength,
        slotSources: slot.entryCount,
      },
    );
    const { coefficients, scores, gradient } = this.workspace.doubles;
    const byRow = row.layOut({ ...this.arraysOf("row"), source: coefficients, target: scores, width });
    const bySlot = slot.layOut({ ...this.arraysOf("slot"), source: scores, target: gradient, width });
    if (column.kind === "sparse") packSparse(column, byRow, bySlot);
    else for (const [index, values] of column.slots.entries()) packSlot(values, index, byRow, bySlot);
    this.addScores = this.productOf("row", row);
    this.addGradient = this.productOf("slot", slot);
  }

  private arraysOf(side: Side) {
    const { doubles, integers } = this.workspace;
    return { table: integers[`${side}Table`], sources: integers[`${side}Sources`], values: doubles[`${side}Values`] };
  }

  private productOf(side: Side, { groupCount }: PackedMatrix): () => void {
    const { table, sources, values } = this.arraysOf(side);
    const { addPackedProduct } = this.workspace.kernels;
    return addPackedProduct.bind(null, table.byteOffset, sources.byteOffset, values.byteOffset, groupCount, this.width);
  }
}
