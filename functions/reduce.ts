import { reduce } from "../shared/run/steps/reduce.ts";
import { advance, taskHandler } from "./support/handlers.ts";
import { stepFor } from "./support/next.ts";
import { store } from "./support/stack.ts";
import type { Run } from "./support/states.ts";

export const handler = taskHandler("reduce", (run: Run & { round: number }, host) =>
  advance(run, async () => stepFor(run, await reduce(store, run.runId, run.round, host))),
);
