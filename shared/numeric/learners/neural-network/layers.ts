// Builds the layers of our own fully connected neural network, and runs its forward pass. Spark's network, with sigmoid
// layers and L-BFGS, is ../../spark/multilayer-perceptron.ts.
import { allocateSlots, type VectorColumn } from "../../../frame/column.ts";
import { addressOf, floatWorkspace, type NeuralKernels } from "./kernels.ts";

export const roundUp = (count: number, step: number): number => Math.ceil(count / step) * step;

/**
 * `inputs` and `outputs` are sizes, padded to the kernels' tiles. `weights` and `biases` are offsets into the array of
 * all weights, and `firstInput` and `firstOutput` are offsets into one row's units.
 */
export interface Layer {
  readonly inputs: number;
  readonly outputs: number;
  readonly weights: number;
  readonly biases: number;
  readonly firstInput: number;
  readonly firstOutput: number;
}

export interface Shape {
  readonly layers: readonly Layer[];
  readonly numWeights: number;
  readonly numUnits: number;
}

/** `sizes` are those of the input, each hidden layer and the output. */
export function shapeOf(sizes: readonly number[]): Shape {
  const padded = sizes.map((size, at) => roundUp(size, at === 0 ? 4 : 8));
  let [numWeights, numUnits] = [0, padded[0]];
  const layers = padded.slice(1).map((outputs, at) => {
    const inputs = padded[at];
    const places = { weights: numWeights, biases: numWeights + inputs * outputs };
    const units = { firstInput: numUnits - inputs, firstOutput: numUnits };
    numWeights += (inputs + 1) * outputs;
    numUnits += outputs;
    return { inputs, outputs, ...places, ...units };
  });
  return { layers, numWeights, numUnits };
}

/** Inputs are clamped to this, which is far beyond any scaled feature and small enough that no square overflows a float. */
const MAX_INPUT = 1e9;
const clamped = (value: number) => Math.max(-MAX_INPUT, Math.min(MAX_INPUT, value));

/** Writes `count` rows from `first` on, each `width` floats long. */
export function copyRows(column: VectorColumn, first: number, count: number, into: Float32Array, width: number): void {
  into.fill(0, 0, count * width);
  if (column.kind === "dense") {
    for (let slot = 0; slot < column.size; slot++) {
      const values = column.slots[slot];
      for (let row = 0; row < count; row++) into[row * width + slot] = clamped(values[first + row]);
    }
    return;
  }
  const { offsets, indices, values } = column;
  for (let row = 0; row < count; row++) {
    for (let at = offsets[first + row]; at < offsets[first + row + 1]; at++)
      into[row * width + indices[at]] = clamped(values[at]);
  }
}

/**
 * The forward pass. `units` holds a block of `rows` rows for each layer in turn, the input first. So does `derivatives`,
 * which gets the activations' derivatives for the backward pass.
 */
export function forward(
  kernels: NeuralKernels,
  { layers }: Shape,
  { weights, units, derivatives }: Record<"weights" | "units" | "derivatives", Float32Array>,
  rows: number,
  afterActivation?: (first: number, count: number) => void,
): void {
  for (const layer of layers) {
    const { inputs, outputs } = layer;
    const [from, to] = [layer.firstInput * rows, layer.firstOutput * rows];
    const [matrix, biases] = [addressOf(weights, layer.weights), addressOf(weights, layer.biases)];
    kernels.multiplyFloats(
      addressOf(units, to),
      biases,
      addressOf(units, from),
      inputs,
      1,
      matrix,
      rows,
      inputs,
      outputs,
    );
    if (layer === layers.at(-1)) return;
    kernels.activate(addressOf(units, to), addressOf(derivatives, to), rows * outputs);
    afterActivation?.(to, rows * outputs);
  }
}

/** How many rows a fitted network scores at once. */
const SCORING_ROWS = 64;

/** A fitted network. A row's scores do not depend on the rows beside it. */
export class FittedNetwork {
  private readonly shape: Shape;
  private workspace: ReturnType<typeof floatWorkspace<"weights" | "units" | "derivatives">> | undefined;

  constructor(
    readonly sizes: readonly number[],
    readonly weights: Float32Array,
  ) {
    this.shape = shapeOf(sizes);
    if (sizes.length < 2 || weights.length !== this.shape.numWeights)
      throw new RangeError("its weights do not fit its layers");
  }

  /** The raw scores, as one array for each output. */
  scores(features: VectorColumn): Float64Array[] {
    const { shape } = this;
    if (!this.workspace) {
      const block = shape.numUnits * SCORING_ROWS;
      this.workspace = floatWorkspace({ weights: shape.numWeights, units: block, derivatives: block });
      this.workspace.floats.weights.set(this.weights);
    }
    const { kernels, floats } = this.workspace;
    const { firstOutput, outputs } = shape.layers[shape.layers.length - 1];
    const scores = allocateSlots(features.length, this.sizes[this.sizes.length - 1]);
    for (let first = 0; first < features.length; first += SCORING_ROWS) {
      const count = Math.min(SCORING_ROWS, features.length - first);
      const rows = roundUp(count, 4);
      copyRows(features, first, count, floats.units, shape.layers[0].inputs);
      forward(kernels, shape, floats, rows);
      for (const [output, values] of scores.entries()) {
        for (let row = 0; row < count; row++)
          values[first + row] = floats.units[firstOutput * rows + row * outputs + output];
      }
    }
    return scores;
  }
}
