import { allocateSlots, type VectorColumn } from "../../frame/column.ts";
import type { Objective } from "../../numeric/optimize/minimize.ts";
import { Random } from "../../numeric/random.ts";
import type { ClassScores } from "./classifier.ts";
import { addProduct, byRows, transposed } from "./matrix-product.ts";

/** Rows go through the network this many at a time, so that their signals stay in the processor's cache. */
const BATCH = 64;

/** A layer's part of the weights, in Spark's order: a matrix of inputs by outputs, and then a bias for each output. */
interface Layer {
  readonly numIn: number;
  readonly numOut: number;
  readonly matrix: Float64Array;
  readonly biases: Float64Array;
}

export const weightCount = (sizes: readonly number[]): number =>
  sizes.slice(1).reduce((count, numOut, index) => count + (sizes[index] + 1) * numOut, 0);

/** Views, not copies. */
function layersOf(sizes: readonly number[], weights: Float64Array): Layer[] {
  let end = 0;
  return sizes.slice(1).map((numOut, index) => {
    const [numIn, start] = [sizes[index], end];
    end += (numIn + 1) * numOut;
    return {
      numIn,
      numOut,
      matrix: weights.subarray(start, end - numOut),
      biases: weights.subarray(end - numOut, end),
    };
  });
}

/** The weights that Spark starts from for this seed. */
export function randomWeights(sizes: readonly number[], seed: number): Float64Array {
  const weights = new Random(seed).doubles(weightCount(sizes));
  for (const { numIn, matrix, biases } of layersOf(sizes, weights)) {
    for (const part of [matrix, biases]) part.set(part.map((draw) => (draw * 4.8 - 2.4) / Math.sqrt(numIn)));
  }
  return weights;
}

/** Sigmoid layers and a last linear one, over a column of features. */
export class Network {
  /** Each layer's outputs for the current batch, row by row. Going backward, the loss's slopes take their place. */
  private readonly signals: Float64Array[];
  private readonly spare: Float64Array;
  /** The current batch of a dense column, row by row. */
  private readonly inputs: Float64Array;

  constructor(
    private readonly sizes: readonly number[],
    private readonly features: VectorColumn,
  ) {
    this.signals = sizes.slice(1).map((size) => new Float64Array(BATCH * size));
    this.spare = new Float64Array(BATCH * Math.max(...sizes.slice(1)));
    this.inputs = new Float64Array(features.kind === "dense" ? BATCH * features.size : 0);
  }

  /** The last layer's outputs, before any softmax. */
  scores(weights: Float64Array): ClassScores {
    const { length } = this.features;
    const layers = layersOf(this.sizes, weights);
    const scores = allocateSlots(length, layers[layers.length - 1].numOut);
    for (let first = 0; first < length; first += BATCH) {
      const count = Math.min(BATCH, length - first);
      const outputs = this.forward(layers, first, count);
      for (const [index, column] of scores.entries()) {
        for (let row = 0; row < count; row++) column[first + row] = outputs[row * scores.length + index];
      }
    }
    return scores;
  }

  /** Cross-entropy, as Spark averages it: within blocks of `blockSize` rows, and then over the blocks. */
  loss(classOf: Float64Array, blockSize: number): Objective {
    const { sizes } = this;
    const { length } = this.features;
    const numClasses = sizes[sizes.length - 1];
    const numBlocks = Math.ceil(length / blockSize);
    const lastBlock = (numBlocks - 1) * blockSize;
    return (weights, gradient) => {
      const [layers, slopes] = [layersOf(sizes, weights), layersOf(sizes, gradient.fill(0))];
      let loss = 0;
      for (let first = 0; first < length; first += BATCH) {
        const count = Math.min(BATCH, length - first);
        const outputs = this.forward(layers, first, count);
        for (let row = first, start = 0; row < first + count; row++, start += numClasses) {
          const share = 1 / (numBlocks * (row < lastBlock ? blockSize : length - lastBlock));
          loss += crossEntropy(outputs, start, start + numClasses, start + classOf[row], share);
        }
        this.backward(layers, slopes, first, count);
      }
      return loss;
    };
  }

  private forward(layers: readonly Layer[], first: number, count: number): Float64Array {
    const { features, signals, inputs } = this;
    if (features.kind === "dense") {
      for (let slot = 0; slot < features.size; slot++) {
        const values = features.slots[slot];
        for (let row = 0; row < count; row++) inputs[row * features.size + slot] = values[first + row];
      }
    }
    for (const [index, { numIn, numOut, matrix, biases }] of layers.entries()) {
      const outputs = signals[index];
      for (let row = 0; row < count; row++) outputs.set(biases, row * numOut);
      if (index === 0 && features.kind === "sparse") {
        const { offsets, indices, values } = features;
        for (let row = 0; row < count; row++) {
          for (let at = offsets[first + row]; at < offsets[first + row + 1]; at++) {
            addScaledRun(outputs, row * numOut, values[at], matrix, indices[at] * numOut, numOut);
          }
        }
      } else {
        const incoming = byRows(index === 0 ? inputs : signals[index - 1], numIn);
        addProduct(outputs, incoming, byRows(matrix, numOut), count, numIn, numOut);
      }
      if (index === layers.length - 1) break;
      for (let at = 0; at < count * numOut; at++) outputs[at] = 1 / (1 + Math.exp(-outputs[at]));
    }
    return signals[layers.length - 1];
  }

  private backward(layers: readonly Layer[], slopes: readonly Layer[], first: number, count: number): void {
    const { features, signals, spare } = this;
    for (let index = layers.length - 1; index >= 0; index--) {
      const { numIn, numOut, matrix, biases } = slopes[index];
      const errors = signals[index];
      for (let row = 0; row < count; row++) addScaledRun(biases, 0, 1, errors, row * numOut, numOut);
      if (index === 0 && features.kind === "sparse") {
        const { offsets, indices, values } = features;
        for (let row = 0; row < count; row++) {
          for (let at = offsets[first + row]; at < offsets[first + row + 1]; at++) {
            addScaledRun(matrix, indices[at] * numOut, values[at], errors, row * numOut, numOut);
          }
        }
        return;
      }
      const incoming = index === 0 ? this.inputs : signals[index - 1];
      addProduct(matrix, transposed(byRows(incoming, numIn)), byRows(errors, numOut), numIn, count, numOut);
      if (index === 0) return;
      spare.fill(0, 0, count * numIn);
      addProduct(spare, byRows(errors, numOut), transposed(byRows(layers[index].matrix, numOut)), count, numOut, numIn);
      for (let at = 0; at < count * numIn; at++) incoming[at] *= (1 - incoming[at]) * spare[at];
    }
  }
}

function addScaledRun(
  into: Float64Array,
  at: number,
  factor: number,
  from: Float64Array,
  start: number,
  count: number,
) {
  for (let step = 0; step < count; step++) into[at + step] += factor * from[start + step];
}

/** `share` times the loss of the row whose scores lie from `start` up to `end`. Its slopes replace the scores. */
function crossEntropy(scores: Float64Array, start: number, end: number, truth: number, share: number): number {
  let largest = -Infinity;
  for (let at = start; at < end; at++) largest = Math.max(largest, scores[at]);
  const shortfall = largest - scores[truth];
  let sum = 0;
  for (let at = start; at < end; at++) {
    scores[at] = Math.exp(scores[at] - largest);
    sum += scores[at];
  }
  for (let at = start; at < end; at++) scores[at] *= share / sum;
  scores[truth] -= share;
  return share * (shortfall + Math.log(sum));
}
