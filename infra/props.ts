import type { IBucket } from "aws-cdk-lib/aws-s3";
import * as z from "zod";
import { DEFAULT_PRICES, type Prices } from "../shared/run/cost.ts";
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

export interface FanfoldProps {
  /** Buckets whose objects runs may read. Without it, only `uploads/` and `data/` of the stack's own bucket. */
  readonly dataBuckets?: readonly IBucket[];
  /** The path of a file that exports your own stages and evaluators, and imports from "fanfold". */
  readonly stages?: string;
  /** Retuning on a timetable, by name. */
  readonly schedules?: Readonly<Record<string, FanfoldSchedule>>;
  /** Of the function that each fit runs on first. Without it, 1,769, which has one whole vCPU. */
  readonly memoryMb?: number;
  /**
   * Of the function for fits that need more or have died once, and of plan, reduce and the refit.
   * Without it, 3,008, the most that a new account allows, or `memoryMb` if that is more.
   */
  readonly largeMemoryMb?: number;
  /** Of one invocation. A longer fit pauses and goes on in another. Without it, 900, which is Lambda's most. */
  readonly timeoutSeconds?: number;
  /** Of one execution. A run that takes longer fails, and can be resumed. Without it, 24. */
  readonly runTimeoutHours?: number;
  /** What no experiment's `limits` can exceed. Without it, 100,000 fits, 500 dollars and 1,000 invocations at once. */
  readonly caps?: Partial<Limits>;
  /** US dollars, for estimates and reports. Without it, those of arm64 in us-east-1. */
  readonly prices?: Partial<Prices>;
  /** How long shards, checkpoints and other things that can be rebuilt are kept. Without it, 14. */
  readonly scratchDays?: number;
  /** The API's steady rate; bursts may be twice that. Without it, 20. */
  readonly apiRequestsPerSecond?: number;
}

const NEW_ACCOUNT_MEMORY_MB = 3008;

const memoryMb = z.int().min(256).max(10_240);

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
    dataBuckets: z.array(z.string()).optional(),
  })
  .refine((props) => (props.largeMemoryMb ?? Infinity) >= props.memoryMb, {
    path: ["largeMemoryMb"],
    error: "must be at least memoryMb",
  });

/** Checks props, which may have come from cdk.json, and fills in their defaults. */
export function resolveProps({ dataBuckets = [], ...plain }: FanfoldProps) {
  const props = parseDocument(
    propsSchema,
    { ...plain, dataBuckets: dataBuckets.map((bucket) => bucket.bucketName) },
    "the props",
  );
  return {
    ...props,
    dataBuckets,
    largeMemoryMb: props.largeMemoryMb ?? Math.max(NEW_ACCOUNT_MEMORY_MB, props.memoryMb),
    prices: { ...DEFAULT_PRICES, ...props.prices },
  };
}

export type ResolvedProps = ReturnType<typeof resolveProps>;
