// What each function may reach in S3, by key. The stock grants of the CDK allow far more actions than a Store uses.
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { DATA_FOLDERS } from "../shared/aws/settings.ts";
import { scheduleKeys, stackKeys } from "../shared/aws/stack-keys.ts";
import { REUSE_INDEX, RUN_INDEX, runKeys, UPLOADS } from "../shared/run/run-keys.ts";
import { joinKey } from "../shared/store/keys.ts";
import type { ResolvedProps } from "./props.ts";

export interface Access {
  /** Whether it reads experiments' data: the data folders, and the data buckets. */
  readonly sources?: boolean;
  readonly read?: readonly string[];
  readonly write?: readonly string[];
  /** Those of `write` that may be sent in parts, which have to be cleared away if that fails. */
  readonly writeInParts?: readonly string[];
  readonly delete?: readonly string[];
}

// Keys are made for this stand-in, which then becomes a wildcard, so that they cannot drift from the layout.
const ANY = 987654321;
export const patternOf = (key: string): string => key.replaceAll(String(ANY), "*");

const run = runKeys(String(ANY));
const stack = stackKeys(String(ANY));
const anyTask = { round: ANY, index: ANY };

const RUNS = "runs/*";
const RUN_SCRATCH = "scratch/runs/*";
const SHARDS = "scratch/data/*";
const REUSE_OFFERS = `${REUSE_INDEX}/*`;
const NAMES = "models/*";
const MODEL = `${run.model}/*`;
const FOLD_FILES = `${run.foldFiles}/*`;
export const ITEMS = stack.items("*");

const STARTING = [run.run, run.owner, `${RUN_INDEX}/*`];
const REUSING = [REUSE_OFFERS, `${run.results(ANY)}/*`, FOLD_FILES];
const REOPENING = [run.cancelled, run.failure, run.rebuilds];

const RECEIPT = run.receipt(ANY, ANY);

const fit: Access = {
  read: [RUNS, RUN_SCRATCH, SHARDS],
  write: [`${run.results(ANY)}/*`, FOLD_FILES, run.checkpoint(anyTask), run.shardsLost, RECEIPT],
};

export const ACCESS = {
  Begin: {
    sources: true,
    read: [RUNS, RUN_SCRATCH],
    write: [...STARTING, run.sources, run.limits, run.spend, ITEMS],
    delete: REOPENING,
  },
  Shard: { sources: true, read: [RUNS, RUN_SCRATCH, SHARDS], write: [SHARDS, `${run.shardTimes}/*`, RECEIPT] },
  Plan: {
    sources: true,
    read: [RUNS, RUN_SCRATCH, SHARDS, REUSE_OFFERS],
    write: [...REUSING, SHARDS, run.plan, run.clock, run.tasks(ANY), run.opening(ANY), run.rebuilds, run.spend, ITEMS],
    delete: [run.shardsLost],
  },
  Fit: fit,
  LargeFit: fit,
  Fault: { write: [RECEIPT] },
  Reduce: {
    read: [RUNS, RUN_SCRATCH, REUSE_OFFERS],
    write: [
      ...REUSING,
      run.tasks(ANY),
      run.opening(ANY),
      run.collected(ANY),
      run.cut(ANY),
      run.ranking,
      run.fault(ANY, ANY),
      run.spend,
      ITEMS,
    ],
    delete: [run.result(anyTask)],
  },
  Refit: {
    sources: true,
    read: [RUNS, RUN_SCRATCH, SHARDS, NAMES],
    write: [
      MODEL,
      run.predictions,
      run.report,
      NAMES,
      SHARDS,
      `${run.checkpoint("refit")}*`,
      run.shardsLost,
      run.spend,
      FOLD_FILES,
      ITEMS,
    ],
    writeInParts: [run.predictions],
    delete: [MODEL, FOLD_FILES],
  },
  Fail: { write: [run.failure] },
  Notify: {},
  Schedule: {
    sources: true,
    read: [RUNS, scheduleKeys("*").lastRun],
    write: [...STARTING, ...Object.values(scheduleKeys("*"))],
  },
  Api: {
    sources: true,
    read: [RUNS, NAMES, RECEIPT, `${run.scratch}/model.zip`],
    // It puts a report back if a name takes the run just as the run is being deleted.
    write: [...STARTING, run.cancelled, run.limits, run.report, NAMES, `${UPLOADS}/*`, `${run.scratch}/model.zip`],
    delete: [RUNS, RUN_SCRATCH, `${RUN_INDEX}/*`, REUSE_OFFERS],
  },
} satisfies Record<string, Access>;

/** What the command and the library do in the bucket, when they are pointed at the stack. The console serves the API's routes. */
export const RUN_ACCESS: Access = {
  sources: true,
  read: [RUNS, NAMES, "scratch/*"],
  write: [...ACCESS.Api.write, SHARDS],
  writeInParts: [`${UPLOADS}/*`],
  delete: ACCESS.Api.delete,
};

export const PREDICT_ACCESS: Access = { read: [NAMES, MODEL] };

export type FunctionId = keyof typeof ACCESS;

/** A statement that allows the actions, or none if there are no resources. */
export const allow = (actions: string[], resources: string[]): PolicyStatement[] =>
  resources.length > 0 ? [new PolicyStatement({ actions, resources })] : [];

/** The buckets, and the keys that their objects are encrypted with. */
export interface Storage {
  readonly bucket: IBucket;
  readonly keys: readonly IKey[];
  readonly dataBuckets: ResolvedProps["dataBuckets"];
}

export const WRITE_WITH_KEY = ["kms:Decrypt", "kms:GenerateDataKey"];

export const arnsOf = (keys: readonly (IKey | undefined)[]): string[] => [
  ...new Set(keys.flatMap((key) => key?.keyArn ?? [])),
];

export function statementsFor(access: Access, { bucket, keys, dataBuckets }: Storage): PolicyStatement[] {
  const objects = (patterns: readonly string[] = []) => patterns.map((key) => bucket.arnForObjects(patternOf(key)));
  const sources = access.sources ? dataBuckets : [];
  const folders = access.sources ? DATA_FOLDERS.map((folder) => `${folder}/*`) : [];
  // Without ListBucket a missing key is a 403, not a 404. That check has no prefix, so the grant can have none.
  const listed = access.read ? [bucket, ...sources.flatMap((source) => (source.prefix ? [] : source.bucket))] : [];
  const folderListings = sources
    .filter(({ prefix }) => prefix)
    .map(
      (source) =>
        new PolicyStatement({
          actions: ["s3:ListBucket"],
          resources: [source.bucket.bucketArn],
          conditions: { StringLike: { "s3:prefix": `${source.prefix}/*` } },
        }),
    );
  return [
    ...allow(
      ["s3:ListBucket"],
      listed.map(({ bucketArn }) => bucketArn),
    ),
    ...folderListings,
    ...allow(
      ["s3:GetObject"],
      [
        ...objects(access.read),
        ...objects(folders),
        ...sources.map((source) => source.bucket.arnForObjects(joinKey(source.prefix, "*"))),
      ],
    ),
    ...allow(["s3:PutObject"], objects(access.write)),
    ...allow(["s3:AbortMultipartUpload"], objects(access.writeInParts)),
    ...allow(["s3:DeleteObject"], objects(access.delete)),
    ...allow(["kms:Decrypt"], arnsOf(sources.map(({ encryptionKey }) => encryptionKey))),
    ...allow(access.write ? WRITE_WITH_KEY : ["kms:Decrypt"], access.read || access.write ? arnsOf(keys) : []),
  ];
}
