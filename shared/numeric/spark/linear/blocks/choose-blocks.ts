// Chooses the layout in which a linear model's kernels read a features column, and caches it.
import { countNonZeros } from "../../../../base/arrays.ts";
import { byteSizeOf, derive, type VectorColumn } from "../../../../frame/column.ts";
import { toDense, toSparse } from "../../../../frame/vector-layout.ts";
import { roundUpToEven } from "../../../wasm/workspace.ts";
import { DenseBlocks } from "./dense-blocks.ts";
import type { FeatureBlocks } from "./feature-blocks.ts";
import { PackedBlocks, packedBytes } from "./packed-blocks.ts";
import { SparseBlocks } from "./sparse-blocks.ts";

/** No copy of a column is larger than this. */
const MAX_RESIDENT_BYTES = 32 * 2 ** 20;
const MAX_KEPT_BYTES = 96 * 2 ** 20;
const MAX_KEPT_BLOCKS = 32;

/** Whichever layout is the faster to pass over, unless the column is too large to convert. */
function createBlocks(column: VectorColumn, width: number): FeatureBlocks {
  const cells = column.length * column.size;
  const isConvertible = 16 * cells <= MAX_RESIDENT_BYTES;
  if (column.kind === "dense" && !isConvertible)
    return new DenseBlocks(column, width, byteSizeOf(column) <= MAX_RESIDENT_BYTES);
  const numEntries =
    column.kind === "dense"
      ? column.slots.reduce((count, slot) => count + countNonZeros(slot), 0)
      : column.offsets[column.length];
  if (isConvertible && numEntries >= cells * (width === 1 ? 0.25 : 0.65))
    return new DenseBlocks(toDense(column), width, true);
  return packedBytes(column.length, numEntries, width) <= MAX_RESIDENT_BYTES
    ? new PackedBlocks(column, width)
    : new SparseBlocks(toSparse(column), width);
}

interface Holder {
  blocks?: FeatureBlocks;
}

/** The cached blocks, oldest first. The references are weak, so that blocks go when their column does. */
const filled: WeakRef<Holder>[] = [];

/** A cache of columns does not count their blocks, each of which also reserves gigabytes of address space. */
function dropOldBlocks(): void {
  let bytes = 0;
  const newestDropped = filled.findLastIndex((reference, at) => {
    bytes += reference.deref()?.blocks?.workspace.doubles.scores.buffer.byteLength ?? 0;
    return bytes > MAX_KEPT_BYTES || filled.length - at > MAX_KEPT_BLOCKS;
  });
  for (const reference of filled.splice(0, newestDropped + 1)) delete reference.deref()?.blocks;
}

/** The blocks for a model with this many scores to a row, which fits on the same column share. */
export function blocksFor(column: VectorColumn, scores: number): FeatureBlocks {
  const width = scores === 1 ? 1 : roundUpToEven(scores);
  const holder = derive<Holder>(column, `blocks ${width}`, () => ({}));
  if (!holder.blocks) {
    dropOldBlocks();
    holder.blocks = createBlocks(column, width);
    filled.push(new WeakRef(holder));
  }
  return holder.blocks;
}
