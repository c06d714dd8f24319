// Builds Spark's multilayer perceptron: sigmoid layers in double precision, whose loss is taken over all rows at once.
// Our own neural network, trained by Adam on mini-batches, is in ../learners/neural-network.
import { Random } from "../../base/random.ts";
import type { ClassScores } from "../../frame/classes.ts";
import { allocateSlots, type VectorColumn } from "../../frame/column.ts";
import { createWorkspace, type Kernels, roundUpToEven } from "../wasm/workspace.ts";
import type { Objective } from "./optimize/minimize.ts";

/** A batch has at most this many rows and, unless it is one row, this many values. So it stays in the processor's cache. */
const BATCH_ROWS = 64;
const BATCH_VALUES = 65_536;

/** The kernels work on pairs, so each row of these arrays is padded to an even `width`. */
interface Layer {
  readonly numIn: number;
  readonly numOut: number;
  readonly width: number;
  /** A row for each input, and then a row of biases: the order of Spark's weights. */
  readonly weights: Float64Array;
  readonly gradient: Float64Array;
  /** A row for each output, for the way back. The first layer needs none. */
  readonly transposed: Float64Array;
  /** A row for each row of the batch. On the way back, the loss's gradients take the outputs' place. */
  readonly outputs: Float64Array;
}

export const weightCount = (sizes: readonly number[]): number =>
  sizes.slice(1).reduce((count, numOut, index) => count + (sizes[index] + 1) * numOut, 0);

/** The weights that Spark starts from for this seed. */
export function randomWeights(sizes: readonly number[], seed: number): Float64Array {
  const weights = new Random(seed).doubles(weightCount(sizes));
  for (let layer = 1, at = 0; layer < sizes.length; layer++) {
    const numIn = sizes[layer - 1];
    const end = at + (numIn + 1) * sizes[layer];
    for (; at < end; at++) weights[at] = (weights[at] * 4.8 - 2.4) / Math.sqrt(numIn);
  }
  return weights;
}

const biasesIn = (matrix: Float64Array, { numIn, width }: Layer) =>
  matrix.byteOffset + numIn * width * matrix.BYTES_PER_ELEMENT;

/** Sigmoid layers and a last linear one. */
export class MultilayerPerceptron {
  private readonly kernels: Kernels;
  private readonly layers: readonly Layer[];
  private readonly last: Layer;
  private readonly batch: Readonly<Record<"values" | "labels" | "shares" | "spare", Float64Array>>;
  private readonly sparse: Readonly<Record<"offsets" | "indices", Int32Array>>;

  constructor(sizes: readonly number[]) {
    const shapes = sizes
      .slice(1)
      .map((numOut, index) => ({ numIn: sizes[index], numOut, width: roundUpToEven(numOut) }));
    const values = Math.max(sizes[0], BATCH_VALUES);
    const spare = BATCH_ROWS * shapes.reduce((widest, { width }) => Math.max(widest, width), 0);
    const lengths: Record<string, number> = { values, labels: BATCH_ROWS, shares: BATCH_ROWS, spare };
    for (const [index, { numIn, numOut, width }] of shapes.entries()) {
      lengths[`weights${index}`] = (numIn + 1) * width;
      lengths[`gradient${index}`] = (numIn + 1) * width;
      lengths[`transposed${index}`] = index === 0 ? 0 : numOut * roundUpToEven(numIn);
      lengths[`outputs${index}`] = BATCH_ROWS * width;
    }
    const { kernels, doubles, integers } = createWorkspace(lengths, { offsets: BATCH_ROWS + 1, indices: values });
    this.kernels = kernels;
    this.batch = doubles;
    this.sparse = integers;
    this.layers = shapes.map((shape, index) => ({
      ...shape,
      weights: doubles[`weights${index}`],
      gradient: doubles[`gradient${index}`],
      transposed: doubles[`transposed${index}`],
      outputs: doubles[`outputs${index}`],
    }));
    this.last = this.layers[shapes.length - 1];
    // A class that is only padding gets no probability.
    this.last.weights[this.last.weights.length - 1] = -Infinity;
  }

  setWeights(flat: Float64Array): this {
    let at = 0;
    for (const [index, { numIn, numOut, width, weights, transposed }] of this.layers.entries()) {
      for (let input = 0; input <= numIn; input++) {
        for (let output = 0; output < numOut; output++, at++) {
          weights[input * width + output] = flat[at];
          if (index > 0 && input < numIn) transposed[output * roundUpToEven(numIn) + input] = flat[at];
        }
      }
    }
    return this;
  }

  /** The last layer's outputs, before any softmax. */
  scores(features: VectorColumn): ClassScores {
    const { numOut, width, outputs } = this.last;
    const scores = allocateSlots(features.length, numOut);
    for (let first = 0, rows = 0; first < features.length; first += rows) {
      rows = this.loadBatch(features, first);
      this.forward(rows, features.kind);
      for (const [index, column] of scores.entries()) {
        for (let row = 0; row < rows; row++) column[first + row] = outputs[row * width + index];
      }
    }
    return scores;
  }

  /** Cross-entropy, as Spark averages it: within blocks of `blockSize` rows, and then over the blocks. */
  loss(features: VectorColumn, classOf: Float64Array, blockSize: number): Objective {
    const { length } = features;
    const numBlocks = Math.ceil(length / blockSize);
    const lastBlock = (numBlocks - 1) * blockSize;
    const shares = classOf.map((_, row) => 1 / (numBlocks * (row < lastBlock ? blockSize : length - lastBlock)));
    return (weights, gradient) => {
      this.setWeights(weights);
      let loss = 0;
      for (let first = 0, rows = 0; first < length; first += rows) {
        rows = this.loadBatch(features, first);
        this.forward(rows, features.kind);
        loss += this.batchLoss(classOf.subarray(first, first + rows), shares.subarray(first, first + rows));
        this.backward(rows, features.kind);
      }
      this.drainGradient(gradient);
      return loss;
    };
  }

  /** Copies in as many rows as fit, and says how many. */
  private loadBatch(features: VectorColumn, first: number): number {
    const { values } = this.batch;
    let rows = Math.min(BATCH_ROWS, features.length - first);
    if (features.kind === "dense") {
      rows = Math.min(rows, Math.floor(values.length / features.size));
      for (let slot = 0, at = 0; slot < features.size; slot++) {
        const column = features.slots[slot];
        for (let row = first; row < first + rows; row++) values[at++] = column[row];
      }
      return rows;
    }
    const { offsets } = features;
    const start = offsets[first];
    while (offsets[first + rows] - start > values.length) rows--;
    for (let row = 0; row <= rows; row++) this.sparse.offsets[row] = offsets[first + row] - start;
    this.sparse.indices.set(features.indices.subarray(start, offsets[first + rows]));
    values.set(features.values.subarray(start, offsets[first + rows]));
    return rows;
  }

  // The dense kernels take a block stored slot by slot. A layer's outputs are stored row by row, which is the transpose
  // of that, so between layers the kernel for scores and the kernel for gradients trade places.
  private forward(rows: number, kind: VectorColumn["kind"]): void {
    const { kernels, layers } = this;
    const [offsets, indices, values] = this.batchAddresses();
    for (const [index, layer] of layers.entries()) {
      const { numIn, width } = layer;
      const [weights, outputs] = [layer.weights.byteOffset, layer.outputs.byteOffset];
      kernels.fillRows(outputs, rows, width, biasesIn(layer.weights, layer));
      if (index > 0) {
        const { width: inWidth, outputs: inputs } = layers[index - 1];
        kernels.addDenseGradient(inputs.byteOffset, inWidth, rows, numIn, width, weights, outputs);
      } else if (kind === "dense") kernels.addDenseScores(values, rows, numIn, rows, width, weights, outputs);
      else kernels.addSparseScores(offsets, indices, values, rows, width, weights, outputs);
      if (layer !== this.last) kernels.sigmoid(outputs, rows * width);
    }
  }

  /** An odd batch is padded with a row that weighs nothing. */
  private batchLoss(classOf: Float64Array, rowShares: Float64Array): number {
    const { labels, shares, spare } = this.batch;
    const { width, outputs } = this.last;
    const rows = roundUpToEven(classOf.length);
    labels.set(classOf);
    shares.fill(0).set(rowShares);
    outputs.fill(0, classOf.length * width, rows * width);
    return this.kernels.softmaxLoss(
      outputs.byteOffset,
      labels.byteOffset,
      shares.byteOffset,
      true,
      spare.byteOffset,
      rows,
      width,
    );
  }

  private backward(rows: number, kind: VectorColumn["kind"]): void {
    const { kernels, layers } = this;
    const { spare } = this.batch;
    const [offsets, indices, values] = this.batchAddresses();
    for (let index = layers.length - 1; index >= 0; index--) {
      const layer = layers[index];
      const { numIn, numOut, width, transposed } = layer;
      const [outputGradients, gradient] = [layer.outputs.byteOffset, layer.gradient.byteOffset];
      kernels.sumRows(outputGradients, rows, width, biasesIn(layer.gradient, layer));
      if (index > 0) {
        const { width: inWidth, outputs: inputs } = layers[index - 1];
        kernels.addDenseScores(inputs.byteOffset, inWidth, rows, numIn, width, outputGradients, gradient);
        spare.fill(0, 0, rows * inWidth);
        kernels.addDenseGradient(
          outputGradients,
          width,
          rows,
          numOut,
          inWidth,
          transposed.byteOffset,
          spare.byteOffset,
        );
        kernels.sigmoidGradients(inputs.byteOffset, spare.byteOffset, rows * inWidth);
      } else if (kind === "dense")
        kernels.addDenseGradient(values, rows, numIn, rows, width, outputGradients, gradient);
      else kernels.addSparseGradient(offsets, indices, values, rows, width, outputGradients, gradient);
    }
  }

  private batchAddresses(): number[] {
    return [this.sparse.offsets, this.sparse.indices, this.batch.values].map((array) => array.byteOffset);
  }

  private drainGradient(flat: Float64Array): void {
    let at = 0;
    for (const { numIn, numOut, width, gradient } of this.layers) {
      for (let input = 0; input <= numIn; input++) {
        for (let output = 0; output < numOut; output++) flat[at++] = gradient[input * width + output];
      }
      gradient.fill(0);
    }
  }
}
