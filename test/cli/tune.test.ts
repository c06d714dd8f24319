import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  CrossValidator,
  LogisticRegression,
  MulticlassClassificationEvaluator,
  Pipeline,
  readData,
  VectorAssembler,
} from "../../shared/index.ts";
import { baseExperiment, csvOf, projectPath, workspace } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { findings } from "../support/tuning.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const [assemble, lr] = baseExperiment().pipeline;

test("the table ranks the candidates and names the winner's params; all else goes to stderr", async () => {
  const { code, stdout, stderr } = await workspace().fanfold("tune", "experiment.json");
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /^rank +logLoss +± +lr.regParam\n1 +0\.\d+ +\S+ +0.01 +selected\n2 .* 1\b.*\n\nbest +lr.regParam = 0.01\n/,
  );
  expect(stderr).toMatch(/^2 candidates, 3 folds: 6 fits\n/);
});

test("a run finds what the library finds, on any number of workers", async () => {
  const changes = {
    search: { type: "tpe", params: { numCandidates: 8, numStartup: 3, batchSize: 2 } },
    metrics: ["f1"],
  };
  const grid = { "lr.regParam": { type: "logUniform", min: 0.001, max: 1 } };
  const settings = { seed: 1, stratify: true, repeats: 2, outerFolds: 2, trainScores: true, outOfFold: true };
  const { tune, path } = workspace(
    baseExperiment({ ...changes, grid, validation: { type: "CrossValidator", params: settings } }),
  );
  const [one, three] = [
    await tune("--workers", "1", "--store", "one"),
    await tune("--workers", "3", "--store", "three"),
  ];
  const { report } = await new CrossValidator({
    estimator: new Pipeline({
      stages: [new VectorAssembler(assemble.params), new LogisticRegression({ uid: "lr", ...lr.params })],
    }),
    evaluator: new MulticlassClassificationEvaluator(baseExperiment().evaluator.params),
    paramSpace: grid,
    columnImportance: true,
    ...changes,
    ...settings,
  }).fit(await readData(path("rows.csv")));
  expect(findings(one)).toEqual(findings(report));
  expect(findings(three)).toEqual(findings(report));
  expect(readFileSync(one.outOfFoldUri, "utf8").trim().split("\n")).toHaveLength(1 + 2 * 120);
});

test("the same experiment is the same run; other params or other rows are another", async () => {
  const { tune, write } = workspace();
  const first = await tune();
  expect(await tune()).toEqual(first);
  write("rows.csv", csvOf(mixedRows(120, 2)));
  const second = await tune();
  write("experiment.json", baseExperiment({ pipeline: [assemble, { ...lr, params: { ...lr.params, maxIter: 1 } }] }));
  const third = await tune();
  expect(new Set([first, second, third].map(({ runId }) => runId)).size).toBe(3);
  expect(new Set([first, second, third].map(({ bestMetric }) => bestMetric)).size).toBe(3);
});

test("running again replaces a damaged model, and a run whose folder was deleted is not listed", async () => {
  const { tune, json, path } = workspace();
  const first = await tune();
  const file = `${first.modelUri}/metadata/part-00000`;
  writeFileSync(file, "{");
  expect(findings(await tune())).toEqual(findings(first));
  expect(JSON.parse(readFileSync(file, "utf8")).class).toMatch(/PipelineModel$/);

  rmSync(path(".fanfold/runs", first.runId), { recursive: true });
  expect(await json("runs")).toEqual([]);
  await tune();
  expect(await json("runs")).toHaveLength(1);
});

test("warnings about the folds are given even if the run then fails", async () => {
  const index = { type: "StringIndexer", params: { inputCol: "colour", outputCol: "code" } };
  const { fanfold, write } = warmWorkspace(baseExperiment({ pipeline: [index, assemble, lr] }));
  write("rows.csv", csvOf(mixedRows().map((row) => ({ ...row, colour: row.id === 5 ? "teal" : "red" }))));
  expect(await fanfold("tune", "experiment.json")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/warning: In column "colour", category "teal" occurs only in/),
  });
});

test("a further metric that is undefined says why, and leaves the test score standing", async () => {
  const { tune, write } = warmWorkspace(baseExperiment({ metrics: ["areaUnderROC"], test: { uri: "rows.csv" } }));
  write("rows.csv", csvOf(mixedRows().map((row) => ({ ...row, answer: row.id % 4 ? row.answer : "maybe" }))));
  const report = await tune();
  expect(report.test).toMatchObject({ metric: expect.any(Number), metrics: { areaUnderROC: null } });
  expect(report.warnings.join()).toMatch(/areaUnderROC has no value: .*for two classes/);
});

describe("a wrong experiment exits 2 before any fit, and says what would be valid", () => {
  const huge = Object.fromEntries(
    ["regParam", "tol", "maxIter", "threshold"].map((name) => [`lr.${name}`, Array.from({ length: 1000 }, () => 1)]),
  );
  test.each([
    [
      { pipeline: [assemble, { ...lr, type: "LogisticRegresion" }] },
      /pipeline\[1\].type.*Did you mean "LogisticRegression"/,
    ],
    [{ pipeline: [assemble, { ...lr, params: { regparam: 1 } }] }, /has no param "regparam". Did you mean "regParam"/],
    [{ pipeline: [assemble, lr, lr] }, /"lr" is in the pipeline twice/],
    [{ grid: { "svm.regParam": [1] } }, /"svm.regParam" names no stage.*The stage ids are: assemble, lr/],
    [
      { grid: { "lr.elasticNetParam": [0, 2] } },
      /lr.elasticNetParam must be a number that is at least 0 and at most 1, not 2/,
    ],
    [{ grid: { "lr.regParam": 0.1 } }, /grid\["lr.regParam"\]: must be a list of values/],
    [
      { grid: { "assemble.inputCols": [["x0"], ["x9"]] } },
      /VectorAssembler "assemble": there is no column "x9".*The columns are: .*colour/,
    ],
    [{ grid: huge }, /needs 3,000,000,000,000 fits, and limits.maxFits is 10,000/],
    [{ data: { uri: "rose.csv" } }, /data: .*rose.csv/],
    [{ test: { uri: "experiment.json" } }, /^error: test: /m],
    [{ validaton: {} }, /validaton is not a known key. Did you mean "validation"/],
    [{ evaluator: undefined }, /evaluator is missing/],
    [{ metrics: ["rmse"] }, /metrics\[0\]: there is no metric "rmse".*areaUnderROC/],
    [{ validation: { type: "CrossValidator", params: { foldCol: "id" } } }, /holds 3 in row 4, but with numFolds 3/],
    [{ promote: { name: "m", when: "better" } }, /Add test: \{uri\}/],
  ])("%#", async (changes, message) => {
    const { fanfold, path } = warmWorkspace(baseExperiment(changes));
    const { code, stdout, stderr } = await fanfold("tune", "experiment.json");
    expect(stderr).toMatch(message);
    expect([code, stdout, existsSync(path(".fanfold/runs"))]).toEqual([2, "", false]);
  });

  test("as do a missing file and a wrong flag", async () => {
    const { fanfold } = workspace();
    expect(await fanfold("tune", "nothing.json")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no experiment file nothing.json"),
    });
    expect(await fanfold("tune", "experiment.json", "--workers", "0")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("from 1 to"),
    });
  });
});

test("if every candidate fails, the run fails with the cause and saves no model", async () => {
  const { fanfold, json, path } = workspace(
    baseExperiment({ pipeline: [assemble, { ...lr, type: "NaiveBayes" }], grid: {} }),
  );
  expect(await fanfold("tune", "experiment.json")).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/all candidates failed.*takes values of 0 or more/),
  });
  const [{ runId, status }] = await json("runs");
  expect([status, existsSync(path(".fanfold/runs", runId, "model"))]).toEqual(["failed", false]);
});

test("a stage of the user's own is tuned, saved and used through --stages", async () => {
  const clip = { id: "clip", type: "Clip", params: { inputCol: "x0", outputCol: "low" } };
  const pipeline = [clip, { ...assemble, params: { ...assemble.params, inputCols: ["low", "x1"] } }, lr];
  const { tune, fanfold } = workspace(baseExperiment({ pipeline, grid: { "clip.ceiling": [-5, 5] } }));
  const stages = ["--stages", projectPath("examples/custom-stage.ts")];
  const { bestParams, modelUri } = await tune(...stages);
  expect(bestParams).toEqual({ "clip.ceiling": 5 });
  expect((await fanfold("predict", modelUri, "rows.csv", "--json", ...stages)).stdout.trim().split("\n")).toHaveLength(
    120,
  );
  expect(await fanfold("predict", modelUri, "rows.csv")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/fanfold.Clip.*--stages/),
  });
});

test("users' text cannot steer the terminal", async () => {
  const { fanfold } = warmWorkspace(
    baseExperiment({ name: "\u001b[2Jgone", grid: { "lr.rawPredictionCol": ["\u001b[31mred"] } }),
  );
  const outputs = [await fanfold("tune", "experiment.json"), await fanfold("runs")];
  expect(outputs.map(({ code, stdout }) => [code, stdout.includes("\u001b")])).toEqual([
    [0, false],
    [0, false],
  ]);
});
