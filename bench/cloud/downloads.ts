// What a fit asks of S3 as the data grows. A folder stands in for the bucket, as the counts do not depend on it.
import { join } from "node:path";
import { shardFrame } from "../../shared/io/shards/index.ts";
import { cacheShardsOf, ShardCache } from "../../shared/io/shards/shard-cache.ts";
import { parseExperiment } from "../../shared/run/experiment/schema.ts";
import type { StackCapacity } from "../../shared/run/host.ts";
import { bytesOf } from "../../shared/run/memory/estimate.ts";
import { createRun } from "../../shared/run/records.ts";
import { evaluate } from "../../shared/run/steps/evaluate.ts";
import { plan } from "../../shared/run/steps/plan.ts";
import { FolderStore } from "../../shared/store/folder-store.ts";
import { inScratchFolder } from "../measure.ts";
import { FEATURES, numericFrame } from "../numeric-table.ts";

class CountingStore extends FolderStore {
  /** The handler's receipt is the one write that it starts with. */
  readonly counts = { bytes: 0, reads: 0, writes: 1 };

  override async get(...args: Parameters<FolderStore["get"]>) {
    const bytes = await super.get(...args);
    this.counts.reads++;
    this.counts.bytes += bytes?.length ?? 0;
    return bytes;
  }

  override head(key: string) {
    this.counts.reads++;
    return super.head(key);
  }

  override put(...args: Parameters<FolderStore["put"]>) {
    this.counts.writes++;
    return super.put(...args);
  }
}

/** Measures what a function downloads for its first fit, and for its next, which is on another fold. */
export const measureDownloads = (numRows: number, capacity: StackCapacity) =>
  inScratchFolder(async (folder) => {
    const [runId, bucket] = ["downloads", join(folder, "bucket")];
    const host = { capacity: { ...capacity, memoryMb: 10_240 }, shouldPause: () => false };
    const planner = new FolderStore(bucket);
    const manifest = await shardFrame(planner, numericFrame(numRows));
    const experiment = parseExperiment({
      data: { uri: planner.uri(manifest.key) },
      pipeline: [
        { type: "VectorAssembler", params: { inputCols: FEATURES, outputCol: "features" } },
        { type: "LinearRegression" },
      ],
      evaluator: { type: "RegressionEvaluator" },
    });
    await createRun(planner, { runId, experiment, origin: "cli" });
    await plan(planner, runId, host);

    const store = new CountingStore(bucket);
    cacheShardsOf(store, new ShardCache(new FolderStore(join(folder, "disk")), Infinity));
    const fit = async (batch: number) => {
      Object.assign(store.counts, { bytes: 0, reads: 0, writes: 1 });
      await evaluate(store, runId, { round: 0, batch }, host);
      return { ...store.counts };
    };
    return { numRows, columnBytes: bytesOf(manifest), cold: await fit(0), warm: await fit(1) };
  });
