import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { csvOf, projectPath } from "../support/command.ts";
import { useThreeFolds } from "../support/fewer-folds.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { warmWorkspace } from "../support/warm-command.ts";

describe("init writes an experiment that runs and learns", () => {
  const rows = mixedRows(200).map((row) => ({
    ...row,
    signed: 2 * row.label - 1,
    "x: #0": row.x0,
    prediction: row.x1,
    features: row.x2,
    day: `2024-03-0${1 + (row.id % 9)}`,
  }));
  const columns = ["id", "x: #0", "prediction", "features", "gappy", "colour", "flag", "day"];

  test.each([
    ["answer", [], "logLoss"],
    ["signed", [], "logLoss"],
    ["grade", ["text"], "logLoss"],
    ["target", [], "rmse"],
  ])("for the label %s", async (label, more, metricName) => {
    const { fanfold, json, write, path } = warmWorkspace();
    write("table.csv", csvOf(rows, [...columns, ...more, label]));
    expect((await fanfold("init", "table.csv", "--label", label, "-o", "plans/first.yaml")).code).toBe(0);
    expect(readFileSync(path("plans/first.yaml"), "utf8")).toMatch(
      /uri: "..\/table.csv".*# +id: it looks like an id.*DateEncoder/s,
    );
    useThreeFolds(path("plans/first.yaml"));
    const report = await json("tune", "plans/first.yaml");
    expect(report).toMatchObject({ metricName, failures: [] });
    expect(report.bestMetric).toBeLessThan(0.8 * report.baselineMetric);
  });

  test("and refuses an unknown label, or to write over a file", async () => {
    const { fanfold } = warmWorkspace();
    expect(await fanfold("init", "rows.csv", "--label", "answr")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Did you mean "answer"'),
    });
    expect(await fanfold("init", "rows.csv", "--label", "answer", "-o", "rows.csv")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("already exists"),
    });
  });
});

test("validate counts the fits and writes nothing", async () => {
  const { fanfold, path } = warmWorkspace();
  expect((await fanfold("validate", "experiment.json")).stdout).toBe(
    "The experiment is valid. 120 rows, 2 candidates, 3 folds: 6 fits.\n",
  );
  expect(existsSync(path(".fanfold"))).toBe(false);
});

test("runs and show give back what tune found", async () => {
  const { tune, json, fanfold, path } = warmWorkspace();
  const report = await tune();
  expect(await json("runs")).toMatchObject([
    { runId: report.runId, status: "succeeded", origin: "cli", bestMetric: report.bestMetric },
  ]);
  expect(await json("show", report.runId)).toEqual(report);
  await fanfold("show", report.runId, "--html", "report.html");
  expect(readFileSync(path("report.html"), "utf8")).toContain(report.runId);
  expect(await fanfold("cancel", report.runId)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("already succeeded"),
  });
  for (const runId of ["other", "../runs"])
    expect(await fanfold("show", runId)).toMatchObject({ code: 2, stderr: expect.stringContaining("there is no run") });
});

test("stages lists the types, and says which params have no effect", async () => {
  const { fanfold } = warmWorkspace();
  expect((await fanfold("stages")).stdout).toMatch(
    /^HashingTF +transformer.*^GBTClassifier +estimator.*^RankingEvaluator +evaluator/ms,
  );
  expect((await fanfold("stages", "LogisticRegression")).stdout).toMatch(/aggregationDepth: .*has no effect here/);
  expect(await fanfold("stages", "KMean")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "KMeans"'),
  });
});

test("the version is the package's", async () => {
  expect((await warmWorkspace().fanfold("--version")).stdout.trim()).toBe(
    JSON.parse(readFileSync(projectPath("package.json"), "utf8")).version,
  );
});
