import { expect, test } from "vitest";
import { checkStackTakesNewLimit, experimentForStack } from "../../shared/aws/older-stack.ts";
import { STACK_RELEASE } from "../../shared/aws/stack-releases.ts";
import { experimentWith } from "../support/steps.ts";

const [FIRST, SECOND, CURRENT] = [{}, { shardFormat: 2 }, { shardFormat: 2, release: STACK_RELEASE }];
const booster = { id: "booster", type: "BoostedTreesClassifier" };

test.each([
  ["blend", { blend: {} }],
  ["threshold", { threshold: { minRecall: 0.9 } }],
  ["limits.maxSeconds", { limits: { maxSeconds: 60 } }],
  ["data.sample", { data: { uri: "rows.csv", sample: 50 } }],
  ["data.strip", { data: { uri: "rows.csv", strip: { x0: "kg" } } }],
  ["data.format", { data: { uri: "rows", format: "arff" } }],
  ["test.dropMissing", { test: { uri: "rows.csv", dropMissing: ["label"] } }],
  ["pipeline[0].type", { pipeline: [booster] }],
  ["pipeline[0].params.stages[0].type", { pipeline: [{ type: "StageChoice", params: { stages: [booster] } }] }],
  ['grid["ovr.classifier"][0].type', { grid: { "ovr.classifier": [booster] } }],
])("%s is refused for a stack of the first release alone", (field, changes) => {
  const experiment = experimentWith(changes);
  expect(() => experimentForStack(FIRST, experiment)).toThrow(`${field}: the stack runs an earlier release`);
  expect(experimentForStack(SECOND, experiment)).toEqual(experiment);
  expect(experimentForStack(CURRENT, experiment)).toEqual(experiment);
});

test.each([
  ["later", { later: true }],
  ["blend.later", { blend: { steps: 3, later: true } }],
  ["blend.secondLayer", { blend: { secondLayer: true } }],
  ["blend.maxMegabytes", { blend: { maxMegabytes: 40 } }],
  ["blend.members", { blend: { members: "later" } }],
  ["data.sample.later", { data: { uri: "rows.csv", sample: { rows: 50, later: true } } }],
  ["columnImportance.later", { columnImportance: { later: true } }],
])("%s, which no list names, is sent to a current stack alone", (field, changes) => {
  const experiment = { ...experimentWith({}), ...changes };
  expect(() => experimentForStack(SECOND, experiment)).toThrow(`${field}: the stack runs an earlier release`);
  expect(experimentForStack(CURRENT, experiment)).toEqual(experiment);
  expect(experimentForStack({ release: STACK_RELEASE + 1 }, experiment)).toEqual(experiment);
});

test("keys that a stack knows are sent, and those that change no model are left out where it does not", () => {
  const experiment = experimentWith({ reuseFits: false, columnImportance: true, limits: { maxFits: 9 } });
  const { reuseFits: _, columnImportance: __, ...known } = experiment;
  expect(experimentForStack(FIRST, experiment)).toStrictEqual(known);
  expect(experimentForStack(SECOND, experiment)).toStrictEqual(experiment);
});

test("a stage that is not built in is left to the stack, which may have it among its own", () => {
  const experiment = experimentWith({ pipeline: [{ type: "Clip" }] });
  expect(experimentForStack(FIRST, experiment).pipeline).toEqual([{ type: "Clip" }]);
});

test("a misspelt param is not blamed on the stack", () => {
  const experiment = experimentWith({ validation: { type: "CrossValidator", params: { numFold: 3 } } });
  expect(() => experimentForStack(SECOND, experiment)).toThrow("numFolds");
});

test("only the first release's stack cannot be given a new limit on cost", () => {
  expect(() => checkStackTakesNewLimit(FIRST)).toThrow("maxCostUsd: the stack runs an earlier release");
  for (const settings of [SECOND, CURRENT]) expect(() => checkStackTakesNewLimit(settings)).not.toThrow();
});
