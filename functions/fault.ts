// Records why a batch was given up. The other batches go on, and reduce reports it.
import { recordFault } from "../shared/run/steps/evaluate.ts";
import { explain } from "./support/explain.ts";
import { taskHandler } from "./support/handlers.ts";
import { settings, store } from "./support/stack.ts";
import type { CaughtError, FitEvent } from "./support/states.ts";

export const handler = taskHandler("fault", (event: FitEvent & { error: CaughtError }) =>
  recordFault(store, event.runId, event, explain(event.error, settings.capacity)),
);
