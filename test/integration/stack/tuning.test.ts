import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { GetExecutionHistoryCommand } from "@aws-sdk/client-sfn";
import { describe, expect, it } from "vitest";
import { mapConcurrently } from "../../../shared/base/concurrency.ts";
import { costOf, DEFAULT_PRICES } from "../../../shared/base/cost.ts";
import {
  BinaryClassificationEvaluator,
  CrossValidator,
  LogisticRegression,
  ParamGridBuilder,
  PipelineModel,
  readData,
} from "../../../shared/index.ts";
import { shardKey } from "../../../shared/io/shards/manifest.ts";
import { readNamedModel } from "../../../shared/run/named-models/names.ts";
import { runKeys } from "../../../shared/run/run-keys.ts";
import { evaluate } from "../../../shared/run/steps/evaluate.ts";
import { reduce } from "../../../shared/run/steps/reduce.ts";
import { getDocument } from "../../../shared/store/documents.ts";
import { mixedData, mixedRows } from "../../support/mixed-data.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { findings } from "../../support/tuning.ts";
import { linearExperiment } from "./support/props.ts";
import { csvOf, host, launch, plannedRun, putRows, runLocally, runOnStack, scripted, tune } from "./support/runs.ts";
import { endOfExecution, eventually, logsOf, reconfigure, sfn, store } from "./support/stack.ts";

const invocationsOf = async (id, runId) =>
  (await logsOf(id, runId)).filter(({ message }) => message.endsWith(" begins"));

async function statesOf(runId) {
  const { executionArn } = await endOfExecution(runId);
  const { events } = await sfn.send(new GetExecutionHistoryCommand({ executionArn, maxResults: 1000 }));
  return events.flatMap(({ stateEnteredEventDetails }) => stateEnteredEventDetails ?? []);
}

describe("a run on the stack", () => {
  it("invokes once for each fold and candidate, and gives the local runner's report and model", async () => {
    const uri = await putRows();
    const experiment = linearExperiment(uri);
    const [cloud, local] = await Promise.all([runOnStack(experiment), runLocally(experiment)]);
    expect(findings(cloud)).toEqual(findings(local));

    await eventually(async () => (await invocationsOf("Fit", cloud.runId)).length >= 12);
    const batches = (await invocationsOf("Fit", cloud.runId)).map(({ batch }) => batch);
    expect(batches.sort((a, b) => a - b)).toEqual([...Array(3 * 4).keys()]);

    const data = await readData(uri);
    const predictions = async ({ modelUri }) =>
      (await PipelineModel.load(modelUri)).transform(data).select("probability").collect();
    expect(cloud.modelUri).toMatch(/^s3:\/\//);
    expect(await predictions(cloud)).toEqual(await predictions(local));

    // Besides the fits: begin, plan, reduce and the refit.
    const { usage, usd } = cloud.cost;
    expect(usage).toMatchObject({ invocation: 12 + 4, transition: 2 * (12 + 4) });
    expect(usage.write).toBeGreaterThan(12);
    expect(usage.read).toBeGreaterThan(12);
    expect(usage.gbSecond).toBeGreaterThan(0);
    expect(usd).toBe(costOf(usage, DEFAULT_PRICES));

    // The account's quota is 10, and half is left for others.
    const map = (await statesOf(cloud.runId)).find(({ name }) => name === "Evaluate");
    expect(JSON.parse(map.input).maxConcurrency).toBe(5);
  });

  it("is started by the command, which uploads local data", async () => {
    const folder = scratchFolder();
    const file = join(folder, "experiment.json");
    writeFileSync(join(folder, "rows.csv"), csvOf(mixedRows()));
    writeFileSync(file, JSON.stringify(linearExperiment("rows.csv", { fitsPerInvocation: 12 })));
    const report = await tune(file, "--stack", "Fanfold");
    expect(report.data.uri).toMatch(/^s3:\/\/.+\/uploads\/.+\/rows\.csv$/);
    expect(report.cost.usage.invocation).toBe(1 + 4);
    expect(findings(report)).toEqual(findings(await runLocally(file)));
  });

  it("is started by one option of the library's fit", async () => {
    const lr = new LogisticRegression({ maxIter: 20 });
    const estimatorParamMaps = new ParamGridBuilder().addGrid(lr.regParam, [0.01, 1]).build();
    const validator = new CrossValidator({
      estimator: lr,
      estimatorParamMaps,
      evaluator: new BinaryClassificationEvaluator(),
      numFolds: 2,
      seed: 1,
    });
    const [cloud, here] = [
      await validator.copy().setStack("Fanfold").fit(mixedData()),
      await validator.fit(mixedData()),
    ];
    expect(cloud.avgMetrics).toEqual(here.avgMetrics);
    expect(cloud.bestModel.coefficients).toEqual(here.bestModel.coefficients);
  });

  it("loops through the rounds of a search, with a stage of the user's own and out-of-fold predictions", async () => {
    const { experiment } = await scripted({
      grid: { "slope.rate": { type: "logUniform", min: 0.001, max: 0.5 } },
      search: { type: "tpe", params: { numCandidates: 6, batchSize: 2, numStartup: 2, seed: 5 } },
      validation: { type: "CrossValidator", params: { numFolds: 2, seed: 3, outOfFold: true } },
      fitsPerInvocation: 4,
    });
    const [cloud, local] = await Promise.all([runOnStack(experiment), runLocally(experiment)]);
    expect(findings(cloud)).toEqual(findings(local));
    expect((await statesOf(cloud.runId)).filter(({ name }) => name === "Reduce").length).toBeGreaterThan(2);
    expect((await readData(cloud.outOfFoldUri)).collect()).toEqual((await readData(local.outOfFoldUri)).collect());
  });

  it("shards a source of many files in several invocations, and does so again once the shards are lost", async () => {
    const rows = mixedRows(300);
    await mapConcurrently(rows, 8, (row, at) => store.put(`data/many/part-${1000 + at}.csv`, csvOf([row])));
    const whole = join(scratchFolder(), "rows.csv");
    writeFileSync(whole, csvOf(rows));
    const more = { fitsPerInvocation: 12 };
    const cloud = await runOnStack(linearExperiment(store.uri("data/many"), more));
    expect(findings(cloud)).toEqual(findings(await runLocally(linearExperiment(whole, more))));
    const parts = (await logsOf("Shard", cloud.runId)).filter(({ message }) => message === "shard ends");
    expect(parts.length).toBeGreaterThan(1);
    expect(cloud.cost.usage.invocation).toBe(1 + 4 + parts.length);

    const validation = { type: "CrossValidator", params: { numFolds: 2 } };
    for (const finder of ["Fit", "Refit"]) {
      const runId = await plannedRun(linearExperiment(store.uri("data/many"), { ...more, validation }));
      if (finder === "Refit") {
        await evaluate(store, runId, { round: 0, batch: 0 }, host);
        await reduce(store, runId, 0, host);
      }
      const { data } = await getDocument(store, runKeys(runId).plan);
      for (const shard of data.shards) await store.put(shardKey(shard), new Uint8Array(shard.bytes));
      // No warm function may have the rows.
      await reconfigure(finder, { variables: { COLD: "1" } });
      await launch(runId);
      await eventually(async () => (await invocationsOf("Shard", runId)).length === parts.length);
    }
  });

  it("reduces more than 1,000 results, with states that stay small", async () => {
    const rates = Array.from({ length: 501 }, (_, at) => (at + 1) / 5000);
    const { experiment } = await scripted({ grid: { "slope.rate": rates }, fitsPerInvocation: 334 });
    const cloud = await runOnStack(experiment);
    expect(cloud.candidates).toHaveLength(501);
    expect(findings(cloud)).toEqual(findings(await runLocally(experiment)));
    expect(Math.max(...(await statesOf(cloud.runId)).map(({ input }) => input.length))).toBeLessThan(600);
  });

  it("promotes a better model, and not a worse one", async () => {
    const name = `slope-${Date.now()}`;
    const contest = {
      test: { uri: await putRows(2) },
      promote: { name, when: "better" },
      validation: { type: "TrainValidationSplit" },
    };
    const runAt = async (rate) =>
      runOnStack((await scripted({ ...contest, grid: { "slope.rate": [rate] } })).experiment);
    const [first, worse, better] = [await runAt(0.01), await runAt(0.001), await runAt(0.1)];
    expect([first, worse, better].map(({ promotion }) => promotion.promoted)).toEqual([true, false, true]);
    expect((await readNamedModel(store, name)).history.map(({ runId }) => runId)).toEqual([first.runId, better.runId]);
  });
});
