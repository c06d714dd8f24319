// Each loss's gradient against finite differences of the loss itself.
import { describe, expect, test } from "vitest";
import { createFitContext } from "../../../shared/base/fit-context.ts";
import { Random } from "../../../shared/base/random.ts";
import { denseColumn, numberColumn } from "../../../shared/frame/column.ts";
import { toSparse } from "../../../shared/frame/vector-layout.ts";
import { fitMachine, LOGISTIC_LOSS, SQUARED_LOSS } from "../../../shared/numeric/spark/factorization-machine/fit.ts";
import { LINKS, powerLink } from "../../../shared/numeric/spark/linear/generalized/links.ts";
import { LinearObjective } from "../../../shared/numeric/spark/linear/linear-objective.ts";
import { occurringFeatures } from "../../../shared/numeric/spark/linear/occurring-features.ts";
import * as rowLosses from "../../../shared/numeric/spark/linear/row-losses.ts";
import { MultilayerPerceptron, weightCount } from "../../../shared/numeric/spark/multilayer-perceptron.ts";
import { derivativeAt, gradientAt, relativeError } from "../../support/finite-differences.ts";

const TOLERANCE = 1e-7;
const NUM_FEATURES = 5;
/** Odd, and more than one batch of the perceptron. */
const NUM_ROWS = 71;

/** Features of unlike scales, half of them 0. `numClasses` is 0 for labels that are numbers. */
function problem(numClasses) {
  const random = new Random(numClasses);
  const draws = (length, draw = () => random.nextGaussian()) => Float64Array.from({ length }, draw);
  const slots = Array.from({ length: NUM_FEATURES }, (_, slot) =>
    draws(NUM_ROWS, () => (random.nextInt(2) ? 0 : ((slot + 1) * (1 + random.nextGaussian())) / 3)),
  );
  const dense = denseColumn(NUM_ROWS, slots);
  return {
    layouts: [dense, toSparse(dense)],
    labels: numClasses ? draws(NUM_ROWS, () => random.nextInt(numClasses)) : draws(NUM_ROWS),
    weights: draws(NUM_ROWS, () => random.nextInt(4) / 2),
    draws,
  };
}

/** `objective(point, gradient)` gives the loss, and writes its gradient. */
function expectGradient(objective, point) {
  const expected = gradientAt((moved) => objective(moved, new Float64Array(point.length)), point);
  const gradient = new Float64Array(point.length);
  objective(point, gradient);
  expect(relativeError(gradient, expected)).toBeLessThan(TOLERANCE);
}

test.for([[[2]], [[4, 3]], [[3, 6, 5]]])("a multilayer perceptron with further layers of %j", ([layers]) => {
  const sizes = [NUM_FEATURES, ...layers];
  const { layouts, labels, draws } = problem(sizes.at(-1));
  // Blocks of 16 leave a short last one, whose rows weigh more.
  for (const features of layouts)
    expectGradient(new MultilayerPerceptron(sizes).loss(features, labels, 16), draws(weightCount(sizes)));
});

describe("a linear model", () => {
  const LOSSES = {
    logisticLoss: { numClasses: 2, loss: rowLosses.logisticLoss },
    softmaxLoss: { numClasses: 3, scores: 3, loss: rowLosses.softmaxLoss },
    hingeLoss: { numClasses: 2, loss: rowLosses.hingeLoss },
    squaredLoss: { numClasses: 0, loss: rowLosses.squaredLoss(0.3, 2) },
    huberLoss: { numClasses: 0, loss: rowLosses.huberLoss(1.35, { value: 0.8, derivative: 0 }) },
  };
  const objectiveOf = (features, labels, weights, form, standardization) =>
    new LinearObjective({ features: occurringFeatures(features), labels: numberColumn(labels), weights }, form, {
      regParam: 0.3,
      elasticNetParam: 0.25,
      standardization,
    });

  test("has each of its losses listed here", () => {
    expect(Object.keys(rowLosses).sort()).toEqual(Object.keys(LOSSES).sort());
  });

  test.for(Object.keys(LOSSES))("with %s, a penalty and each choice of weights, intercept and scaling", (name) => {
    const { numClasses, scores = 1, loss } = LOSSES[name];
    const { layouts, labels, weights, draws } = problem(numClasses);
    for (const features of layouts) {
      for (let choices = 0; choices < 8; choices++) {
        const [isWeighted, fitIntercept, standardization] = [1, 2, 4].map((bit) => Boolean(choices & bit));
        const form = { scores, fitIntercept, centred: fitIntercept };
        const objective = objectiveOf(features, labels, isWeighted ? weights : undefined, form, standardization);
        expectGradient((point, gradient) => objective.evaluate(loss, point, gradient), draws(objective.size));
      }
    }
  });

  test("with Huber's loss, in the scale of the errors", () => {
    const { layouts, labels, weights, draws } = problem(0);
    const objective = objectiveOf(layouts[0], labels, weights, { scores: 1, fitIntercept: true, centred: true }, true);
    const point = draws(objective.size);
    const lossAndGradient = ([value], gradient) => {
      const scale = { value, derivative: 0 };
      const loss = objective.evaluate(rowLosses.huberLoss(1.35, scale), point, new Float64Array(point.length));
      gradient[0] = scale.derivative / objective.moments.totalWeight;
      return loss;
    };
    expectGradient(lossAndGradient, Float64Array.of(0.8));
  });
});

test.for(Object.entries({ ...LINKS, power: powerLink(0.3) }))(
  "the %s link has its derivative and its inverse",
  ([, link]) => {
    for (const mean of [0.2, 0.5, 0.85]) {
      expect(link.derivativeAt(mean) / derivativeAt(link.scoreOf, mean)).toBeCloseTo(1, 7);
      expect(link.meanOf(link.scoreOf(mean))).toBeCloseTo(mean, 10);
    }
  },
);

test.for([
  ["squared", SQUARED_LOSS, 0],
  ["logistic", LOGISTIC_LOSS, 2],
])("a factorization machine with the %s loss", ([, loss, numClasses]) => {
  const { layouts, labels, draws } = problem(numClasses);
  const model = { factorSize: 3, fitLinear: true, fitIntercept: true, regParam: 0.2, initStd: 1, seed: 1 };
  // One step of plain gradient descent, of size 1, moves the weights by the gradient.
  const oneStep = { solver: "gd", maxIter: 1, stepSize: 1, miniBatchFraction: 1, tol: 0 };
  const lossAndGradient = (point, gradient) => {
    const weights = point.slice();
    const context = { ...createFitContext(), resumable: (initial) => ({ ...initial(), weights }) };
    const { objectiveHistory } = fitMachine({ features: layouts[1], labels, loss }, { ...model, ...oneStep }, context);
    gradient.set(point.map((start, at) => start - weights[at]));
    return objectiveHistory[0];
  };
  expectGradient(lossAndGradient, draws(NUM_FEATURES * (model.factorSize + 1) + 1));
});
