// In a tuning with a blend, a candidate runs only the feature stages whose output it needs.
import { afterEach, describe, expect, test, vi } from "vitest";
import { CrossFitTargetEncoder, CrossValidator, loadPredictor, readData, SoftScaler } from "../../shared/index.ts";
import { loadComponent } from "../../shared/persistence/load.ts";
import { flatten } from "../../shared/pipeline/component.ts";
import { tuningOf } from "../../shared/run/experiment/to-tuning.ts";
import { createRun, requireDocument } from "../../shared/run/records.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { putDocument } from "../../shared/store/documents.ts";
import { FolderStore } from "../../shared/store/folder-store.ts";
import { stagesToRun } from "../../shared/tuning/unused-stages.ts";
import { runByHand } from "../support/run-by-hand.ts";
import { experimentWith, RUN, runSteps } from "../support/steps.ts";
import { registerToyStages } from "../support/toy-stages.ts";
import { findings } from "../support/tuning.ts";
import { warmWorkspace } from "../support/warm-command.ts";

registerToyStages();

process.removeAllListeners("warning");
afterEach(() => vi.restoreAllMocks());

const stage = (id, type, params) => ({ id, type, params: { ...params, outputCol: id } });
const table = stage("table", "TableEncoder", { numberCols: ["x0", "x1"], categoryCols: ["colour"] });
const scaled = stage("scaled", "SoftScaler", { inputCol: "table" });
const encoded = stage("encoded", "CrossFitTargetEncoder", {
  inputCol: "table",
  labelCol: "answer",
  targetType: "classes",
});
const extra = stage("extra", "VectorAssembler", { inputCols: ["x2"] });
const both = stage("both", "VectorAssembler", { inputCols: ["scaled", "encoded"] });
const learnerOn = (featuresCol, regParam = 0.1) => ({
  id: `on_${featuresCol}`,
  type: "LogisticRegression",
  params: { labelCol: "answer", featuresCol, regParam },
});
const choiceOf = (id, stages) => ({ id, type: "StageChoice", params: { stages } });
const drafted = (features, learners, changes = {}) => ({
  pipeline: [...features, choiceOf("model", learners)],
  grid: { "model.choice": learners.map(({ id }) => id) },
  blend: true,
  ...changes,
});

describe("the stages of a candidate that reads `scaled`", () => {
  const all = [table, encoded, scaled, extra];
  const skipping = { ...extra, params: { ...extra.params, handleInvalid: "skip" } };
  const weighted = { type: "MulticlassClassificationEvaluator", params: { labelCol: "answer", weightCol: "extra" } };
  const formula = { id: "formula", type: "RFormula", params: { formula: "x3 ~ x0" } };
  const nested = { id: "inner", type: "Pipeline", params: { stages: [encoded, scaled] } };
  test.each([
    ["leave out what nothing reads, and what only that reads", [...all, both], {}, "table scaled"],
    ["are all there without a blend", all, { blend: undefined }, "table encoded scaled extra"],
    ["keep one that may drop rows", [table, encoded, scaled, skipping], {}, "table scaled extra"],
    ["keep what a metric reads", all, { metrics: [weighted] }, "table scaled extra"],
    [
      "keep all that is ahead of a user's own stage",
      [table, encoded, stage("own", "Scale", { inputCol: "x0" }), scaled, extra],
      {},
      "table encoded own scaled",
    ],
    [
      "keep all that is ahead of a stage that reads any column",
      [table, encoded, formula, scaled, extra],
      {},
      "table encoded formula scaled",
    ],
    ["are found inside pipelines and choices", [table, nested, choiceOf("pick", [extra])], {}, "table scaled"],
  ])("%s", (_, features, changes, expected) => {
    const tuning = tuningOf(experimentWith(drafted(features, [learnerOn("scaled")], changes)));
    expect(stagesToRun(tuning, {}).map(({ uid }) => uid)).toEqual([...expected.split(" "), "on_scaled"]);
  });

  test("keep the stages after the learner, and what those read", () => {
    const { pipeline, ...rest } = drafted(all, [learnerOn("scaled")]);
    const tuning = tuningOf(experimentWith({ ...rest, pipeline: [...pipeline, both] }));
    expect(stagesToRun(tuning, {}).map(({ uid }) => uid)).toEqual(["table", "encoded", "scaled", "on_scaled", "both"]);
  });
});

function lab() {
  const space = warmWorkspace();
  const store = new FolderStore(space.path("store"));
  let numRuns = 0;
  const tune = async (changes) => {
    const runId = `run-${numRuns++}`;
    await createRun(store, { runId, experiment: experimentWith(changes, space), origin: "library" });
    await runByHand(store, runId, { capacity: { memoryMb: 4000 } });
    const model = await loadComponent({ store, key: runKeys(runId).model });
    const report = await requireDocument(store, runKeys(runId).report);
    const rows = await readData(space.path("rows.csv"));
    const count = (id) => flatten(model).filter(({ uid }) => uid === id).length;
    return { report, count, rows, answers: model.transform(rows).select("probability").collect() };
  };
  return { tune, space };
}

const narrow = drafted([table, scaled], [learnerOn("scaled")]);
const wide = drafted(
  [extra, table, encoded, scaled, both],
  [learnerOn("scaled"), learnerOn("encoded"), learnerOn("both"), learnerOn("extra", 100)],
);

test("scores are those of the whole pipeline, and a stage that several need is fitted once on each fold", async () => {
  const whole = await lab().tune({ ...wide, blend: undefined, columnImportance: false });
  const fits = [SoftScaler, CrossFitTargetEncoder].map((type) => vi.spyOn(type.prototype, "train"));
  const { report, count } = await lab().tune(wide);
  expect(count("scaled")).toBeLessThanOrEqual(3);
  expect(report.candidates).toEqual(whole.report.candidates);
  expect(fits.map(({ mock }) => mock.calls.length)).toEqual([3, 3]);
});

test.each(["folds", "refit"])("a wider draft reuses every fit of a narrower one, with members: %s", async (members) => {
  const { tune } = lab();
  await tune({ ...narrow, blend: { members } });
  const reusing = await tune({ ...wide, blend: { members } });
  const fresh = await tune({ ...wide, blend: { members }, reuseFits: false });
  expect(reusing.report.timing.reusedFits).toBe(3);
  expect(findings(reusing.report)).toEqual(findings(fresh.report));
  expect(reusing.answers).toEqual(fresh.answers);
});

test("a run without a blend reuses the fits of the same pipeline with one", async () => {
  const { tune } = lab();
  await tune(wide);
  expect((await tune({ ...wide, blend: undefined })).report.timing.reusedFits).toBe(12);
});

test.each([
  ["a blend of fold models", { blend: true }, 3],
  ["a blend of refitted members", { blend: { members: "refit" } }, 1],
])("%s holds no unused stage, and predicts with or without the columns of those", async (_, changes, copies) => {
  const { report, count, rows } = await lab().tune(
    drafted([extra, table, encoded, scaled], [learnerOn("scaled")], changes),
  );
  expect(["extra", "encoded"].map(count)).toEqual([0, 0]);
  expect(count("scaled")).toBe(copies);
  const predictor = await loadPredictor(report.modelUri);
  const [row] = rows.collect();
  const { x0, x1, colour } = row;
  expect(predictor.inputs.map(({ name }) => name).sort()).toEqual(["colour", "x0", "x1"]);
  expect(predictor.predict(row, { explain: true })).toEqual(predictor.predict({ x0, x1, colour }, { explain: true }));
});

test("where the blend gives way to the best candidate, that is saved without unused stages too", async () => {
  const keys = runKeys(RUN);
  const { store } = await runSteps(experimentWith(drafted([extra, table, encoded, scaled], [learnerOn("scaled")])), {
    async after(step, current) {
      if (step !== "reduce") return;
      await putDocument(current, keys.ranking, { ...(await requireDocument(current, keys.ranking)), blend: undefined });
    },
  });
  const { stages } = await loadComponent({ store, key: keys.model });
  expect(stages.map(({ uid }) => uid)).toEqual(["table", "scaled", "model"]);
});

test("a validator's sub-models hold the stages that their candidates ran", async () => {
  const space = warmWorkspace();
  const { estimator, evaluator, space: paramSpace } = tuningOf(experimentWith(wide, space));
  const validator = new CrossValidator({ estimator, evaluator, paramSpace, blend: true, collectSubModels: true });
  const { subModels } = await validator.fit(await readData(space.path("rows.csv")));
  expect(subModels[0][0].stages.map(({ uid }) => uid)).toEqual(["table", "scaled", "model"]);
});
