import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { draftExperiment } from "../../../shared/draft/draft.ts";
import { PipelineModel, readData } from "../../../shared/index.ts";
import { getDocument } from "../../../shared/store/documents.ts";
import { csvOf } from "../../support/command.ts";
import { withThreeFolds } from "../../support/fewer-folds.ts";
import { mixedRows } from "../../support/mixed-data.ts";
import { findings } from "../../support/tuning.ts";
import { runLocally, runOnStack } from "./support/runs.ts";
import { dataBucket, store } from "./support/stack.ts";

it("a drafted `best` run gives the same report and model on the stack as on threads", async () => {
  const rows = mixedRows(240).map((row) => ({
    ...row,
    day: `2024-03-${10 + ((row.id * 7) % 19)}`,
    // Part line and part steps, so that no one kind of learner is enough.
    answer:
      row.id === 5 ? "NA" : row.x0 + 2 * Math.sign(row.x1) * Math.sign(row.x2) + Math.sin(row.id) > 0 ? "yes" : "no",
  }));
  await dataBucket.put(
    "drafted.csv",
    csvOf(rows, ["id", "x0", "x1", "x2", "gappy", "colour", "day", "text", "answer"]),
  );
  const uri = dataBucket.uri("drafted.csv");
  const experiment = {
    ...parse(withThreeFolds(await draftExperiment(uri, { label: "answer", preset: "best" }))),
    fitsPerInvocation: 25,
    reuseFits: false,
  };
  const [cloud, local] = await Promise.all([runOnStack(experiment), runLocally(experiment)]);
  expect(cloud.failures).toEqual([]);
  expect(cloud.candidates.length).toBeGreaterThan(25);
  expect(cloud.timing.longestPathSeconds).toBeGreaterThan(0);
  expect(cloud.blend.members.length).toBeGreaterThan(1);
  expect(findings(cloud)).toEqual(findings(local));

  // The manifest has the hash of each of the model's files.
  const manifest = JSON.parse(readFileSync(join(local.modelUri, "fanfold.json"), "utf8"));
  expect(await getDocument(store, `runs/${cloud.runId}/model/fanfold.json`)).toEqual(manifest);

  const data = await readData(uri);
  const predictions = async ({ modelUri }) =>
    (await PipelineModel.load(modelUri)).transform(data).select("probability").collect();
  expect(await predictions(cloud)).toEqual(await predictions(local));
});
