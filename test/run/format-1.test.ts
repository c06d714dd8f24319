// test/fixtures/format-1 was written by the first release, and is never written again: every later version must open it.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CrossValidatorModel, PipelineModel, readData } from "../../shared/index.ts";
import { projectPath } from "../support/command.ts";
import { findings } from "../support/tuning.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const fixture = (name) => projectPath(`test/fixtures/format-1/${name}`);
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const expected = readJson(fixture("expected.json"));

function storeCopy() {
  const space = warmWorkspace();
  cpSync(fixture("store"), space.path(".fanfold"), { recursive: true });
  return space;
}

const closeTo = (rows) =>
  rows.map(({ prediction, probability }) => ({
    prediction,
    probability: probability.map((share) => expect.closeTo(share, 12)),
  }));

test("its runs are listed, and the report opens whole", async () => {
  const { json, path } = storeCopy();
  expect((await json("runs")).map(({ runId, status }) => [runId, status])).toEqual([
    ["stopped", "cancelled"],
    ["finished", "succeeded"],
  ]);
  const moved = {
    modelUri: path(".fanfold/runs/finished/model"),
    outOfFoldUri: path(".fanfold/runs/finished/out-of-fold.csv"),
  };
  expect(await json("show", "finished")).toMatchObject({
    ...readJson(fixture("store/runs/finished/report.json")),
    ...moved,
  });
});

test("its named model predicts as it did", async () => {
  const { stdout } = await storeCopy().fanfold("predict", "live", fixture("rows.csv"), "--json");
  expect(
    stdout
      .trim()
      .split("\n")
      .slice(0, 5)
      .map((line) => JSON.parse(line)),
  ).toMatchObject(closeTo(expected.run));
});

test("its stopped run resumes from the stored shards and results", async () => {
  const { candidates } = await storeCopy().json("resume", "stopped");
  const metricsOf = (all) => all.flatMap(({ foldMetrics }) => foldMetrics);
  const finished = readJson(fixture("store/runs/finished/report.json"));
  expect(metricsOf(candidates)).toEqual(metricsOf(finished.candidates).map((metric) => expect.closeTo(metric, 9)));
});

test("its saved validator predicts as it did, and keeps its report", async () => {
  const model = await CrossValidatorModel.load(fixture("validator"));
  const rows = model
    .transform(await readData(fixture("rows.csv")))
    .select("prediction", "probability")
    .limit(5)
    .collect();
  expect(JSON.parse(JSON.stringify(rows))).toEqual(closeTo(expected.validator));
  expect(findings(model.report)).toMatchObject(expected.report);
});

test("a newer format is refused by name", async () => {
  const { path, fanfold } = storeCopy();
  for (const name of ["report.json", "model/fanfold.json"]) {
    const file = path(".fanfold/runs/finished", name);
    writeFileSync(file, JSON.stringify({ ...readJson(file), formatVersion: 2 }));
  }
  expect(await fanfold("show", "finished")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/report.json has format 2.*Upgrade fanfold/),
  });
  await expect(PipelineModel.load(path(".fanfold/runs/finished/model"))).rejects.toThrow(/fanfold.json has format 2/);
});
