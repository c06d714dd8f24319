// A run's limit on its cost, once `resume` has changed it.

import { formatUsd } from "../../base/cost.ts";
import { InputError, RunError } from "../../base/errors.ts";
import { getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import type { Capacity } from "../host.ts";
import { runKeys } from "../run-keys.ts";

/** The `field` of the failure of a run that has stopped at its limit. */
export const COST_LIMIT_FIELD = "limits.maxCostUsd";

export class CostLimitError extends RunError {
  readonly field = COST_LIMIT_FIELD;
}

export async function setCostLimit(store: Store, runId: string, maxCostUsd: unknown, capacity: Capacity) {
  const refuse = (cause: string) => new InputError(`maxCostUsd ${cause}`, { field: "maxCostUsd" });
  const cap = capacity.caps?.maxCostUsd ?? Infinity;
  if (!capacity.lambda) throw refuse("limits runs on a stack, and this one is on this machine. Leave it out.");
  if (typeof maxCostUsd !== "number" || !(maxCostUsd > 0)) throw refuse("must be a number of dollars above 0.");
  if (maxCostUsd > cap) throw refuse(`is over the stack's cap of ${formatUsd(cap)}. Raise its caps.maxCostUsd first.`);
  await putDocument(store, runKeys(runId).limits, { maxCostUsd });
}

export const changedCostLimit = async (store: Store, runId: string): Promise<number | undefined> =>
  (await getDocument<{ maxCostUsd: number }>(store, runKeys(runId).limits))?.maxCostUsd;
