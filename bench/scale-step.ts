// One step in a process of its own, so that the peak memory is that step's. bench/scale.ts runs it.
import { shardSource } from "../shared/io/shards/index.ts";
import { listSource } from "../shared/io/source.ts";
import { readExperiment } from "../shared/run/experiment/file.ts";
import { parseExperiment } from "../shared/run/experiment/schema.ts";
import { runKeys } from "../shared/run/layout.ts";
import { createRun, requireDocument, type StoredResult } from "../shared/run/records.ts";
import { evaluate } from "../shared/run/steps/evaluate.ts";
import { plan } from "../shared/run/steps/plan.ts";
import { reduce } from "../shared/run/steps/reduce.ts";
import { readRound } from "../shared/run/steps/rounds.ts";
import { putDocument } from "../shared/store/documents.ts";
import { FolderStore } from "../shared/store/folder-store.ts";

const [name, folder, data] = process.argv.slice(2);
const store = new FolderStore(folder);
const host = { capacity: { memoryMb: 3008 } };
const RUN = "large";

/** Plans 100,000 fits, makes one, and stores copies of its result, with other scores, for the rest. */
async function fill(): Promise<void> {
  const grid = {
    "lr.regParam": Array.from({ length: 200 }, (_, at) => at / 100),
    "lr.elasticNetParam": Array.from({ length: 100 }, (_, at) => at / 100),
  };
  const experiment = parseExperiment({
    ...(await readExperiment("examples/churn/experiment.yaml")),
    grid,
    limits: { maxFits: 100_000 },
  });
  await createRun(store, { runId: RUN, experiment, origin: "library" });
  await plan(store, RUN, host);
  await evaluate(store, RUN, { round: 0, batch: 0 }, host);
  const { tasks, batches } = await readRound(store, RUN, 0);
  const keyOf = (index: number) => runKeys(RUN).result({ round: 0, index });
  const real = await requireDocument<StoredResult>(store, keyOf(batches[0][0]));
  for (const index of tasks.keys())
    await putDocument(store, keyOf(index), { ...real, metric: 0.7 + 0.1 * Math.sin(index) });
}

const steps: Record<string, () => Promise<unknown>> = {
  shard: async () => shardSource(store, { source: await listSource(data), options: {} }),
  fill,
  reduce: () => reduce(store, RUN, 0, host),
};
const started = performance.now();
await steps[name]();
console.log(
  JSON.stringify({ seconds: (performance.now() - started) / 1000, peakMb: process.resourceUsage().maxRSS / 1024 }),
);
