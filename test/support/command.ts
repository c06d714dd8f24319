import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { mixedRows } from "./mixed-data.ts";
import { scratchFolder } from "./scratch.ts";

export const projectPath = (path) => join(fileURLToPath(new URL("../../", import.meta.url)), path);

/** The arguments with which Node runs TypeScript. */
export const WITH_TYPESCRIPT = ["--import", new URL("typescript.mjs", import.meta.url).href];

/** Starts a program. `ended` gives its exit code and output. */
export function start(program, args, options) {
  const child = spawn(program, args, options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  return { child, output, ended: once(child, "close").then(([code]) => ({ code, ...output })) };
}

export const launchIn = (cwd, args) => start(process.execPath, [projectPath("dist/cli.cjs"), ...args], { cwd });

const COLUMNS = ["id", "x0", "x1", "x2", "colour", "label", "answer", "target"];

export const csvOf = (rows, columns = COLUMNS) =>
  `${[columns, ...rows.map((row) => columns.map((name) => row[name]))].join("\n")}\n`;

export const baseExperiment = (changes = {}) => ({
  name: "trial",
  data: { uri: "rows.csv" },
  pipeline: [
    { id: "assemble", type: "VectorAssembler", params: { inputCols: ["x0", "x1", "x2"], outputCol: "features" } },
    { id: "lr", type: "LogisticRegression", params: { labelCol: "answer" } },
  ],
  grid: { "lr.regParam": [1, 0.01] },
  evaluator: { type: "MulticlassClassificationEvaluator", params: { labelCol: "answer", metricName: "logLoss" } },
  validation: { type: "CrossValidator", params: { seed: 1 } },
  ...changes,
});

/** `fanfold` runs the command and gives its exit code and output. */
export function commandsOf(fanfold) {
  const json = async (...args) => {
    const { code, stdout, stderr } = await fanfold(...args, "--json");
    if (code !== 0) throw new Error(`exit ${code}: ${stderr}`);
    return JSON.parse(stdout);
  };
  return { fanfold, json, tune: (...args) => json("tune", "experiment.json", ...args) };
}

/** A folder with rows.csv and experiment.json, in which to run the built command. */
export function workspace(experiment = baseExperiment()) {
  const folder = scratchFolder();
  const path = (...names) => join(folder, ...names);
  const write = (name, content) =>
    writeFileSync(path(name), content.constructor === Object ? JSON.stringify(content) : content);
  write("rows.csv", csvOf(mixedRows()));
  write("experiment.json", experiment);
  const launch = (...args) => launchIn(folder, args);
  return { path, write, launch, ...commandsOf((...args) => launch(...args).ended) };
}
