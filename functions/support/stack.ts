// The stack's settings and store, made once for the process, as a warm function's data is cached by its Store object.
import { tmpdir } from "node:os";
import { join } from "node:path";
import { diskMbFor, settingsFromEnvironment } from "../../shared/aws/settings.ts";
import { cacheShardsOf, ShardCache } from "../../shared/io/shards/shard-cache.ts";
import { FolderStore } from "../../shared/store/folder-store.ts";
import { S3Store } from "../../shared/store/s3-store.ts";

/** The share of the function's disk that caches shards. The rest is left to users' own stages. */
const CACHE_SHARE = 0.9;

export const settings = settingsFromEnvironment();
export const store = new S3Store(settings.bucket);
export const memoryMb = Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? settings.capacity.lambda.memoryMb);

const disk = new FolderStore(join(tmpdir(), "fanfold-shards"));
cacheShardsOf(store, new ShardCache(disk, CACHE_SHARE * diskMbFor(memoryMb) * 2 ** 20));
