// npm run bench:portfolio -- FOLDER [--write]
// Derives the order of the portfolio from the pool of candidates and a suite of tables, and prints it as a Markdown table.
// FOLDER holds a suite.json, such as portfolio/training_rows.py writes. Out-of-fold predictions are kept there, so only
// new candidates are fitted; delete FOLDER/fits after changing a learner. With --write, the order replaces the portfolio.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Entry } from "../shared/draft/portfolio/entry.ts";
import { printHeader, printRow } from "./measure.ts";
import { openTable, type SuiteTable } from "./portfolio/fit-entries.ts";
import { bestOffer, GrowingBlend, geometricMean } from "./portfolio/order.ts";
import { LEADING, POOL } from "./portfolio/pool.ts";

const PORTFOLIO_FILE = "shared/draft/portfolio/portfolio.ts";
/** A candidate that takes less than this share off the loss, on average, is left out. */
const MIN_GAIN = 2e-5;

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: "boolean" } } });
const [folder] = positionals;
if (!folder) throw new Error("Name the folder of a suite: npm run bench:portfolio -- FOLDER");
const suite: Record<string, SuiteTable> = JSON.parse(readFileSync(join(folder, "suite.json"), "utf8"));

const blends: GrowingBlend[] = [];
/** By id: the measured time on each table, and what the formula expected. */
const times = new Map<string, [measured: number, expected: number][]>(POOL.map(({ id }) => [id, []]));
for (const [name, described] of Object.entries(suite)) {
  console.error(name);
  const table = await openTable(folder, name, described);
  const trials = [];
  for (const entry of POOL) {
    const outcome = await table.outcomeOf(entry);
    if (!outcome) continue;
    times.get(entry.id)?.push([outcome.seconds, outcome.expectedSeconds]);
    trials.push([entry.id, { ...outcome, input: entry.input, inputSeconds: outcome.featureSeconds }] as const);
  }
  blends.push(new GrowingBlend(new Map(trials), table.truth));
}

const ordered: Entry[] = [];
function take(entry: Entry): void {
  const ratios = times.get(entry.id)?.map(([measured, expected]) => measured / expected) ?? [];
  // The mean of the ratios, and not their middle, as it is the slow tables that overrun a budget.
  const costFactor = ratios.length > 0 ? ratios.reduce((sum, ratio) => sum + ratio) / ratios.length : 1;
  ordered.push({ ...entry, costFactor: Number(costFactor.toPrecision(2)) });
  for (const blend of blends) blend.add(entry.id);
}

for (const entry of LEADING) take(entry);
const firstLosses = blends.map(({ loss }) => loss);
printHeader("Place", "Candidate", "Gain, %", "Seconds a fit", "Validation loss, beside the leading entries'");
let left = POOL.filter((entry) => !LEADING.includes(entry));
while (left.length > 0) {
  const offer = bestOffer(
    blends,
    left.map(({ id }) => id),
  );
  if (!offer) break;
  const [entry] = left.filter(({ id }) => id === offer.id);
  left = left.filter((other) => other !== entry);
  const isTaken = offer.gain >= MIN_GAIN;
  if (isTaken) take(entry);
  const loss = geometricMean(blends.map(({ loss }, at) => loss / firstLosses[at]));
  printRow(
    isTaken ? ordered.length : "out",
    entry.id,
    (100 * offer.gain).toFixed(3),
    offer.seconds.toFixed(2),
    loss.toFixed(4),
  );
}

if (flags.write) {
  const [head] = readFileSync(PORTFOLIO_FILE, "utf8").split(" = [");
  writeFileSync(PORTFOLIO_FILE, `${head} = [\n${ordered.map((entry) => JSON.stringify(entry)).join(",\n")}\n];\n`);
  execFileSync("npx", ["biome", "format", "--write", PORTFOLIO_FILE]);
}
