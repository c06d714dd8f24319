// The tabular network's passes against a plain version in doubles, and its gradient against finite differences.
import { describe, expect, test } from "vitest";
import { Random } from "../../../../shared/base/random.ts";
import { denseColumn } from "../../../../shared/frame/column.ts";
import { FittedTabularNetwork } from "../../../../shared/numeric/learners/tabular-network/fitted-network.ts";
import { encodeRows, encodingsOf } from "../../../../shared/numeric/learners/tabular-network/inputs.ts";
import { layoutOf } from "../../../../shared/numeric/learners/tabular-network/layout.ts";
import { lossFor } from "../../../../shared/numeric/learners/tabular-network/losses.ts";
import { TabularTrainer } from "../../../../shared/numeric/learners/tabular-network/trainer.ts";
import { relativeError } from "../../../support/finite-differences.ts";

const ROWS = 24;

/** A number, one with missing values, a flag, a constant, a few categories and many. */
function featuresOf(random) {
  const slot = (cellOf) => new Float64Array(ROWS).map((_, row) => cellOf(row));
  const slots = [
    slot(() => random.nextGaussian()),
    slot((row) => (row % 5 ? Math.exp(random.nextGaussian()) : Number.NaN)),
    slot(() => random.nextInt(2)),
    slot(() => 7),
    slot((row) => (row % 7 ? random.nextInt(3) : Number.NaN)),
    slot((row) => (row % 6 ? random.nextInt(10) : Number.NaN)),
  ];
  return denseColumn(ROWS, slots, { slots: [{}, {}, {}, {}, { categories: 3 }, { categories: 10 }] });
}

function setUp({ numClasses, dropout = 0, numWaves = 3 }) {
  const random = new Random(numClasses + 1);
  const features = featuresOf(random);
  const encodings = encodingsOf(features, "quantile");
  const numScores = numClasses > 2 ? numClasses : 1;
  const architecture = { encodings, numWaves, hiddenLayers: [10, 8], numScores };
  const layout = layoutOf(architecture);
  const trainer = new TabularTrainer(architecture, layout, lossFor(numClasses), { batchSize: ROWS, dropout, seed: 1 });
  const { weights } = trainer.floats;
  for (let at = 0; at < weights.length; at++) weights[at] = 0.35 * random.nextGaussian();
  // As in training, the outputs that pad the last layer have no weights.
  const { matrix, biases } = layout.layers.at(-1);
  for (let at = matrix.first; at < biases.first + biases.count; at++) if (at % 8 >= numScores) weights[at] = 0;
  const rows = {
    encoded: encodeRows(features, encodings),
    labels: new Float64Array(ROWS).map(() => (numClasses ? random.nextInt(numClasses) : random.nextGaussian())),
    weights: new Float64Array(ROWS).map(() => 2 * random.nextDouble()),
  };
  return { features, architecture, layout, trainer, weights, rows };
}

/** One row's scores. */
function plainScores({ architecture, layout, weights, rows }, row) {
  const { numWaves, numScores, encodings } = architecture;
  const cell = (slot) => rows.encoded[row * encodings.length + slot];
  let units = new Array(layout.layers[0].inputs).fill(0);
  for (const [at, { slot, input }] of layout.numbers.entries()) {
    units[input] = cell(slot) || 0;
    for (let wave = 0; at < layout.numEmbedded && wave < numWaves; wave++) {
      const [frequency, phase, ...mixing] = weights.subarray(5 * (at * numWaves + wave));
      const turns = frequency * units[input] + phase;
      const place = turns - Math.round(turns);
      const height = 16 * place * (0.5 - Math.abs(place));
      expect(Math.abs(height - Math.sin(2 * Math.PI * turns))).toBeLessThan(0.06);
      for (const mixture of [0, 1, 2]) units[input + 1 + mixture] += mixing[mixture] * height;
    }
  }
  for (const { slot, input } of layout.missingMarks) units[input] = Number(Number.isNaN(cell(slot)));
  for (const { slot, input, categories } of layout.oneHots) if (cell(slot) < categories) units[input + cell(slot)] = 1;
  for (const { slot, input, table } of layout.embeddings)
    units.splice(input, 8, ...weights.subarray(table + 8 * cell(slot), table + 8 * cell(slot) + 8));
  units = units.map((value, input) => value * weights[layout.scales.first + input]);
  for (const layer of layout.layers) {
    const weightOf = (input, output) =>
      weights[layer.matrix.first + (output - (output % 8)) * layer.inputs + 8 * input + (output % 8)];
    const below = units;
    units = Array.from({ length: layer.outputs }, (_, output) => {
      const x = below.reduce(
        (sum, value, input) => sum + value * weightOf(input, output),
        weights[layer.biases.first + output],
      );
      return layer === layout.layers.at(-1) ? x : (x * (1 + x / Math.sqrt(x * x + 2))) / 2;
    });
  }
  return units.slice(0, numScores);
}

describe.each([
  { numClasses: 0 },
  { numClasses: 2, dropout: 0.3 },
  { numClasses: 3, numWaves: 0 },
  { numClasses: 3, dropout: 0.2 },
])("%o", (options) => {
  test("scores are those of a plain forward pass", () => {
    const network = setUp(options);
    const scores = new FittedTabularNetwork(network.architecture, network.weights.slice()).scores(network.features);
    for (let row = 0; row < ROWS; row++) {
      const expected = plainScores(network, row).map((score) => expect.closeTo(score, 5));
      expect(scores.map((values) => values[row])).toEqual(expected);
    }
  });

  test("the gradient of each kind of weight agrees with finite differences", () => {
    const { trainer, layout, weights, rows } = setUp(options);
    const batch = new Int32Array(ROWS).map((_, row) => row);
    const loss = () => trainer.computeGradient(rows, batch, new Random(5));
    loss();
    const gradient = trainer.floats.gradient.slice();
    const step = 0.004;
    const spans = [
      layout.waves,
      layout.tables,
      layout.scales,
      ...layout.layers.flatMap(({ matrix, biases }) => [matrix, biases]),
    ];
    for (const span of spans.filter(({ count }) => count > 0)) {
      const places = Array.from({ length: span.count }, (_, at) => span.first + at);
      const estimates = places.map((place) => {
        const weight = weights[place];
        const [above, below] = [step, -step].map((change) => {
          weights[place] = weight + change;
          return loss();
        });
        weights[place] = weight;
        return (above - below) / (2 * step);
      });
      expect(
        relativeError(
          places.map((place) => gradient[place]),
          estimates,
        ),
      ).toBeLessThan(0.02);
    }
  });
});
