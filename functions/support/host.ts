import type { Context } from "aws-lambda";
import { addUsage, type Usage } from "../../shared/run/cost.ts";
import type { Host } from "../../shared/run/host.ts";
import { sharedS3Client } from "../../shared/store/s3-store.ts";
import { pauseClock } from "./pause-clock.ts";
import { settings } from "./stack.ts";

/** The task's own state, and either the Choice after it or the start of the child execution that it is in. */
const TRANSITIONS_PER_INVOCATION = 2;

let requests = { read: 0, write: 0 };
/** Start-up is billed, with the first invocation. */
let startUpSeconds = process.uptime();

// This step of the middleware is inside the retries, so each attempt counts.
sharedS3Client().middlewareStack.add(
  (next, { commandName = "" }) =>
    (request) => {
      if (/^(Get|Head)/.test(commandName)) requests.read++;
      if (/^(Put|List)/.test(commandName)) requests.write++;
      return next(request);
    },
  { step: "deserialize" },
);

export interface LambdaHost extends Required<Host> {
  /** Adds what other invocations used to the next `drainUsage`. */
  carry(usages: readonly (Usage | undefined)[]): void;
}

/** The Host of one invocation. */
export function hostOf(context: Context): LambdaHost {
  const gigabytes = Number(context.memoryLimitInMB) / 1024;
  let carried: Usage = { invocation: 1, transition: TRANSITIONS_PER_INVOCATION, gbSecond: gigabytes * startUpSeconds };
  let since = performance.now();
  startUpSeconds = 0;
  requests = { read: 0, write: 0 };
  return {
    capacity: settings.capacity,
    shouldPause: pauseClock(() => context.getRemainingTimeInMillis()),
    carry(usages) {
      carried = addUsage([carried, ...usages]);
    },
    drainUsage() {
      const now = performance.now();
      // The write that stores this usage is counted ahead of time.
      const usage = addUsage([carried, requests, { write: 1, gbSecond: (gigabytes * (now - since)) / 1000 }]);
      [carried, requests, since] = [{}, { read: 0, write: -1 }, now];
      return usage;
    },
  };
}
