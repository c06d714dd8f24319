import { byteSizeOf, derive, type VectorColumn } from "../../../../frame/column.ts";
import { toDense, toSparse } from "../../../../frame/vector-layout.ts";
import { DenseBlocks } from "./dense-blocks.ts";
import { type FeatureBlocks, roundUpToEven } from "./feature-blocks.ts";
import { PackedBlocks, packedBytes } from "./packed-blocks.ts";
import { SparseBlocks } from "./sparse-blocks.ts";

/** No copy of a column is larger than this. */
const MOST_RESIDENT_BYTES = 32 * 2 ** 20;

function countNonZeros(values: Float64Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) count++;
  return count;
}

/** Whichever of the two layouts is the faster to pass over, unless the column is too large to convert. */
function fasterLayout(column: VectorColumn, width: number): VectorColumn {
  const cells = column.length * column.size;
  if (16 * cells > MOST_RESIDENT_BYTES) return column;
  const nonZeros =
    column.kind === "dense"
      ? column.slots.reduce((count, slot) => count + countNonZeros(slot), 0)
      : column.values.length;
  return nonZeros < cells * (width === 1 ? 0.25 : 0.65) ? toSparse(column) : toDense(column);
}

/** The blocks for a model with this many scores to a row, made once for each column. They depend on nothing else. */
export function blocksFor(given: VectorColumn, scores: number): FeatureBlocks {
  const width = scores === 1 ? 1 : roundUpToEven(scores);
  return derive(given, `blocks ${width}`, () => {
    const column = fasterLayout(given, width);
    if (column.kind === "dense") return new DenseBlocks(column, width, byteSizeOf(column) <= MOST_RESIDENT_BYTES);
    return new (packedBytes(column, width) <= MOST_RESIDENT_BYTES ? PackedBlocks : SparseBlocks)(column, width);
  });
}
