// Shards a file in a process of its own, so that the peak memory is that of sharding. bench/scale.ts runs it.
import { shardSource } from "../shared/io/shards/index.ts";
import { listSource } from "../shared/io/source.ts";
import { FolderStore } from "../shared/store/folder-store.ts";

const [folder, data] = process.argv.slice(2);
const started = performance.now();
await shardSource(new FolderStore(folder), { source: await listSource(data), options: {} });
console.log(
  JSON.stringify({ seconds: (performance.now() - started) / 1000, peakMb: process.resourceUsage().maxRSS / 1024 }),
);
