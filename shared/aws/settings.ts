// What a deployed stack tells its functions and its callers about itself.
import { FanfoldError } from "../base/errors.ts";
import type { ShardFormat } from "../io/shards/manifest.ts";
import type { Capacity } from "../run/host.ts";
import { UPLOADS } from "../run/run-keys.ts";

/** The environment variable of each function, and the output of the stack, that hold the settings as JSON. */
export const SETTINGS_VARIABLE = "FANFOLD_STACK";
export const SETTINGS_OUTPUT = "FanfoldSettings";
/** Set as the user's own stages load in a function, to the hash of their code. */
export const STAGES_HASH_VARIABLE = "FANFOLD_STAGES_HASH";

/** Where in the stack's own bucket an experiment's data may lie. */
export const DATA_FOLDERS = [UPLOADS, "data"];

/** The disk of a function that reads shards. What fits its memory then fits its disk. Lambda gives at least 512. */
export const diskMbFor = (memoryMb: number): number => Math.max(512, memoryMb);

export const DEFAULT_CONCURRENCY_SHARE = 0.5;

export interface StackSettings {
  readonly formatVersion: number;
  readonly bucket: string;
  readonly stateMachineArn: string;
  readonly topicArn: string;
  /** What else runs may read: each a bucket's name, or that and a folder as `name/folder`. */
  readonly dataBuckets: readonly string[];
  readonly capacity: Required<Capacity>;
  /** The share of the account's unreserved Lambda quota that one run may use. Without it, DEFAULT_CONCURRENCY_SHARE. */
  readonly concurrencyShare?: number;
  readonly reservedConcurrency?: number;
  /** The newest format of shards that its functions can read. Without it, 1. */
  readonly shardFormat?: ShardFormat;
  /** The STACK_RELEASE of the code that it was deployed from. */
  readonly release?: number;
}

export function settingsFromEnvironment(): StackSettings {
  const json = process.env[SETTINGS_VARIABLE];
  if (!json) throw new FanfoldError(`${SETTINGS_VARIABLE} is not set, so this is not a function of a fanfold stack.`);
  return JSON.parse(json);
}
