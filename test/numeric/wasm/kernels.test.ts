import { expect, test } from "vitest";
import { normalCdf, normalQuantile } from "../../../shared/numeric/statistics/normal-distribution.ts";
import { createWorkspace } from "../../../shared/numeric/wasm/workspace.ts";

const relativeError = (value, expected) => Math.abs(value / expected - 1);

test("the logistic loss and its gradient keep their relative precision at any margin", () => {
  const { kernels, doubles } = createWorkspace({ scores: 2, labels: 2, weights: 2, spare: 2 });
  const [scores, labels, weights, spare] = Object.values(doubles).map((array) => array.byteOffset);
  doubles.weights.set([1, 0]);
  let worst = 0;
  for (let margin = -590; margin < 590; margin += 0.0371) {
    doubles.scores.set([margin, 0]);
    const loss = kernels.logisticLoss(scores, labels, weights, true, spare, 2);
    const expected = Math.max(margin, 0) + Math.log1p(Math.exp(-Math.abs(margin)));
    worst = Math.max(
      worst,
      relativeError(loss, expected),
      relativeError(doubles.scores[0], 1 / (1 + Math.exp(-margin))),
    );
  }
  expect(worst).toBeLessThan(2e-15);
});

test("the softmax loss stays finite for huge scores and many classes", () => {
  const [rows, width] = [200, 5000];
  const { kernels, doubles } = createWorkspace({ scores: rows * width, labels: rows, weights: rows, spare: rows });
  const [scores, labels, weights, spare] = Object.values(doubles).map((array) => array.byteOffset);
  doubles.scores.fill(1e300);
  doubles.weights.fill(1);
  expect(kernels.softmaxLoss(scores, labels, weights, false, spare, rows, width)).toBeCloseTo(
    rows * Math.log(width),
    9,
  );
});

test("a workspace too large for WebAssembly is refused in words", () => {
  expect(() => createWorkspace({ values: 2 ** 30 })).toThrow(/8\.6 GB of working memory.*fewer features/);
});

test.each([
  [-8, 6.22096057427174e-16],
  [-2.6, 0.004661188023718747],
  [-2.4, 0.008197535924596131],
  [-1, 0.15865525393145707],
  [1.959963984540054, 0.975],
])("the normal distribution at %d", (x, probability) => {
  expect(relativeError(normalCdf(x), probability)).toBeLessThan(1e-13);
  expect(normalQuantile(probability)).toBeCloseTo(x, 12);
});
