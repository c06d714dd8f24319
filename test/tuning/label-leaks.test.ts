// Tunes on labels that are pure noise, with a target-encoded category of many values. No path may find skill there.
//
// Half the rows have a category to themselves. No other row says anything about it, so an honest encoding gives all of
// them the same value, the overall mean. If their values differ, their own labels went in.
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { Random } from "../../shared/base/random.ts";
import { cellAt } from "../../shared/frame/column.ts";
import * as ff from "../../shared/index.ts";
import { classOfType } from "../../shared/persistence/registry.ts";
import { fromSpec } from "../../shared/pipeline/stage-spec.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { membersToRefit, refitMember } from "../../shared/run/steps/refit-member.ts";
import { Session } from "../../shared/run/steps/session.ts";
import { csvOf, workspace } from "../support/command.ts";
import { experimentWith, LAMBDA, RUN, runSteps } from "../support/steps.ts";

process.removeAllListeners("warning");

const NUM_ROWS = 600;

function noiseRows(count) {
  const random = new Random(count);
  return Array.from({ length: count }, (_, day) => ({
    day,
    household: Math.floor(day / 3),
    shop: day % 2 ? `single${day}` : `shared${random.nextInt(count / 10)}`,
    label: random.nextInt(2),
  }));
}

const ENCODING = [
  { id: "index", type: "StringIndexer", params: { inputCol: "shop", outputCol: "shopIndex", handleInvalid: "keep" } },
  { id: "assemble", type: "VectorAssembler", params: { inputCols: ["shopIndex"], outputCol: "raw" } },
  { id: "encode", type: "CrossFitTargetEncoder", params: { inputCol: "raw", outputCol: "features", smoothing: 1 } },
];
const LEARNER = { id: "lr", type: "LogisticRegression", params: { maxIter: 5 } };
const EVALUATOR = { type: "MulticlassClassificationEvaluator", params: { metricName: "logLoss" } };
const GRID = { "encode.smoothing": [1, 5] };

const create = (spec) => fromSpec(spec, ff.PipelineStage, spec.id, spec.id);
const pipeline = (...stages) => new ff.Pipeline({ stages });
const encoding = () => ENCODING.map(create);
const flat = () => pipeline(...encoding(), create(LEARNER));
const logLoss = () => new ff.MulticlassClassificationEvaluator(EVALUATOR.params);
const data = ff.DataFrame.fromRows(noiseRows(NUM_ROWS));

/** Of each frame that a learner was fitted on, or asked to predict: its size, and whether it gives labels away. */
let fitted: { numRows: number; leaks: boolean }[];
let predicted: typeof fitted;

function watch(prototype, method) {
  const seen = [];
  const original = prototype[method];
  vi.spyOn(prototype, method).mockImplementation(function (rows, ...rest) {
    const [shops, [encoded]] = [rows.column("shop"), rows.vectors("features").slots];
    const ofSingles = encoded.filter((_, row) => cellAt(shops, row).startsWith("single"));
    seen.push({ numRows: rows.numRows, leaks: ofSingles.some((value) => value !== ofSingles[0]) });
    return original.call(this, rows, ...rest);
  });
  return seen;
}

beforeEach(() => {
  fitted = watch(ff.LogisticRegression.prototype, "train");
  predicted = watch(ff.LogisticRegressionModel.prototype, "compute");
});
afterEach(() => vi.restoreAllMocks());

const fitsOnAllRows = () => fitted.filter(({ numRows }) => numRows === NUM_ROWS).length;

function expectNoLeak() {
  expect(fitted.length).toBeGreaterThan(0);
  expect(fitted.filter(({ leaks }) => leaks)).toEqual([]);
  expect(predicted.filter(({ leaks }) => leaks)).toEqual([]);
}

/** A coin toss has a log loss of ln 2. A leak gives far less on the rows that leak, and far more on any others. */
function expectNoSkill(report) {
  expectNoLeak();
  expect(predicted.length).toBeGreaterThan(0);
  for (const { avgMetric } of [{ avgMetric: report.bestMetric }, report.blend, report.nested].filter(Boolean))
    expect(Math.abs(avgMetric - Math.LN2)).toBeLessThan(0.03);
}

test("the watch sees a leak where there is one", async () => {
  const leaked = (await pipeline(...encoding()).fit(data)).transform(data);
  const model = await create(LEARNER).fit(leaked);
  expect(logLoss().evaluate(model.transform(leaked))).toBeLessThan(0.4);
  expect([fitted[0].leaks, predicted.at(-1).leaks]).toEqual([true, true]);
});

const validator = (options, Validator = ff.CrossValidator) =>
  new Validator({
    estimator: flat(),
    evaluator: logLoss(),
    paramSpace: GRID,
    seed: 1,
    ...options,
  });

describe.for(
  Object.entries({
    "a flat pipeline": flat,
    "an encoder in an inner pipeline": () => pipeline(pipeline(...encoding()), create(LEARNER)),
    "a learner in an inner pipeline": () => pipeline(...encoding(), pipeline(create(LEARNER))),
    "an encoder in a StageChoice": () =>
      pipeline(new ff.StageChoice({ stages: [pipeline(...encoding())] }), create(LEARNER)),
  }),
)("%s", ([, estimator]) => {
  test("does not leak in a plain fit", async () => {
    await estimator().fit(data);
    expectNoLeak();
  });

  test.for([undefined, { members: "refit" }])("finds no skill when tuned with the blend %j", async (blend) => {
    const { report } = await validator({ estimator: estimator(), blend }).fit(data);
    expectNoSkill(report);
    expect(fitsOnAllRows()).toBe(blend ? report.blend.members.length : 1);
  });
});

test("a validator that is a stage does not leak to the stages after it", async () => {
  const outputs = { predictionCol: "second", rawPredictionCol: "secondRaw", probabilityCol: "secondProbability" };
  await pipeline(validator(), new ff.LogisticRegression(outputs)).fit(data);
  expect(fitsOnAllRows()).toBe(2);
  expectNoLeak();
});

const PATHS = {
  "a plain search": {},
  "one split": { type: "TrainValidationSplit" },
  "repeats of stratified folds": { params: { repeats: 2, stratify: true } },
  "folds of groups": { params: { groupCol: "household" } },
  "time folds": { params: { timeCol: "day", gap: 5 } },
  "nested folds": { params: { outerFolds: 2 } },
  "training scores and out-of-fold predictions": { params: { trainScores: true, outOfFold: true } },
  halving: { search: { type: "halving", params: { factor: 2, minResource: 100 } } },
  "a blend of fold models": { blend: { members: "folds" } },
  "a blend of refitted members": { blend: { members: "refit" } },
  "a blend on time folds": { blend: true, params: { timeCol: "day" } },
};

function experimentOf({ type = "CrossValidator", params, ...rest }) {
  const space = workspace();
  space.write("rows.csv", csvOf(noiseRows(NUM_ROWS), ["day", "household", "shop", "label"]));
  const tuning = { pipeline: [...ENCODING, LEARNER], grid: GRID, evaluator: EVALUATOR };
  return experimentWith({ ...tuning, validation: { type, params: { seed: 1, ...params } }, ...rest }, space);
}

describe.for(Object.keys(PATHS))("%s finds no skill", (name) => {
  const { type = "CrossValidator", params, search, blend } = PATHS[name];
  const expectPathTaken = (report) => {
    expect(report.blend !== undefined).toBe(blend !== undefined);
    expect(report.nested !== undefined).toBe(params?.outerFolds !== undefined);
    expect(report.columnImportance.map(({ column }) => column)).toEqual(["shop"]);
  };

  test("in a validator", async () => {
    const { report } = await validator({ ...params, search, blend, columnImportance: true }, classOfType(type)).fit(
      data,
    );
    expectPathTaken(report);
    expectNoSkill(report);
  });

  test("in a run", async () => {
    const { report } = await runSteps(experimentOf(PATHS[name]));
    expectPathTaken(report);
    expectNoSkill(report);
  });
});

test("members that a run refits in steps of their own find no skill", async () => {
  let numRefitted = 0;
  const after = async (step, store) => {
    if (step !== "reduce" || !(await store.head(runKeys(RUN).ranking))) return;
    for (const candidate of await membersToRefit(store, await Session.open(store, RUN)))
      await refitMember(store, RUN, candidate, { capacity: LAMBDA });
    numRefitted = fitsOnAllRows();
  };
  const { report } = await runSteps(experimentOf({ blend: { members: "refit" } }), { after });
  expect([numRefitted, fitsOnAllRows()]).toEqual([report.blend.members.length, report.blend.members.length]);
  expectNoSkill(report);
});

test("the model that measures importance does not leak when it is fitted on a sample", async () => {
  const many = ff.DataFrame.fromRows(noiseRows(3000));
  const options = { paramSpace: {}, columnImportance: true };
  const { report } = await validator(options, ff.TrainValidationSplit).fit(many);
  expect(fitted.at(-1).numRows).toBeLessThan(report.folds[0].trainRows);
  expectNoSkill(report);
});

// Stopping on the rows that score a fit biases the score. Nested folds are there to give one that is not biased.
test("a learner stops on an inner fold's rows, and never on those that an outer fold holds out", async () => {
  const train = vi.spyOn(ff.BoostedTreesClassifier.prototype, "train");
  const learner = new ff.BoostedTreesClassifier({ numIterations: 5, earlyStoppingRound: 2 });
  await validator({ estimator: pipeline(...encoding(), learner), paramSpace: {}, outerFolds: 2 }).fit(data);
  const stopping = train.mock.calls.filter(([, { validationRows }]) => validationRows);
  const days = stopping.map(([rows, { validationRows }]) =>
    [rows, validationRows].flatMap((part) => [...part.numbers("day").values]),
  );
  // Three folds of all the rows, and three within each of the two outer folds.
  expect(days.map(({ length }) => length === NUM_ROWS).sort()).toEqual([
    ...Array(6).fill(false),
    ...Array(3).fill(true),
  ]);
  expect(days.filter((each) => new Set(each).size < each.length)).toEqual([]);
});
