// Fits and scores one batch, which is one (fold, ParamMap) unless the experiment packs more.
import type { Context } from "aws-lambda";
import { evaluate } from "../shared/run/steps/evaluate.ts";
import { namedError, taskHandler } from "./support/handlers.ts";
import { store } from "./support/stack.ts";
import { ERRORS, type FitEvent } from "./support/states.ts";

const fit = taskHandler("fit", (event: FitEvent, host) => evaluate(store, event.runId, event, host));

export async function handler(event: FitEvent, context: Context): Promise<void> {
  const { paused } = await fit(event, context);
  if (paused) throw namedError(ERRORS.paused, "the fit has saved its state, and goes on in a new invocation.");
}
