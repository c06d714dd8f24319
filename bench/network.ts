// npm run bench:network -- [--python PATH]
// Times the tabular network's training beside a network of the same shape in PyTorch, each on one thread, and prints a
// Markdown table. Both are warmed up by one epoch. Ours also scales its inputs and averages its weights in that time.
import { parseArgs } from "node:util";
import { Random } from "../shared/base/random.ts";
import { DataFrame, TabularNetworkRegressor, Vectors } from "../shared/index.ts";
import { hardware, measure, oneThreadEnvironment, printHeader, printRow } from "./measure.ts";

const { values: flags } = parseArgs({ options: { python: { type: "string", default: "python3" } } });

/** The sizes that drafts use, from the smallest to the largest, and one beyond them. */
const WORKLOADS = [
  { rows: 1024, numbers: 8, hiddenLayers: [32, 32], batchSize: 32, maxEpochs: 60 },
  { rows: 4096, numbers: 20, hiddenLayers: [64, 64, 64], batchSize: 64, maxEpochs: 25 },
  { rows: 16_384, numbers: 20, hiddenLayers: [128, 128, 128], batchSize: 128, maxEpochs: 8 },
  { rows: 16_384, numbers: 80, hiddenLayers: [128, 128, 128], batchSize: 256, maxEpochs: 5 },
  { rows: 16_384, numbers: 20, hiddenLayers: [256, 256, 256], batchSize: 256, maxEpochs: 4 },
].map((workload) => ({ ...workload, numFrequencies: 8, dropout: 0.1 }));

async function ourSeconds({ rows, numbers, ...params }: (typeof WORKLOADS)[number]): Promise<number> {
  const random = new Random(1);
  const data = DataFrame.fromRows(
    Array.from({ length: rows }, () => {
      const x = Array.from({ length: numbers }, () => random.nextGaussian());
      return { features: Vectors.dense(x), label: Math.sin(2 * x[0]) + x[1] * x[2] };
    }),
  );
  await new TabularNetworkRegressor({ ...params, maxEpochs: 1 }).fit(data);
  const started = process.cpuUsage();
  await new TabularNetworkRegressor(params).fit(data);
  const { user, system } = process.cpuUsage(started);
  return (user + system) / 1e6;
}

console.log(`${hardware()}\n`);
printHeader("Rows", "Numbers", "Layers", "Batch", "Ours, µs a row", "PyTorch's", "Times as fast");
for (const workload of WORKLOADS) {
  const ours = await ourSeconds(workload);
  const peer = [flags.python, "bench/network/torch_peer.py", JSON.stringify(workload)];
  const theirs: number = JSON.parse((await measure(peer, { env: oneThreadEnvironment })).stdout).cpuSeconds;
  const { rows, numbers, hiddenLayers, batchSize, maxEpochs } = workload;
  const perRow = (seconds: number) => ((1e6 * seconds) / (rows * maxEpochs)).toFixed(1);
  printRow(
    rows,
    numbers,
    hiddenLayers.join(" × "),
    batchSize,
    perRow(ours),
    perRow(theirs),
    (theirs / ours).toFixed(2),
  );
}
