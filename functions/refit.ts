import { refit } from "../shared/run/steps/refit.ts";
import { advance, taskHandler } from "./support/handlers.ts";
import { stepFor } from "./support/next.ts";
import { store } from "./support/stack.ts";
import type { Run } from "./support/states.ts";

export const handler = taskHandler("refit", (run: Run, host) =>
  advance(run, async () => stepFor(run, await refit(store, run.runId, host))),
);
