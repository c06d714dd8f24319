export { type LoadOptions, loadShards, ShardLostError } from "./load-shards.ts";
export type { ShardManifest } from "./manifest.ts";
export { shardFrame } from "./shard-frame.ts";
export { countParts, type ShardJob, shardPart, shardSource } from "./shard-source.ts";
