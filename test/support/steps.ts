import { DEFAULT_PRICES } from "../../shared/base/cost.ts";
import { parseExperiment } from "../../shared/run/experiment/schema.ts";
import { tuningOf } from "../../shared/run/experiment/to-tuning.ts";
import { inspect, listSources } from "../../shared/run/inspect.ts";
import { createRun, requireDocument } from "../../shared/run/records.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { evaluate } from "../../shared/run/steps/evaluate.ts";
import { plan } from "../../shared/run/steps/plan.ts";
import { reduce } from "../../shared/run/steps/reduce.ts";
import { refit } from "../../shared/run/steps/refit.ts";
import { MemoryStore } from "../../shared/store/memory-store.ts";
import { baseExperiment, workspace } from "./command.ts";

export const LAMBDA = { memoryMb: 3008, lambda: { memoryMb: 1769, timeoutSeconds: 900, prices: DEFAULT_PRICES } };
export const RUN = "run";

export const experimentWith = (changes, space = workspace()) =>
  parseExperiment(baseExperiment({ data: { uri: space.path("rows.csv") }, ...changes }));

/** Calls the steps one after another, as a runner would. `after` is called after each round of fits, and after each reduce. */
export async function runSteps(experiment, { host = { capacity: LAMBDA }, shardBytes, deliveries = 1, after } = {}) {
  const store = new MemoryStore();
  await createRun(store, { runId: RUN, experiment, origin: "library" });
  const sources = await listSources(store, experiment, tuningOf(experiment));
  const inspected = await inspect(store, experiment, host.capacity, {
    ...sources,
    data: { ...sources.data, shardBytes },
  });
  const calls = { evaluate: 0, refit: 0 };
  let next = await plan(store, RUN, host, inspected);
  while (next.step !== "done") {
    const { round, batches = [] } = next;
    for (let delivery = 0; delivery < deliveries; delivery++) {
      for (const batch of batches.toReversed()) {
        do calls.evaluate++;
        while ((await evaluate(store, RUN, { round, batch }, host)).paused);
      }
      if (round !== undefined) await after?.("evaluate", store);
      calls.refit += Number(round === undefined);
      next = await (round === undefined ? refit(store, RUN, host) : reduce(store, RUN, round, host));
      if (round !== undefined) await after?.("reduce", store);
    }
  }
  return {
    report: await requireDocument(store, runKeys(RUN).report),
    calls,
    store,
    shards: inspected.data.shards.length,
  };
}
