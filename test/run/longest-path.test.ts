// The clock stands still but for the stages here, each of which moves it on by the seconds that it is told to take.
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { CrossValidator, declareStage, Estimator, Model, param, readData, registerStages } from "../../shared/index.ts";
import { tuningOf } from "../../shared/run/experiment/to-tuning.ts";
import { createRun, requireDocument } from "../../shared/run/records.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { evaluate } from "../../shared/run/steps/evaluate.ts";
import { plan } from "../../shared/run/steps/plan.ts";
import { reduce } from "../../shared/run/steps/reduce.ts";
import { refit } from "../../shared/run/steps/refit.ts";
import { refitMember } from "../../shared/run/steps/refit-member.ts";
import { Session } from "../../shared/run/steps/session.ts";
import { recordShardPart, slowestShardPartSeconds } from "../../shared/run/steps/step-times.ts";
import { MemoryStore } from "../../shared/store/memory-store.ts";
import { slowestTasksSeconds } from "../../shared/tuning/longest-path.ts";
import { workspace } from "../support/command.ts";
import { runByHand } from "../support/run-by-hand.ts";
import { experimentWith, LAMBDA, RUN, runSteps } from "../support/steps.ts";

process.removeAllListeners("warning");
let now = 0;
beforeEach(() => void vi.spyOn(performance, "now").mockImplementation(() => now));
afterEach(() => vi.restoreAllMocks());

const params = {
  seconds: param.integer("", { default: 1 }),
  outputCol: param.string("", { default: "prediction" }),
  error: param.number("", { default: 0 }),
  shift: param.number("", { default: 0, sharing: "afterFit" }),
};

class SlowModel extends declareStage(Model, { type: "SlowModel", summary: "", params }) {
  outputSchema = (schema) => schema.add(this.settings.outputCol, "double");
  compute(data) {
    const { outputCol, error, shift } = this.settings;
    return data.withColumn(outputCol, (row) => row.x0 + error + shift);
  }
}

class Slow extends declareStage(Estimator, { type: "Slow", summary: "", params }) {
  outputSchema = (schema) => schema.add(this.settings.outputCol, "double");
  train(_, context) {
    const state = context.resumable(() => ({ spent: 0 }));
    while (state.spent < this.settings.seconds) {
      state.spent++;
      now += 1000;
      context.pausePoint();
    }
    return new SlowModel();
  }
}
registerStages([Slow, SlowModel]);

const HOST = { capacity: { memoryMb: 4000 }, stagesHash: "slow" };
const leading = { id: "leading", type: "Slow", params: { seconds: 10, outputCol: "feature" } };
const learner = { id: "learner", type: "Slow" };
const base = {
  pipeline: [leading, learner],
  // The quick candidate fits the leading stage, and wins. The slow one finds that stage in the cache.
  grid: [
    { "learner.seconds": [5], "learner.error": [2] },
    { "learner.seconds": [2], "learner.error": [-1] },
  ],
  evaluator: { type: "RegressionEvaluator", params: { labelCol: "x0" } },
  columnImportance: false,
};
const pathOf = ({ timing }) => timing.longestPathSeconds;
const reportIn = (store, runId = RUN) => requireDocument(store, runKeys(runId).report);

async function begun(changes, { store = new MemoryStore(), runId = RUN, space = workspace() } = {}) {
  await createRun(store, { runId, experiment: experimentWith({ ...base, ...changes }, space), origin: "library" });
  return store;
}

test.each([
  ["the slowest task, with its leading stage, and the refit", {}, 15 + 12],
  [
    "a round of out-of-fold predictions too",
    { validation: { type: "CrossValidator", params: { outOfFold: true } } },
    15 + 12 + 12,
  ],
  ["no refit for a blend of fold models", { blend: true }, 15],
  ["only the slowest of a blend's refitted members", { blend: { members: "refit" } }, 15 + 15],
])("the path of a run and of a validator counts %s", async (_, changes, expected) => {
  const space = workspace();
  const experiment = experimentWith({ ...base, ...changes }, space);
  expect(pathOf((await runSteps(experiment)).report)).toBe(expected);

  const { estimator, evaluator, space: paramSpace, validation, blend } = tuningOf(experiment);
  const { outOfFold } = validation;
  const validator = new CrossValidator({
    estimator,
    evaluator,
    paramSpace,
    outOfFold,
    blend: blend && changes.blend,
    columnImportance: false,
  });
  expect(pathOf((await validator.fit(await readData(space.path("rows.csv")))).report)).toBe(expected);
});

test("each task counts the leading stage and the fit that it shared", async () => {
  const { store } = await runSteps(experimentWith({ ...base, grid: { "learner.shift": [0, 1] } }));
  const { results } = await requireDocument(store, runKeys(RUN).collected(0));
  expect(results.map(({ fitSeconds }) => fitSeconds).sort()).toEqual([0, 0, 0, 11, 11, 11]);
  expect(results.map(({ aloneSeconds }) => aloneSeconds)).toEqual(Array(6).fill(11));
});

test("a fit and a refit that pause count all their parts", async () => {
  const host = { capacity: LAMBDA, shouldPause: () => true };
  const { report } = await runSteps(experimentWith({ ...base, pipeline: [learner] }), { host });
  expect(pathOf(report)).toBe(5 + 2);
});

test("a reused fit counts nothing", async () => {
  const place = { store: new MemoryStore(), space: workspace() };
  for (const runId of ["first", "second"]) await runByHand(await begun({}, { ...place, runId }), runId, HOST);
  expect(pathOf(await reportIn(place.store, "second"))).toBe(12);
});

test("plan, reduce and members that were refitted ahead count, and the wait before a resume does not", async () => {
  const store = await begun({ blend: { members: "refit" } });
  const put = store.put.bind(store);
  vi.spyOn(store, "put").mockImplementation((key, ...rest) => {
    if (/shards\/.*arrow$/.test(key)) now += 100_000;
    if (key.endsWith("collected.json")) now += 1000_000;
    return put(key, ...rest);
  });
  const [first] = (await plan(store, RUN, HOST)).batches;
  await evaluate(store, RUN, { round: 0, batch: first }, HOST);
  now += 7777_000;
  Session.forget();
  for (const batch of (await plan(store, RUN, HOST)).batches) await evaluate(store, RUN, { round: 0, batch }, HOST);
  await reduce(store, RUN, 0, HOST);
  for (const member of [0, 1]) await refitMember(store, RUN, member, HOST);
  await refit(store, RUN, HOST);
  expect(pathOf(await reportIn(store))).toBe(100 + 15 + 1000 + 15);
});

test("of the parts that are sharded side by side, the slowest counts", async () => {
  const store = new MemoryStore();
  for (const [part, seconds] of [2, 10.5, 9].entries()) await recordShardPart(store, RUN, part, seconds);
  expect(await slowestShardPartSeconds(store, RUN)).toBe(10.5);
});

test("a result of an older release counts its own fitting and scoring", () => {
  const old = { fitSeconds: 3, scoreSeconds: 1 };
  expect(slowestTasksSeconds([[old, { ...old, aloneSeconds: 2 }], [{ ...old, aloneSeconds: 20 }], []])).toBe(24);
});
