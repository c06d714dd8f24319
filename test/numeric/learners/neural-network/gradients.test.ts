// The backward pass against finite differences of the forward pass.
import { expect, test } from "vitest";
import { sumOf } from "../../../../shared/base/arrays.ts";
import { createFitContext } from "../../../../shared/base/fit-context.ts";
import { Random } from "../../../../shared/base/random.ts";
import { denseColumn } from "../../../../shared/frame/column.ts";
import { toSparse } from "../../../../shared/frame/vector-layout.ts";
import { FittedNetwork, shapeOf } from "../../../../shared/numeric/learners/neural-network/layers.ts";
import { trainNetwork } from "../../../../shared/numeric/learners/neural-network/trainer.ts";
import { gradientAt, relativeError } from "../../../support/finite-differences.ts";

/** The network is in single precision, so a shorter step would measure rounding. */
const STEP = 2 ** -7;
const TOLERANCE = 1e-3;
/** After its first step, Adam's first moment is this share of the gradient. */
const FIRST_MOMENT_RATE = 0.1;

/** `places` are those of the weights and biases that are not padding. The last is the last output's bias. */
function problem(sizes, numRows = 12) {
  const random = new Random(sumOf(sizes));
  const draws = (length) => Array.from({ length }, () => random.nextGaussian());
  const { layers, numWeights } = shapeOf(sizes);
  const places = layers.flatMap(({ weights, biases, outputs }, at) => {
    const starts = [...Array.from({ length: sizes[at] }, (_, input) => weights + input * outputs), biases];
    return starts.flatMap((start) => Array.from({ length: sizes[at + 1] }, (_, output) => start + output));
  });
  const weights = new Float32Array(numWeights);
  for (const place of places) weights[place] = 0.7 * random.nextGaussian();
  const slots = Array.from({ length: sizes[0] }, () => Float64Array.from(draws(numRows)));
  return { sizes, places, weights, features: denseColumn(numRows, slots), random };
}

/** Trains from the given weights on one batch of all the rows, and gives the gradient in `places`. */
function backpropagated({ sizes, places, weights, features }, labels, dropout = 0) {
  const options = { hiddenLayers: sizes.slice(1, -1), batchSize: labels.length, dropout, seed: 1 };
  const oneStep = { maxEpochs: 1, patience: 1, learningRate: 0.01, weightDecay: 0 };
  let state = { firstMoments: [] };
  const resumable = (initial) => {
    state = { ...initial(), weights: weights.slice() };
    return state;
  };
  const numClasses = sizes.at(-1) > 1 ? sizes.at(-1) : 0;
  const context = { ...createFitContext(), resumable };
  trainNetwork({ features, labels }, undefined, numClasses, { ...options, ...oneStep }, context);
  return places.map((place) => state.firstMoments[place] / FIRST_MOMENT_RATE);
}

const halfSquaredError = ([score], label) => (score - label) ** 2 / 2;
const crossEntropy = (scores, label) => Math.log(sumOf(scores.map(Math.exp))) - scores[label];

test.for([
  ["squared error", [3, 5, 1], halfSquaredError],
  ["squared error", [5, 9, 3, 1], halfSquaredError],
  ["cross-entropy", [3, 4, 2], crossEntropy],
  ["cross-entropy", [2, 3, 4, 9], crossEntropy],
])("the gradient of the %s, with layers of %j", ([, sizes, rowLoss]) => {
  const given = problem(sizes);
  const { features, random, weights, places } = given;
  const labels = new Float64Array(features.length).map(() =>
    random.nextInt(Math.max(sizes.at(-1), 3 * +(rowLoss === halfSquaredError))),
  );
  const lossAt = (point) => {
    const scores = new FittedNetwork(sizes, point).scores(features);
    return (
      sumOf(
        labels.map((label, row) =>
          rowLoss(
            scores.map((output) => output[row]),
            label,
          ),
        ),
      ) / labels.length
    );
  };
  const gradient = backpropagated(given, labels);
  expect(relativeError(gradient, gradientAt(lossAt, weights, STEP, places))).toBeLessThan(TOLERANCE);
  expect(backpropagated({ ...given, features: toSparse(features) }, labels)).toEqual(gradient);
});

// A fitted network has no dropout, so the forward pass is read from training itself, whose seed fixes the units that are
// dropped. Under the squared error the output bias has the gradient mean(output - label), which gives the mean output.
const allLabels = ({ features }, label) => new Float64Array(features.length).fill(label);
const meanOutput = (given, dropout) => backpropagated(given, allLabels(given, 0), dropout).at(-1);

test.for([0.2, 0.5])("the gradient passes through the same units that a dropout of %d kept", (dropout) => {
  const given = problem([3, 5, 4, 1]);
  // Lowering every label by 1 adds the gradient of the mean output to that of the loss.
  const [atZero, atOne] = [0, 1].map((label) => backpropagated(given, allLabels(given, label), dropout));
  const gradient = atZero.map((value, at) => value - atOne[at]);
  const expected = gradientAt(
    (weights) => meanOutput({ ...given, weights }, dropout),
    given.weights,
    STEP,
    given.places,
  );
  expect(relativeError(gradient, expected)).toBeLessThan(TOLERANCE);
  expect(relativeError(atZero, backpropagated(given, allLabels(given, 0)))).toBeGreaterThan(0.05);
});

test("dropout keeps the mean of a layer's output", () => {
  const given = problem([2, 4, 1], 4000);
  // With weights of one sign, the units' outputs do not cancel.
  const positive = { ...given, weights: given.weights.map(Math.abs).with(given.places.at(-1), 0) };
  expect(meanOutput(positive, 0.3) / meanOutput(positive, 0)).toBeCloseTo(1, 1);
});

test("several steps follow plain AdamW with its schedule, and are judged by the loss of their moving average", () => {
  const given = problem([3, 5, 1]);
  const { sizes, places, features, random } = given;
  const labels = new Float64Array(features.length).map(() => random.nextGaussian());
  // The learning rate warms up for 20 steps.
  const [numSteps, learningRate, weightDecay] = [25, 0.05, 0.3];

  const weights = given.weights.slice();
  const [first, second, average] = [0, 1, 2].map(() => new Float32Array(weights.length));
  const expected = [];
  for (let step = 1; step <= numSteps; step++) {
    const rate = learningRate * Math.min(step / 20, 1) * (1 - (step - 1) / numSteps);
    for (const [at, gradient] of backpropagated({ ...given, weights }, labels).entries()) {
      const place = places[at];
      first[place] = 0.9 * first[place] + 0.1 * gradient;
      second[place] = 0.98 * second[place] + 0.02 * gradient ** 2;
      const move = first[place] / (1 - 0.9 ** step) / Math.sqrt(second[place] / (1 - 0.98 ** step));
      weights[place] -= rate * (move + weightDecay * weights[place]);
      average[place] += Math.min(1, 1 / (0.15 * step)) * (weights[place] - average[place]);
    }
    const [scores] = new FittedNetwork(sizes, average).scores(features);
    expected.push(sumOf(scores.map((score, row) => (score - labels[row]) ** 2)) / labels.length);
  }

  const curves = [];
  const context = {
    ...createFitContext({ recordCurve: (losses) => curves.push(losses) }),
    resumable: (initial) => ({ ...initial(), weights: given.weights.slice() }),
  };
  const options = { hiddenLayers: [5], batchSize: labels.length, dropout: 0, seed: 1, learningRate, weightDecay };
  trainNetwork(
    { features, labels },
    { features, labels },
    0,
    { ...options, maxEpochs: numSteps, patience: numSteps },
    context,
  );
  expect(relativeError(curves[0], expected)).toBeLessThan(1e-5);
});
