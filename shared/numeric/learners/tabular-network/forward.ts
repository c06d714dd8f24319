// A batch of rows on its way through a tabular network. Each layer's units are a matrix in panels, with a row for each
// unit and a column for each row of the batch.
import { addressOf } from "../neural-network/kernels.ts";
import { roundUp } from "../neural-network/layers.ts";
import { type FloatSpace, PANEL } from "./kernels.ts";
import { type Architecture, EMBEDDING_SIZE, type Layout } from "./layout.ts";

/** `inputs` has a line for each input, before it is scaled. `derivatives` are those of each unit's activation. */
export type ForwardArrays = "inputs" | "units" | "derivatives";

export const forwardLengths = ({ layers, numUnits }: Layout, batch: number): Record<ForwardArrays, number> => ({
  inputs: layers[0].inputs * batch,
  units: numUnits * batch,
  derivatives: numUnits * batch,
});

// A loop in a small function of its own is optimised sooner, which counts in fits that take a fraction of a second.
type Gather = (
  into: Float32Array,
  first: number,
  encoded: Float32Array,
  slot: number,
  width: number,
  batch: Int32Array,
) => void;

/** A missing number is taken to be in the middle of the scale. */
const gatherNumbers: Gather = (into, first, encoded, slot, width, batch) => {
  for (let at = 0; at < batch.length; at++) {
    const value = encoded[batch[at] * width + slot];
    into[first + at] = Number.isNaN(value) ? 0 : value;
  }
};

const gatherMarks: Gather = (into, first, encoded, slot, width, batch) => {
  for (let at = 0; at < batch.length; at++) into[first + at] = +Number.isNaN(encoded[batch[at] * width + slot]);
};

export class ForwardPass {
  constructor(
    private readonly architecture: Architecture,
    private readonly layout: Layout,
    private readonly space: FloatSpace<ForwardArrays>,
  ) {}

  /** `batch` lists rows of `encoded`, as many as fill whole panels. `weights` must lie in the same workspace. */
  run(
    weights: Float32Array,
    encoded: Float32Array,
    batch: Int32Array,
    afterActivation?: (first: number, count: number) => void,
  ): void {
    const { layers, waves, scales, numEmbedded } = this.layout;
    const { kernels, floats } = this.space;
    const { length } = batch;
    this.gather(weights, encoded, batch);
    const inputs = addressOf(floats.inputs);
    kernels.embedPeriodic(inputs, addressOf(weights, waves.first), numEmbedded, this.architecture.numWaves, length);
    kernels.scaleIntoPanels(
      addressOf(floats.units),
      inputs,
      addressOf(weights, scales.first),
      layers[0].inputs,
      length,
    );
    for (const layer of layers) {
      const [from, to] = [layer.firstInput * length, layer.firstOutput * length];
      const [biases, matrix] = [addressOf(weights, layer.biases.first), addressOf(weights, layer.matrix.first)];
      const [below, above] = [addressOf(floats.units, from), addressOf(floats.units, to)];
      kernels.multiplyPanels(above, biases, matrix, below, layer.outputs, layer.inputs, length);
      if (layer === layers.at(-1)) return;
      kernels.activate(above, addressOf(floats.derivatives, to), layer.outputs * length);
      afterActivation?.(to, layer.outputs * length);
    }
  }

  /** Where in `units` the first score lies of the row at `place` in a batch of `length`. Its others follow, PANEL apart. */
  firstScore(place: number, length: number): number {
    const { layers } = this.layout;
    const { firstOutput, outputs } = layers[layers.length - 1];
    const lane = place % PANEL;
    return firstOutput * length + (place - lane) * outputs + lane;
  }

  /** Calls `visit` with each row's scores. `capacity` is the longest batch. */
  score(
    weights: Float32Array,
    encoded: Float32Array,
    numRows: number,
    capacity: number,
    visit: (row: number, scores: Float64Array) => void,
  ): void {
    const { units } = this.space.floats;
    const scores = new Float64Array(this.architecture.numScores);
    for (let first = 0; first < numRows; first += capacity) {
      const count = Math.min(capacity, numRows - first);
      const batch = new Int32Array(roundUp(count, PANEL)).fill(first);
      for (let row = 0; row < count; row++) batch[row] += row;
      this.run(weights, encoded, batch);
      for (let row = 0; row < count; row++) {
        const at = this.firstScore(row, batch.length);
        for (let score = 0; score < scores.length; score++) scores[score] = units[at + score * PANEL];
        visit(first + row, scores);
      }
    }
  }

  private gather(weights: Float32Array, encoded: Float32Array, batch: Int32Array): void {
    const { numbers, missingMarks, oneHots, embeddings, layers } = this.layout;
    const { inputs } = this.space.floats;
    const width = this.architecture.encodings.length;
    const { length } = batch;
    inputs.fill(0, 0, layers[0].inputs * length);
    for (const { slot, input } of numbers) gatherNumbers(inputs, input * length, encoded, slot, width, batch);
    for (const { slot, input } of missingMarks) gatherMarks(inputs, input * length, encoded, slot, width, batch);
    for (const { slot, input, categories } of oneHots) {
      for (let at = 0; at < length; at++) {
        const category = encoded[batch[at] * width + slot] | 0;
        if (category < categories) inputs[(input + category) * length + at] = 1;
      }
    }
    for (const { slot, input, table } of embeddings) {
      for (let at = 0; at < length; at++) {
        const first = table + (encoded[batch[at] * width + slot] | 0) * EMBEDDING_SIZE;
        for (let part = 0; part < EMBEDDING_SIZE; part++) inputs[(input + part) * length + at] = weights[first + part];
      }
    }
  }
}
