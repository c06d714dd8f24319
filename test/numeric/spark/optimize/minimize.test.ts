import { deserialize, serialize } from "node:v8";
import { describe, expect, test } from "vitest";
import { createFitContext, FitPaused } from "../../../../shared/base/fit-context.ts";
import { minimize } from "../../../../shared/numeric/spark/optimize/minimize.ts";

function rosenbrock([a, b], gradient) {
  gradient.set([-2 * (1 - a) - 400 * a * (b - a * a), 200 * (b - a * a)]);
  return (1 - a) ** 2 + 100 * (b - a * a) ** 2;
}

const CENTRE = [3, -0.5, -2, 0.25, 1.5];

function bowl(x, gradient) {
  gradient.set(CENTRE.map((centre, at) => x[at] - centre));
  return gradient.reduce((sum, derivative) => sum + derivative ** 2 / 2, 0);
}

const limits = { maxIter: 200, tol: 1e-12 };
const valley = { ...limits, objective: rosenbrock, start: Float64Array.of(-1.2, 1) };
const problems = {
  "L-BFGS": { problem: valley, minimum: [1, 1] },
  "OWL-QN": {
    problem: { ...limits, objective: bowl, start: new Float64Array(5), l1: Float64Array.of(1, 1, 1, 0, 2) },
    minimum: [2, 0, -1, 0.25, 0],
  },
  "L-BFGS-B": {
    problem: { ...valley, bounds: { lower: Float64Array.of(-2, -Infinity), upper: Float64Array.of(0.5, Infinity) } },
    minimum: [0.5, 0.25],
  },
};

describe.each(Object.entries(problems))("%s", (_, { problem, minimum }) => {
  test("finds the minimum", () => {
    const { x } = minimize(problem, createFitContext());
    expect([...x]).toEqual(minimum.map((value) => expect.closeTo(value, 5)));
  });

  test("stops at maxIter", () => {
    expect(minimize({ ...problem, maxIter: 1 }, createFitContext()).objectiveHistory).toHaveLength(2);
    expect(minimize({ ...problem, maxIter: 0 }, createFitContext()).x).toEqual(problem.start);
  });

  test("neither changes a paused or finished search, nor is changed by those before it", () => {
    const whole = minimize(problem, createFitContext());
    const expected = structuredClone(whole);
    const states = new Map();
    expect(() => minimize(problem, createFitContext({ states, shouldPause: () => true }))).toThrow(FitPaused);
    for (const other of Object.values(problems)) minimize({ ...other.problem, maxIter: 15 }, createFitContext());
    expect([whole, minimize(problem, createFitContext({ states }))]).toEqual([expected, expected]);
  });

  test("gives the same result when it is paused after every iteration", () => {
    const whole = minimize(problem, createFitContext());
    let states = new Map();
    for (let pauses = 0; ; pauses++) {
      try {
        const resumed = minimize(problem, createFitContext({ states, shouldPause: () => true }));
        expect([resumed, pauses]).toEqual([whole, whole.objectiveHistory.length - 1]);
        return;
      } catch (error) {
        if (!(error instanceof FitPaused)) throw error;
        states = deserialize(serialize(error.states));
      }
    }
  });
});

test("gives up where the gradient points the wrong way", () => {
  const objective = ([x], gradient) => gradient.fill(-1) && x;
  const { x, objectiveHistory } = minimize({ ...limits, objective, start: Float64Array.of(1) }, createFitContext());
  expect([[...x], objectiveHistory]).toEqual([[1], [1, 1, 1]]);
});
