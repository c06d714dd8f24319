// npm run bench:tuning -- [--python PATH] [--runs N] [--no-spark] [WORKLOAD...]
// Times whole tunings beside scikit-learn, LightGBM and Spark, and prints a Markdown table.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { shortNumber } from "../shared/base/wording.ts";
import type { Report } from "../shared/index.ts";
import {
  oneThreadEnvironment as env,
  hardware,
  inScratchFolder,
  type Measurement,
  measure,
  measureTune,
  median,
  printHeader,
  printRow,
  referencePath,
} from "./measure.ts";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    python: { type: "string", default: "python3" },
    runs: { type: "string", default: "5" },
    "no-spark": { type: "boolean" },
  },
});
const WORKLOADS = positionals.length > 0 ? positionals : ["text", "census", "digits", "forest", "boost"];
const TREE_WORKLOADS = ["forest", "boost"];

interface Result {
  readonly seconds: number;
  /** The seconds of a Python peer's whole process, which is how fanfold is timed. */
  readonly withStartUp?: number;
  readonly peakMb: number;
  readonly best: number;
}

async function medianOf(runs: number, time: () => Promise<number>): Promise<number> {
  const times: number[] = [];
  while (times.length < runs) times.push(await time());
  return median(times);
}

async function fanfold(workload: string): Promise<Result> {
  const file = referencePath("bench", `${workload}.json`);
  const { peakMb, stdout } = await measureTune(file, [], 5);
  const seconds = await medianOf(Number(flags.runs), async () => (await measureTune(file)).seconds);
  return { seconds, peakMb, best: (JSON.parse(stdout) as Report).bestMetric };
}

/** At its better job count, and by its own clock, which leaves out its start-up. */
async function pythonPeer(workload: string, ...options: string[]): Promise<Result> {
  const results: Result[] = [];
  for (const jobs of ["1", "2"]) {
    const command = [flags.python, referencePath("bench", "sklearn_peer.py"), workload, "--jobs", jobs, ...options];
    const { peakMb, stdout } = await measure(command, { env, watchEveryMs: 50 });
    const first: { seconds: number; best: number } = JSON.parse(stdout);
    const runs = first.seconds > 3 ? 1 : Number(flags.runs);
    const timed: Measurement[] = [];
    while (timed.length < runs) timed.push(await measure(command, { env }));
    results.push({
      ...first,
      peakMb,
      seconds: median(timed.map((run) => JSON.parse(run.stdout).seconds)),
      withStartUp: median(timed.map((run) => run.seconds)),
    });
  }
  return results.reduce((a, b) => (b.seconds < a.seconds ? b : a));
}

/** With seeded folds: PySpark checks a fold column row by row in Python, which would bias the comparison in our favour. */
function spark(workload: string): Promise<Result> {
  const experiment = JSON.parse(readFileSync(referencePath("bench", `${workload}.json`), "utf8"));
  experiment.data.uri = referencePath("bench", experiment.data.uri);
  experiment.validation.params = { numFolds: experiment.validation.params.numFolds, seed: 1 };
  return inScratchFolder(async (folder) => {
    const file = join(folder, "experiment.json");
    writeFileSync(file, JSON.stringify(experiment));
    const { peakMb, stdout } = await measure([flags.python, referencePath("spark", "run.py"), file, "--cores", "2"], {
      env,
      watchEveryMs: 1000,
    });
    const report: Pick<Report, "candidates" | "bestIndex"> & { seconds: number } = JSON.parse(stdout);
    return { seconds: report.seconds, peakMb, best: report.candidates[report.bestIndex].avgMetric ?? Number.NaN };
  });
}

const PEERS: Record<string, (workload: string) => Promise<Result> | undefined> = {
  "scikit-learn": (workload) => pythonPeer(workload),
  LightGBM: (workload) => (TREE_WORKLOADS.includes(workload) ? pythonPeer(workload, "--lightgbm") : undefined),
  Spark: (workload) => (flags["no-spark"] ? undefined : spark(workload)),
};

console.log(hardware());
printHeader("Workload", "Tool", "Seconds", "Times fanfold's", "With start-up", "Peak MB", "Best score");
const ratios = new Map(Object.keys(PEERS).map((peer): [string, number[]] => [peer, []]));
for (const workload of WORKLOADS) {
  const ours = await fanfold(workload);
  printRow(
    workload,
    "fanfold",
    ours.seconds.toFixed(2),
    "",
    ours.seconds.toFixed(2),
    Math.round(ours.peakMb),
    shortNumber(ours.best),
  );
  for (const [peer, run] of Object.entries(PEERS)) {
    const theirs = await run(workload);
    if (!theirs) continue;
    const ratio = theirs.seconds / ours.seconds;
    ratios.get(peer)?.push(ratio);
    printRow(
      "",
      peer,
      theirs.seconds.toFixed(2),
      ratio.toFixed(1),
      theirs.withStartUp?.toFixed(2) ?? "",
      Math.round(theirs.peakMb),
      shortNumber(theirs.best),
    );
  }
}

console.log();
for (const [peer, each] of ratios) {
  const geometricMean = each.reduce((product, ratio) => product * ratio, 1) ** (1 / each.length);
  if (each.length > 0)
    console.log(`${geometricMean.toFixed(1)} times as fast as ${peer}, as the geometric mean of ${each.length}`);
}
const startUp = await medianOf(11, async () => (await measure([process.execPath, "dist/cli.cjs", "stages"])).seconds);
console.log(`\`fanfold stages\`, which loads every stage, takes ${startUp.toFixed(2)} s`);
