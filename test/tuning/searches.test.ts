import { describe, expect, test } from "vitest";
import { mixedData } from "../support/mixed-data.ts";
import { scriptedValidator } from "../support/tuning.ts";

const data = mixedData(60);
const search = async (objective, options, rows = data) =>
  (await scriptedValidator(objective, options).fit(rows)).report;
const bowl = ({ x, y }) => 0.1 + (x - 0.3) ** 2 + (Math.log10(y) + 2) ** 2 / 16;
const ranges = { "s.x": { type: "uniform", min: -1, max: 1 }, "s.y": { type: "logUniform", min: 1e-5, max: 10 } };
const paramsOf = ({ candidates }) => candidates.map(({ params }) => params);
const upTo = (count) => Array.from({ length: count }, (_, at) => at);

test("a list of grids is tried one grid after another, the first key slowest", async () => {
  const report = await search(() => 1, { paramSpace: [{ "s.x": [1, 2], "s.kind": ["a", "b"] }, { "s.y": [5] }] });
  expect(paramsOf(report).map(Object.values)).toEqual([[1, "a"], [1, "b"], [2, "a"], [2, "b"], [5]]);
});

describe("random", () => {
  const space = { ...ranges, "s.maxIter": { type: "integer", min: 1, max: 3 }, "s.kind": ["a", "b"] };
  const draw = (seed) =>
    search(bowl, { paramSpace: space, search: { type: "random", params: { numCandidates: 60, seed } } }).then(paramsOf);

  test("draws within each range, evenly on its scale, and the same for a seed", async () => {
    const drawn = await draw(1);
    expect(drawn).toHaveLength(60);
    expect(drawn.every((params) => Math.abs(params["s.x"]) <= 1 && params["s.y"] >= 1e-5 && params["s.y"] <= 10)).toBe(
      true,
    );
    expect(Math.abs(drawn.filter((params) => params["s.y"] < 0.01).length - 30)).toBeLessThan(10);
    expect(new Set(drawn.map((params) => params["s.maxIter"]))).toEqual(new Set([1, 2, 3]));
    expect(await draw(1)).toEqual(drawn);
    expect(await draw(2)).not.toEqual(drawn);
  });

  test("never repeats a candidate, and stops when a small grid is used up", async () => {
    const report = await search(() => 1, { paramSpace: { "s.x": [1, 2, 3] }, search: { type: "random" } });
    expect(
      paramsOf(report)
        .map((params) => params["s.x"])
        .sort(),
    ).toEqual([1, 2, 3]);
  });

  test("draws from a grid far too large to list", async () => {
    const paramSpace = { "s.x": upTo(1000), "s.y": upTo(1000), "s.regParam": upTo(1000) };
    expect(
      (await search(() => 1, { paramSpace, search: { type: "random", params: { numCandidates: 5 } } })).numFits,
    ).toBe(15);
  });
});

describe("halving", () => {
  const paramSpace = { "s.x": upTo(27) };

  test("on rows, it triples the rows and keeps a third of the candidates", async () => {
    const sizes = [];
    const objective = ({ x }, rows) => {
      sizes.push(rows.count());
      return Math.abs(x - 20) + 1;
    };
    const options = {
      paramSpace,
      numFolds: 2,
      stratify: true,
      search: { type: "halving", params: { minResource: 10 } },
    };
    const report = await search(objective, options, mixedData(360));
    expect([20, 60, 180].map((size) => sizes.filter((seen) => Math.abs(seen - size) <= 1).length)).toEqual([54, 18, 6]);
    expect(report.bestParams).toEqual({ "s.x": 20 });
    expect(
      report.candidates
        .filter(({ stopped }) => !stopped)
        .map(({ rank }) => rank)
        .sort(),
    ).toEqual([1, 2, 3]);
    expect(report.candidates[0].stopped).toBe("halved at 20 rows");
  });

  test("on a param, it ends at the stage's own value, and an early score cannot win", async () => {
    const report = await search(({ x, maxIter }) => x + maxIter, {
      paramSpace,
      search: { type: "halving", params: { resource: "s.maxIter" } },
    });
    expect(report.bestParams).toEqual({ "s.x": 0, "s.maxIter": 90 });
    expect(report.candidates[26]).toMatchObject({ params: { "s.maxIter": 10 }, stopped: "halved at s.maxIter 10" });
    expect(report.candidates[26].avgMetric).toBeLessThan(report.bestMetric);
  });

  test("with too few rows to halve, it scores everything in full", async () => {
    expect((await search(({ x }) => x, { paramSpace, search: { type: "halving" } })).numFits).toBe(27 * 3);
  });
});

test("tpe comes nearer to the optimum than random search does on the same budget", async () => {
  const regret = async (type) => {
    const reports = await Promise.all(
      upTo(8).map((seed) =>
        search(bowl, { paramSpace: ranges, numFolds: 2, search: { type, params: { numCandidates: 40, seed } } }),
      ),
    );
    expect(reports.map(({ candidates }) => candidates.length)).toEqual(upTo(8).map(() => 40));
    return reports.reduce((sum, { bestMetric }) => sum + bestMetric - 0.1, 0);
  };
  expect(await regret("tpe")).toBeLessThan((await regret("random")) / 3);
});

test("tpe learns which listed value is good, and keeps away from fits that fail", async () => {
  const objective = ({ kind, x }) => {
    if (kind === "c") throw new Error("no good");
    return (kind === "b" ? 1 : 5) + x * x;
  };
  const report = await search(objective, {
    paramSpace: { "s.kind": ["a", "b", "c"], "s.x": ranges["s.x"] },
    search: { type: "tpe" },
  });
  expect(
    paramsOf(report)
      .slice(10)
      .filter((params) => params["s.kind"] === "b").length,
  ).toBeGreaterThan(18);
});

test("candidates that are clearly behind are dropped after the first folds, and close ones are not", async () => {
  const noise = (rows, x) => (rows.numbers("id").values.reduce((sum, id) => sum + id, x * 7919) % 10) / 100;
  const options = {
    paramSpace: { "s.x": [1, 1.001, 9] },
    numFolds: 6,
    search: { type: "grid", params: { dropAfterFolds: 3 } },
  };
  const report = await search(({ x }, rows) => x + noise(rows, x), options);
  expect(report.candidates.map(({ stopped }) => stopped)).toEqual([
    undefined,
    undefined,
    "clearly behind after 3 folds",
  ]);
  expect(report.candidates[2].foldMetrics.slice(3)).toEqual([null, null, null]);
  expect(report.numFits).toBe(15);
});

test.each([
  [{ paramSpace: ranges }, /a grid search cannot list a range/],
  [{ paramSpace: { "s.y": { type: "logUniform", min: 0, max: 1 } }, search: { type: "random" } }, /must start above 0/],
  [{ paramSpace: { "s.maxIter": { type: "uniform", min: 1, max: 9 } }, search: { type: "random" } }, /Use an integer/],
  [
    { paramSpace: { "s.regParam": { type: "uniform", min: -1, max: 1 } }, search: { type: "tpe" } },
    /s.regParam must be a number that is at least 0/,
  ],
  [{ search: { type: "halving", params: { resource: "s.x" } } }, /a param that takes whole numbers/],
  [{ search: { type: "tpe", params: { batch: 2 } } }, /The params are: numCandidates, batchSize/],
])("%j is refused", async (options, message) => {
  await expect(search(bowl, options)).rejects.toThrow(message);
});
