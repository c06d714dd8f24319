import { expect, test } from "vitest";
import { differencesOf } from "../../shared/run/compare/differences.ts";

test("a stage's params are compared only among the runs that have the stage", () => {
  const first = { id: "table", type: "TableEncoder" };
  const withForest = (params) => ({
    grid: {},
    pipeline: [first, { id: "forest", type: "ExtraTreesRegressor", params }],
  });
  const experiments = [{ grid: {}, pipeline: [first] }, withForest({ seed: 1 }), withForest({ seed: 1, numTrees: 5 })];
  const settingsIn = (some) => differencesOf(some).map(({ setting }) => setting);
  expect(settingsIn(experiments.slice(0, 2))).toEqual(["pipeline", "pipeline.forest.type"]);
  expect(settingsIn(experiments)).toEqual(["pipeline", "pipeline.forest.type", "pipeline.forest.numTrees"]);
});
