// The figures of docs/operating.md. `npm run bench:cloud` deploys the stack on LocalStack and then runs this.
import { GetExecutionHistoryCommand, SFNClient } from "@aws-sdk/client-sfn";
import { StackRunner } from "../shared/aws/stack-runner.ts";
import { formatUsd } from "../shared/base/cost.ts";
import { grouped } from "../shared/base/wording.ts";
import { RunService } from "../shared/run/service.ts";
import { measureDownloads } from "./cloud/downloads.ts";
import { measureFitFunction } from "./cloud/fit-function.ts";
import { measureLargeReduce } from "./cloud/large-reduce.ts";
import { DOWNLOAD_BYTES_PER_SECOND, project } from "./cloud/projection.ts";
import { gridExperiment, ROWS_CSV } from "./cloud/workload.ts";
import { printHeader, printRow } from "./measure.ts";

if (!process.env.AWS_ENDPOINT_URL?.startsWith("http://127.0.0.1:"))
  throw new Error("Run this with `npm run bench:cloud`.");

const TASKS = 200;
const SIZES = [100_000, 1_000_000, 10_000_000];
const runner = await StackRunner.connect("Fanfold");
const service = new RunService(runner);
const rounded = (value: number) => Number(value.toPrecision(3));

async function largestStateBytes(runId: string): Promise<number> {
  const executionArn = (await runner.executions.describe(runId))?.executionArn;
  const { events = [] } = await new SFNClient().send(
    new GetExecutionHistoryCommand({ executionArn, maxResults: 1000 }),
  );
  return Math.max(...events.map((event) => event.stateEnteredEventDetails?.input?.length ?? 0));
}

async function measureRun(fits: number, fitsPerInvocation: number) {
  const experiment = { ...gridExperiment(runner.store.uri("data/bench.csv"), fits), fitsPerInvocation };
  const { runId } = await service.start(experiment, { origin: "cli" });
  const { cost, createdAt, finishedAt } = await service.follow(runId);
  const { invocation = 0, transition, gbSecond = 0, read, write } = cost?.usage ?? {};
  const seconds = Math.round((Date.parse(finishedAt) - Date.parse(createdAt)) / 1000);
  const stateBytes = await largestStateBytes(runId);
  const row = {
    fits,
    fitsPerInvocation,
    seconds,
    invocation,
    transition,
    gbSecond: rounded(gbSecond),
    read,
    write,
    stateBytes,
  };
  return { ...row, cost: formatUsd(cost?.usd ?? 0) };
}

const fitFunction = measureFitFunction(runner.settings);
console.log("The fit function");
console.table([fitFunction]);

await runner.store.put("data/bench.csv", ROWS_CSV);
const runs = [];
for (const [fits, packed] of [
  [20, 1],
  [TASKS, 50],
  [TASKS, 1],
])
  runs.push(await measureRun(fits, packed));
printHeader(
  "Fits",
  "`fitsPerInvocation`",
  "Invocations",
  "Transitions",
  "S3 reads",
  "S3 writes",
  "GB-seconds",
  "Largest state",
  "Wall time",
  "Cost at AWS's prices",
);
for (const run of runs) {
  const counts = [run.fits, run.fitsPerInvocation, run.invocation, run.transition, run.read, run.write, run.gbSecond];
  printRow(...counts.map((count) => grouped(count ?? 0)), `${run.stateBytes} bytes`, `${run.seconds} s`, run.cost);
}

console.log("Reduce, on a local folder");
console.table([await measureLargeReduce(100_000, runner.settings.capacity)]);

const downloads = [];
printHeader("Rows", "In memory, MB", "First fit, MB", "Reads", "Download, s", "Next fit, MB", "Reads", "Writes");
for (const numRows of SIZES) {
  const { columnBytes, cold, warm } = await measureDownloads(numRows, runner.settings.capacity);
  const megabytes = (bytes: number) => grouped(Math.round(bytes / 1e6));
  const seconds = (cold.bytes / DOWNLOAD_BYTES_PER_SECOND).toFixed(1);
  printRow(
    grouped(numRows),
    megabytes(columnBytes),
    megabytes(cold.bytes),
    cold.reads,
    seconds,
    megabytes(warm.bytes),
    warm.reads,
    warm.writes,
  );
  downloads.push(cold.bytes);
}

const [small, , large] = runs;
const { lambda } = runner.settings.capacity;
const secondsOf = ({ gbSecond }: typeof small) => gbSecond / (lambda.memoryMb / 1024);
const measured = {
  startUpSeconds: fitFunction.startUpCpuMs / 1000,
  secondsPerInvocation: secondsOf(large) / large.fits,
  fixedSeconds: small.seconds,
  coldBytes: downloads[1],
  readsPerFit: (large.read ?? 0) / large.fits,
  writesPerFit: (large.write ?? 0) / large.fits,
};
console.log("A PROJECTION, not a measurement, from these figures");
console.table([Object.fromEntries(Object.entries(measured).map(([name, value]) => [name, rounded(value)]))]);
printHeader("Fits", "On", "Wall time", "Cost");
for (const { fits, on, seconds, cost } of [1000, 10_000].flatMap((size) =>
  project(size, measured, runner.settings.capacity),
))
  printRow(grouped(fits), on, `${grouped(seconds)} s`, cost);
