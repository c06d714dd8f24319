import { expect, test } from "vitest";
import { Random } from "../../../shared/base/random.ts";
import { PRESET_BUDGETS, takeWithin } from "../../../shared/draft/portfolio/budget.ts";
import { planBlend } from "../../../shared/draft/portfolio/plan-blend.ts";

const taken = (seconds, costs, timesFirst = 0, places = undefined) =>
  takeWithin(
    { seconds, timesFirst, places },
    costs.map((_, place) => ({ place })),
    ({ place }) => costs[place],
  ).map(({ place }) => place);

test("the first candidate is always taken, and the rest as far as the budget goes", () => {
  expect(taken(0.1, [5, 1, 1])).toEqual([0]);
  expect(taken(6.5, [5, 1, 1])).toEqual([0, 1]);
  expect(taken(0.1, [5, 1, 1], 2)).toEqual([0, 1, 2]);
  expect(taken(100, [5, 1, 1], 0, 2)).toEqual([0, 1]);
});

test("a candidate that is dear on this table lets cheaper ones go ahead", () => {
  expect(taken(10, [1, 100, 2, 2])).toEqual([0, 2, 3]);
  expect(taken(1000, [1, 100, 2, 2])).toEqual([0, 2, 3, 1]);
});

test("a wider budget takes all that a narrower one does, in the same order", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 100; trial++) {
    const costs = Array.from({ length: 20 }, () => Math.exp(2 * random.nextGaussian()));
    const seconds = 60 * random.nextDouble();
    const [narrow, wide] = [taken(seconds, costs), taken(2 * seconds, costs)];
    expect(wide.slice(0, narrow.length)).toEqual(narrow);
    expect(wide.reduce((sum, at) => sum + costs[at], 0)).toBeLessThanOrEqual(Math.max(2 * seconds, costs[0]));
  }
});

test("no budget buys scaled or crossed features that would fill a worker's memory", () => {
  const uses = new Map(Array.from({ length: 100 }, (_, at) => [`x${at}`, { as: "number", values: 1000 }]));
  const label = { name: "y", spread: 1, classes: ["a", "b"] };
  const stagesFor = (numRows) =>
    planBlend({ numRows, uses, label, fresh: (name) => name }, PRESET_BUDGETS.best).features.map(({ type }) => type);
  expect(stagesFor(50_000)).toEqual(expect.arrayContaining(["SoftScaler", "FeatureCrosser"]));
  expect(stagesFor(1_000_000)).toEqual(["TableEncoder"]);
});
