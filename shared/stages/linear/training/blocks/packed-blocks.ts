import type { SparseColumn } from "../../../../frame/column.ts";
import { PackedMatrix } from "../../../../numeric/kernels/packed-matrix.ts";
import { FeatureBlocks, roundUpToEven } from "./feature-blocks.ts";

type Side = "row" | "slot";
type Product = (from: number, to: number) => void;

function rowOfEachEntry({ length, offsets }: SparseColumn): Int32Array {
  const rows = new Int32Array(offsets[length]);
  for (let row = 0; row < length; row++) for (let at = offsets[row]; at < offsets[row + 1]; at++) rows[at] = row;
  return rows;
}

/** Roughly the memory that packing takes. */
export const packedBytes = ({ length, offsets }: SparseColumn, width: number): number =>
  24 * offsets[length] + 8 * length * (width + 4);

/** A sparse column as a single block, packed twice: by row for the scores, and by slot for the gradient. */
export class PackedBlocks extends FeatureBlocks<`${Side}Values`, `${Side}Table` | `${Side}Offsets`> {
  private readonly byRow: Product;
  private readonly bySlot: Product;

  constructor(column: SparseColumn, width: number) {
    const rows = rowOfEachEntry(column);
    const slots = column.indices.subarray(0, rows.length);
    const [row, slot] = [new PackedMatrix(rows, column.length), new PackedMatrix(slots, column.size)];
    super(
      column,
      width,
      roundUpToEven(column.length),
      { rowValues: row.entryCount, slotValues: slot.entryCount },
      {
        rowTable: row.tableLength,
        rowOffsets: row.entryCount,
        slotTable: slot.tableLength,
        slotOffsets: slot.entryCount,
      },
    );
    this.byRow = this.pack("row", row, slots, column.values);
    this.bySlot = this.pack("slot", slot, rows, column.values);
  }

  private pack(side: Side, matrix: PackedMatrix, terms: Int32Array, entries: Float64Array): Product {
    const { width } = this;
    const { kernels, doubles, integers } = this.workspace;
    const [table, offsets, values] = [integers[`${side}Table`], integers[`${side}Offsets`], doubles[`${side}Values`]];
    const { groupCount } = matrix;
    matrix.write(terms, entries, width, { table, offsets, values });
    return (from, to) =>
      kernels.addPackedProduct(table.byteOffset, offsets.byteOffset, values.byteOffset, groupCount, width, from, to);
  }

  protected addScores(_rows: number, coefficients: number, scores: number): void {
    this.byRow(coefficients, scores);
  }

  protected addGradient(_rows: number, slopes: number, gradient: number): void {
    this.bySlot(slopes, gradient);
  }
}
