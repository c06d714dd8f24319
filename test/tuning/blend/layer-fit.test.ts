import { expect, test } from "vitest";
import { sumOf } from "../../../shared/base/arrays.ts";
import { Random } from "../../../shared/base/random.ts";
import { chooseLayer, fitLayers, LAYER_SETTINGS } from "../../../shared/tuning/blend/layer-fit.ts";

const BLEND = [0.5, 0.5];
const softmax = (scores) => scores.map((score) => Math.exp(score) / sumOf(scores.map(Math.exp)));

/** Two members, whose scores are the true ones times `confidence`, plus a little noise. A `width` of 1 is for numbers. */
function rowsOf(random, numRows, width, confidence) {
  const answers = BLEND.map(() => Array.from({ length: width }, () => new Float64Array(numRows)));
  const labels = new Float64Array(numRows).map((_, row) => {
    const scores = Array.from({ length: width }, () => 1.5 * random.nextGaussian());
    for (const member of answers) {
      const own = scores.map((score) => confidence * score + 0.1 * random.nextGaussian());
      for (const [index, value] of (width > 1 ? softmax(own) : own).entries()) member[index][row] = value;
    }
    if (width === 1) return scores[0] + random.nextGaussian();
    const drawn = scores.map((score) => score - Math.log(-Math.log(random.nextDouble())));
    return drawn.indexOf(Math.max(...drawn));
  });
  return { answers, labels };
}

function choiceOn(seed, width, confidence) {
  const random = new Random(seed);
  const folds = Array.from({ length: 4 }, () => rowsOf(random, 100, width, confidence));
  return chooseLayer(
    folds.map((rows, at) => ({ rows, blendWeights: BLEND, layers: fitLayers(folds.toSpliced(at, 1), BLEND) })),
  );
}

/** What a fit is to minimise, written plainly. `coefficients` are the members' weights and then the intercepts. */
function objective({ answers, labels, weights }, penalty, coefficients) {
  const counts = weights.map((weight) => (weight * sumOf(weights)) / sumOf(weights.map((each) => each ** 2)));
  const summed = (lossAt) => sumOf(counts.map((count, row) => count * lossAt(row)));
  const [own, intercepts] = [coefficients.slice(0, 2), coefficients.slice(2)];
  const ridge = (rest) => (penalty / 2) * sumOf([own[0] - 0.5, own[1] - 0.5, ...rest].map((value) => value ** 2));
  if (intercepts.length > 1) {
    const logOf = (member, index, row) => Math.log(Math.max(answers[member][index][row], 1e-6));
    const scores = (row) => intercepts.map((b, c) => b + own[0] * logOf(0, c, row) + own[1] * logOf(1, c, row));
    return summed((row) => -Math.log(softmax(scores(row))[labels[row]])) + ridge(intercepts);
  }
  const error = ([a, b], intercept, row) => intercept + a * answers[0][0][row] + b * answers[1][0][row] - labels[row];
  const variance = summed((row) => error(BLEND, 0, row) ** 2) / sumOf(counts);
  const centre = summed((row) => labels[row]) / sumOf(counts);
  const shift = (intercepts[0] - centre * (1 - sumOf(own))) / Math.sqrt(variance);
  return summed((row) => error(own, intercepts[0], row) ** 2) / (2 * variance) + ridge([shift]);
}

test.each([1, 2, 4])("with %i answers a row, a fit is the lowest point of the penalised, weighted loss", (width) => {
  const random = new Random(width);
  for (const confidence of [0.3, 8]) {
    const rows = { ...rowsOf(random, 150, width, confidence), weights: random.doubles(150).map((draw) => 7 * draw) };
    for (const [at, { weights, intercepts }] of fitLayers([rows], BLEND).entries()) {
      const fitted = [...weights, ...intercepts];
      const lossAt = (coefficients) => objective(rows, LAYER_SETTINGS.penalties[at], coefficients);
      for (const [index, value] of fitted.entries())
        for (const nudge of [-1e-3, 1e-3])
          expect(lossAt(fitted.with(index, value + nudge))).toBeGreaterThan(lossAt(fitted));
    }
  }
});

test.each([
  [1e-9, 0],
  [1e9, 0],
  [1, 1e8],
])("labels scaled by %d and moved by %d get the same weights", (scale, offset) => {
  const rows = rowsOf(new Random(1), 200, 1, 0.5);
  const moved = (values) => values.map((value) => scale * value + offset);
  const [layer] = fitLayers(
    [{ answers: rows.answers.map((own) => own.map(moved)), labels: moved(rows.labels) }],
    BLEND,
  );
  expect(layer.weights).toEqual(fitLayers([rows], BLEND)[0].weights.map((weight) => expect.closeTo(weight, 6)));
});

test("a member that is exact, or rows that have no weight, give no layer", () => {
  const rows = rowsOf(new Random(1), 50, 1, 0.5);
  for (const awkward of [
    { ...rows, answers: [[rows.labels], [rows.labels]] },
    { ...rows, weights: new Float64Array(50) },
  ])
    expect(chooseLayer([{ rows: awkward, blendWeights: BLEND, layers: fitLayers([awkward], BLEND) }])).toBeUndefined();
});

test.each([1, 2, 3])(
  "with %i answers a row, a layer is chosen for timid members, and seldom for sound ones",
  (width) => {
    const timesChosen = (numSeeds, confidence) =>
      Array.from({ length: numSeeds }, (_, seed) => choiceOn(seed, width, confidence)).filter(Boolean).length;
    expect(timesChosen(5, 0.4)).toBe(5);
    // Chance alone clears one standard error in one trial of six, if fitting costs nothing.
    expect(timesChosen(60, 1)).toBeLessThan(10);
  },
);
