import type { Context } from "aws-lambda";
import { STAGES_HASH_VARIABLE } from "../../shared/aws/settings.ts";
import { addUsage, type Usage } from "../../shared/base/cost.ts";
import type { Meter } from "../../shared/run/budget/ledger.ts";
import { pauseClock } from "./pause-clock.ts";
import { countRequests } from "./requests.ts";
import { memoryMb, settings } from "./stack.ts";

/** An invocation is billed two state transitions: its own, and the Choice after it or the start of its child execution. */
const TRANSITIONS_PER_INVOCATION = 2;

/** Start-up is billed, with the first invocation. */
let startUpSeconds = process.uptime();

export interface LambdaHost extends Meter {
  /** When the invocation times out, as `Date.now` counts. */
  readonly deadline: number;
  readonly stagesHash?: string;
  shouldPause(): boolean;
  seconds(): number;
  /** Adds what this thread cannot see: the requests of the others, and the state machine's retries. */
  charge(usage: Usage): void;
}

/** The Host of one invocation. */
export function hostOf(context: Context): LambdaHost {
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  const requests = countRequests();
  const gigabytes = memoryMb / 1024;
  // The write that stores this usage is counted ahead of time.
  let charged: Usage = {
    invocation: 1,
    transition: TRANSITIONS_PER_INVOCATION,
    gbSecond: gigabytes * startUpSeconds,
    write: 1,
  };
  startUpSeconds = 0;
  return {
    capacity: settings.capacity,
    stagesHash: process.env[STAGES_HASH_VARIABLE],
    memoryMb,
    deadline: Date.now() + context.getRemainingTimeInMillis(),
    shouldPause: pauseClock(() => context.getRemainingTimeInMillis()),
    seconds,
    charge(usage) {
      charged = addUsage([charged, usage]);
    },
    usage: () => addUsage([charged, requests(), { gbSecond: gigabytes * seconds() }]),
  };
}
