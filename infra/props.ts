import type { ISecurityGroup, IVpc, SubnetSelection } from "aws-cdk-lib/aws-ec2";
import type { IKey } from "aws-cdk-lib/aws-kms";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import * as z from "zod";
import { DEFAULT_CONCURRENCY_SHARE } from "../shared/aws/settings.ts";
import { DEFAULT_PRICES, type Prices } from "../shared/base/cost.ts";
import { InputError } from "../shared/base/errors.ts";
import { type ExperimentInput, parseDocument } from "../shared/run/experiment/schema.ts";
import type { Limits } from "../shared/run/host.ts";

export interface FanfoldSchedule {
  /** An EventBridge expression, in UTC: `rate(1 day)` or `cron(0 3 * * ? *)`. */
  readonly expression: string;
  /** The experiment, or the path of its file. A data uri such as `data/sales` means the stack's own bucket. */
  readonly experiment: ExperimentInput | string;
  /** Without it, true. */
  readonly enabled?: boolean;
}

export interface FanfoldDataBucket {
  readonly bucket: IBucket;
  /** The one folder that runs may read, such as `exports/sales`. Without it, the whole bucket. */
  readonly prefix?: string;
  /** The key that its objects are encrypted with. Without it, the bucket's own `encryptionKey`, if it has one. */
  readonly encryptionKey?: IKey;
}

export interface FanfoldProps {
  /** Where data, runs and models are kept. Its policy and lifecycle rules are left to you. Without it, a new one. */
  readonly bucket?: IBucket;
  /** Encrypts the bucket, the topic, the queue, the logs and the functions' settings. Without it, keys that AWS owns. */
  readonly encryptionKey?: IKey;
  /** Where the functions run. Its subnets must reach S3, Step Functions, Lambda and SNS. Without it, outside any VPC. */
  readonly vpc?: IVpc;
  /** Without it, the VPC's private subnets. */
  readonly vpcSubnets?: SubnetSelection;
  /** Without it, one new group, which lets nothing in and HTTPS out. */
  readonly securityGroups?: readonly ISecurityGroup[];
  /** Buckets whose objects runs may read. Without it, only `uploads/` and `data/` of the stack's own bucket. */
  readonly dataBuckets?: readonly (IBucket | FanfoldDataBucket)[];
  /** The path of a file that exports your own stages and evaluators, and imports from "fanfold". */
  readonly stages?: string;
  /** Retuning on a timetable, by name. */
  readonly schedules?: Readonly<Record<string, FanfoldSchedule>>;
  /** The memory of the function that each fit runs on first. Without it, 1,769, which has one whole vCPU. */
  readonly memoryMb?: number;
  /**
   * The memory of the larger function, for fits that need more or have died once, and of plan, reduce and the refit.
   * Without it, 3,008, the most that a new account allows, or `memoryMb` if that is more.
   */
  readonly largeMemoryMb?: number;
  /** The timeout of one invocation. A longer fit pauses and goes on in another. Without it, 900, which is Lambda's most. */
  readonly timeoutSeconds?: number;
  /** The timeout of one execution. A run that takes longer fails, and can be resumed. Without it, 24. */
  readonly runTimeoutHours?: number;
  /** What no experiment's `limits` can exceed. Without it, 100,000 fits, 500 dollars and 1,000 invocations at once. */
  readonly caps?: Partial<Limits>;
  /** US dollars, for estimates and reports. Without it, those of arm64 in us-east-1. */
  readonly prices?: Partial<Prices>;
  /** How long shards, checkpoints and other things that can be rebuilt are kept. Without it, 14. */
  readonly scratchDays?: number;
  /** One of the periods that CloudWatch Logs offers. Without it, 30. */
  readonly logRetentionDays?: number;
  /** How much of the account's unreserved Lambda quota one run may take. Without it, 0.5. */
  readonly concurrencyShare?: number;
  /** Reserved for each of the two functions that fit, and the most fits at once. Without it, nothing is reserved. */
  readonly reservedConcurrency?: number;
  /** Whether there is a CloudWatch dashboard. Without it, true. */
  readonly dashboard?: boolean;
  /** Whether there is a REST API. Without it, true. */
  readonly api?: boolean;
  /**
   * API Gateway writes access logs with one role for the whole account and region. `replace` sets that role,
   * `existing` relies on the one that is set, and `none` writes no access logs.
   * Without it, `existing` if the app has the CDK's flag `disableCloudWatchRole`, and otherwise `replace`.
   */
  readonly apiLogRole?: "replace" | "existing" | "none";
  /** The API's steady rate; bursts may be twice that. Without it, 20. */
  readonly apiRequestsPerSecond?: number;
}

const NEW_ACCOUNT_MEMORY_MB = 3008;

const memoryMb = z.int().min(256).max(10_240);

const RETENTION_DAYS = Object.values(RetentionDays).filter((days) => typeof days === "number");

/** A folder of a bucket, without its outer slashes. Wildcards are refused, as in a policy they would match other folders. */
const prefix = z
  .string()
  .regex(/^[^*?$]*$/, 'must be a folder, with no "*", "?" or "$"')
  .transform((folder) => folder.replace(/^\/+|\/+$/g, ""));

const schedule = z.strictObject({
  expression: z.string().regex(/^(rate|cron)\(.+\)$/, "must be rate(…) or cron(…)"),
  experiment: z.union([z.string(), z.record(z.string(), z.unknown())]),
  enabled: z.boolean().default(true),
});

const propsSchema = z
  .strictObject({
    stages: z.string().optional(),
    schedules: z
      .record(z.string().regex(/^[\w-]{1,64}$/), schedule, {
        error: 'must give schedules by names of letters, digits, "_" and "-"',
      })
      .default({}),
    memoryMb: memoryMb.default(1769),
    largeMemoryMb: memoryMb.optional(),
    timeoutSeconds: z.int().min(10).max(900).default(900),
    runTimeoutHours: z.int().min(1).max(8760).default(24),
    caps: z
      .strictObject({
        maxFits: z.int().min(1).default(100_000),
        maxCostUsd: z.number().positive().default(500),
        maxConcurrency: z.int().min(1).max(10_000).default(1000),
      })
      .prefault({}),
    prices: z
      .strictObject(Object.fromEntries(Object.keys(DEFAULT_PRICES).map((unit) => [unit, z.number().min(0).optional()])))
      .optional(),
    scratchDays: z.int().min(1).default(14),
    apiRequestsPerSecond: z.int().min(1).default(20),
    logRetentionDays: z.literal(RETENTION_DAYS).default(RetentionDays.ONE_MONTH),
    concurrencyShare: z.number().positive().max(1).default(DEFAULT_CONCURRENCY_SHARE),
    reservedConcurrency: z.int().min(1).optional(),
    dashboard: z.boolean().default(true),
    api: z.boolean().default(true),
    apiLogRole: z.enum(["replace", "existing", "none"]).optional(),
    dataBuckets: z.array(z.strictObject({ prefix: prefix.default("") })),
    // These hold constructs, which are kept out of the check. They are named so that a misspelling is pointed to them.
    bucket: z.never().optional(),
    encryptionKey: z.never().optional(),
    vpc: z.never().optional(),
    vpcSubnets: z.never().optional(),
    securityGroups: z.never().optional(),
  })
  .refine((props) => (props.largeMemoryMb ?? Infinity) >= props.memoryMb, {
    path: ["largeMemoryMb"],
    error: "must be at least memoryMb",
  });

/** Checks props, which may have come from cdk.json, and fills in their defaults. */
export function resolveProps(given: FanfoldProps) {
  const { bucket, encryptionKey, vpc, vpcSubnets, securityGroups, dataBuckets = [], ...plain } = given;
  const sources = dataBuckets.map((source): FanfoldDataBucket => ("bucketArn" in source ? { bucket: source } : source));
  const props = parseDocument(
    propsSchema,
    { ...plain, dataBuckets: sources.map(({ bucket: _, encryptionKey: __, ...rest }) => rest) },
    "the props",
  );
  if (!vpc && (vpcSubnets || securityGroups)) {
    throw new InputError(`${vpcSubnets ? "vpcSubnets" : "securityGroups"}: has no effect without vpc. Give that too.`);
  }
  if (bucket && plain.scratchDays) {
    throw new InputError("scratchDays: cannot be set on your own bucket. Give that a lifecycle rule for scratch/.");
  }
  return {
    ...props,
    bucket,
    encryptionKey,
    vpc,
    vpcSubnets,
    securityGroups,
    dataBuckets: sources.map((source, at) => ({
      bucket: source.bucket,
      prefix: props.dataBuckets[at].prefix,
      encryptionKey: source.encryptionKey ?? source.bucket.encryptionKey,
    })),
    largeMemoryMb: props.largeMemoryMb ?? Math.max(NEW_ACCOUNT_MEMORY_MB, props.memoryMb),
    prices: { ...DEFAULT_PRICES, ...props.prices },
  };
}

export type ResolvedProps = ReturnType<typeof resolveProps>;
