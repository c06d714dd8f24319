// npm run bench:scale -- [ROWS...]
// Time and memory as the rows grow. The largest size needs 4 GB of disk.
import { closeSync, openSync, statSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../shared/numeric/random.ts";
import { hardware, inScratchFolder, measure, measureTune, printHeader, printRow } from "./measure.ts";

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100_000, 1_000_000, 10_000_000];
const COLUMNS = Array.from({ length: 20 }, (_, at) => `x${at}`);
const ROWS_PER_WRITE = 10_000;
const MEGABYTE = 2 ** 20;

function writeRows(file: string, numRows: number): void {
  const random = new Random(1);
  const descriptor = openSync(file, "w");
  writeSync(descriptor, `${COLUMNS},label\n`);
  const line = () => {
    const values = COLUMNS.map(() => (random.nextInt(20_000) - 10_000) / 1000);
    const signal = values.reduce((sum, value, at) => sum + value * ((at % 5) - 2), 0);
    return `${values},${Number(signal + 20 * random.nextGaussian() > 0)}\n`;
  };
  for (let done = 0; done < numRows; done += ROWS_PER_WRITE) {
    writeSync(descriptor, Array.from({ length: Math.min(ROWS_PER_WRITE, numRows - done) }, line).join(""));
  }
  closeSync(descriptor);
}

const experiment = {
  data: { uri: "rows.csv" },
  pipeline: [
    { type: "VectorAssembler", params: { inputCols: COLUMNS, outputCol: "features" } },
    { id: "lr", type: "LogisticRegression", params: { maxIter: 10, tol: 0 } },
  ],
  grid: { "lr.regParam": [0.1, 0.01] },
  evaluator: { type: "BinaryClassificationEvaluator" },
};

const shardAlone = (store: string, data: string) =>
  measure([process.execPath, "--import", "tsx", "bench/shard-alone.ts", store, data]).then(({ stdout }) =>
    JSON.parse(stdout),
  );

console.log(hardware());
printHeader(
  "Rows",
  "CSV MB",
  "Columns MB",
  "Sharding s",
  "Sharding peak MB",
  "Whole run s",
  "µs a row",
  "Whole run peak MB",
  "Allowed MB",
);
for (const numRows of SIZES) {
  await inScratchFolder(async (folder) => {
    const [data, file] = [join(folder, "rows.csv"), join(folder, "experiment.json")];
    writeRows(data, numRows);
    writeFileSync(file, JSON.stringify(experiment));
    const sharding = await inScratchFolder((store) => shardAlone(store, data));
    const run = await measureTune(file, ["--workers", "1"], 20);
    const columnsMb = (numRows * (COLUMNS.length + 1) * 8) / MEGABYTE;
    const megabytes = (size: number) => Math.round(size).toLocaleString("en-US");
    printRow(
      numRows.toLocaleString("en-US"),
      megabytes(statSync(data).size / MEGABYTE),
      megabytes(columnsMb),
      sharding.seconds.toFixed(1),
      megabytes(sharding.peakMb),
      run.seconds.toFixed(1),
      ((1e6 * run.seconds) / numRows).toFixed(1),
      megabytes(run.peakMb),
      megabytes(2 * columnsMb + 150),
    );
  });
}
