import { DataFrame } from "../../frame/data-frame.ts";
import type { Store } from "../../store/store.ts";
import { Assembler, joinBatches } from "../assemble.ts";
import { decodeShard } from "./arrow.ts";
import type { Shard, ShardManifest } from "./manifest.ts";
import { readShards } from "./read-shards.ts";
import { takeBatch } from "./shard-writer.ts";

export interface LoadOptions {
  /** Load only these columns, in the manifest's order. Names that it lacks are ignored. */
  readonly columns?: readonly string[];
  /** Load only these rows, which must ascend. */
  readonly rows?: Int32Array;
  /** Puts the arrays in SharedArrayBuffers, so that threads receive them without a copy. */
  readonly shared?: boolean;
}

/** The shards that hold any of the rows, each with its range in `rows` and the number of its own first row. */
function locateRows(shards: readonly Shard[], rows: Int32Array | undefined) {
  let [firstRow, next] = [0, 0];
  const located = shards.flatMap((shard) => {
    const [offset, start] = [firstRow, next];
    firstRow += shard.numRows;
    while (rows && next < rows.length && rows[next] < firstRow) next++;
    return rows && next === start ? [] : [{ shard, offset, rows: rows?.subarray(start, next) }];
  });
  if (rows && next < rows.length) throw new RangeError(`row ${rows[next]} is beyond the ${firstRow} that are stored`);
  return located;
}

export async function loadShards(store: Store, manifest: ShardManifest, options: LoadOptions = {}): Promise<DataFrame> {
  const { rows, shared = false } = options;
  const wanted = new Set(options.columns ?? manifest.fields.map(({ name }) => name));
  const layouts = manifest.layouts.filter(({ name }) => wanted.has(name));
  const numRows = rows?.length ?? manifest.numRows;
  const needed = layouts.length > 0 ? locateRows(manifest.shards, rows) : [];
  const shards = needed.map(({ shard }) => shard);
  const files = readShards(store, shards, manifest.shards);
  const nextBatch = async (shard: Shard) => ({
    numRows: shard.numRows,
    columns: decodeShard((await files.next()).value, layouts),
  });
  if (shards.length === 1 && !rows && !shared) {
    return DataFrame.fromColumns(joinBatches([await nextBatch(shards[0])], layouts).columns);
  }
  const assembler = new Assembler(layouts, numRows, shared);
  for (const { shard, offset, rows: own } of needed) {
    const batch = await nextBatch(shard);
    const within = own?.map((row) => row - offset);
    assembler.append(within ? takeBatch(batch, within) : batch);
  }
  return DataFrame.fromColumns(assembler.finish().columns, numRows);
}
