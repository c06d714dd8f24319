// One step of a tabular network's training: a batch's gradient by backpropagation, and AdamW's update.
import { Random } from "../../../base/random.ts";
import { addressOf } from "../neural-network/kernels.ts";
import { type ForwardArrays, ForwardPass, forwardLengths } from "./forward.ts";
import { type FloatSpace, floatSpace, PANEL } from "./kernels.ts";
import { type Architecture, EMBEDDING_SIZE, type Layout, type Span } from "./layout.ts";
import type { RowLoss } from "./losses.ts";

/** One less Adam's two betas. */
const FIRST_MOMENT_RATE = 0.1;
const SECOND_MOMENT_RATE = 0.03;
/** The moving average of the weights reaches back about this share of the steps so far. */
const AVERAGED_SHARE = 0.1;
/** Dropout reads its factors from a random place in one list, which is far cheaper than a draw for each unit. */
const DROPOUT_PLACES = 8192;
/** Input scales learn faster than other weights and biases slower, as in RealMLP (Holzmüller and others, 2024). */
const SCALE_RATE = 6;
const BIAS_RATE = 0.1;

export interface EncodedRows {
  /** As `encodeRows` gives them. */
  readonly encoded: Float32Array;
  /** Class indices, or standardized numbers. */
  readonly labels: Float64Array;
  /** With a mean of 1. */
  readonly weights?: Float64Array;
}

/** What one step hands to the next. */
export const CARRIED = ["weights", "firstMoments", "secondMoments", "averages"] as const;

type Arrays =
  | ForwardArrays
  | (typeof CARRIED)[number]
  | ("gradient" | "inputGradient" | "belowByRow" | "aboveByRow" | "transposed" | "zeros" | "dropoutFactors");

export class TabularTrainer {
  readonly floats: Record<Arrays, Float32Array>;
  private readonly space: FloatSpace<Arrays>;
  private readonly pass: ForwardPass;

  constructor(
    private readonly architecture: Architecture,
    private readonly layout: Layout,
    private readonly loss: RowLoss,
    private readonly options: { readonly batchSize: number; readonly dropout: number; readonly seed: number },
  ) {
    const { numWeights, layers } = layout;
    const { batchSize, dropout, seed } = options;
    const widest = Math.max(...layers.flatMap(({ inputs, outputs }) => [inputs, outputs]));
    this.space = floatSpace({
      ...forwardLengths(layout, batchSize),
      ...{ weights: numWeights, firstMoments: numWeights, secondMoments: numWeights, averages: numWeights },
      ...{ gradient: numWeights, inputGradient: layers[0].inputs * batchSize },
      ...{ belowByRow: widest * batchSize, aboveByRow: widest * batchSize, zeros: widest },
      transposed: Math.max(...layers.map(({ matrix }) => matrix.count)),
      dropoutFactors: widest * batchSize + DROPOUT_PLACES,
    });
    this.floats = this.space.floats;
    this.pass = new ForwardPass(architecture, layout, this.space);
    const random = Random.stream(seed, 0);
    const { dropoutFactors } = this.floats;
    for (let at = 0; dropout > 0 && at < dropoutFactors.length; at++)
      dropoutFactors[at] = random.nextDouble() < dropout ? 0 : 1 / (1 - dropout);
  }

  /** The batch's mean loss. Its gradient is left in `floats.gradient`. `random` chooses the units to drop. */
  computeGradient({ encoded, labels, weights }: EncodedRows, batch: Int32Array, random: Random): number {
    const { kernels, floats } = this.space;
    const dropOut = (first: number, count: number) => {
      const factors = addressOf(floats.dropoutFactors, random.nextInt(DROPOUT_PLACES));
      kernels.scaleFloats(addressOf(floats.units, first), factors, count);
      kernels.scaleFloats(addressOf(floats.derivatives, first), factors, count);
    };
    this.pass.run(floats.weights, encoded, batch, this.options.dropout > 0 ? dropOut : undefined);
    const { length } = batch;
    let sum = 0;
    for (let place = 0; place < length; place++) {
      const share = (weights ? weights[batch[place]] : 1) / length;
      sum += share * this.loss(floats.units, this.pass.firstScore(place, length), PANEL, labels[batch[place]], share);
    }
    this.throughLayers(length);
    this.throughInputs(encoded, batch);
    return sum;
  }

  /** One step of AdamW, and of the moving average of its weights. Steps count from 1. */
  update(step: number, learningRate: number, weightDecay: number): void {
    const { kernels, floats } = this.space;
    const { waves, tables, scales, layers } = this.layout;
    const biasCorrection = Math.sqrt(1 - (1 - SECOND_MOMENT_RATE) ** step) / (1 - (1 - FIRST_MOMENT_RATE) ** step);
    const move = ({ first, count }: Span, rate: number, decayRate: number) =>
      kernels.stepAdam(
        addressOf(floats.weights, first),
        addressOf(floats.gradient, first),
        addressOf(floats.firstMoments, first),
        addressOf(floats.secondMoments, first),
        addressOf(floats.averages, first),
        count,
        FIRST_MOMENT_RATE,
        SECOND_MOMENT_RATE,
        learningRate * rate * biasCorrection,
        Math.min(learningRate * decayRate * weightDecay, 1),
        Math.min(1, 1 / (AVERAGED_SHARE * step)),
      );
    move(waves, 1, 1);
    move(tables, 1, 1);
    move(scales, SCALE_RATE, SCALE_RATE);
    for (const { matrix, biases, usedInputs } of layers) {
      // Weights start at about this size, so a step changes a wide layer by the same share as a narrow one.
      move(matrix, 1 / Math.sqrt(usedInputs), 1);
      move(biases, BIAS_RATE, 0);
    }
  }

  /** The mean loss of the averaged weights. */
  validationLoss({ encoded, labels, weights }: EncodedRows): number {
    let sum = 0;
    this.pass.score(this.floats.averages, encoded, labels.length, this.options.batchSize, (row, scores) => {
      sum += (weights ? weights[row] : 1) * this.loss(scores, 0, 1, labels[row], 0);
    });
    return sum / labels.length;
  }

  /** Once a layer's units have served, the loss's gradient in them takes their place. */
  private throughLayers(length: number): void {
    const { kernels, floats } = this.space;
    const [belowByRow, aboveByRow] = [addressOf(floats.belowByRow), addressOf(floats.aboveByRow)];
    const [transposed, zeros] = [addressOf(floats.transposed), addressOf(floats.zeros)];
    for (const { inputs, outputs, matrix, biases, firstInput, firstOutput } of this.layout.layers.toReversed()) {
      const below = addressOf(floats.units, firstInput * length);
      const above = addressOf(floats.units, firstOutput * length);
      kernels.transposePanels(belowByRow, below, inputs, length);
      kernels.transposePanels(aboveByRow, above, outputs, length);
      const matrixGradient = addressOf(floats.gradient, matrix.first);
      kernels.multiplyPanels(matrixGradient, zeros, belowByRow, aboveByRow, inputs, length, outputs);
      kernels.sumPanelRows(addressOf(floats.gradient, biases.first), aboveByRow, length, outputs);
      kernels.transposePanels(transposed, addressOf(floats.weights, matrix.first), inputs, outputs);
      kernels.multiplyPanels(below, zeros, transposed, above, inputs, outputs, length);
      if (firstInput > 0)
        kernels.scaleFloats(below, addressOf(floats.derivatives, firstInput * length), inputs * length);
    }
  }

  private throughInputs(encoded: Float32Array, batch: Int32Array): void {
    const { kernels, floats } = this.space;
    const { layers, waves, tables, scales, embeddings, numEmbedded } = this.layout;
    const { numWaves, encodings } = this.architecture;
    const { gradient, inputGradient, weights } = floats;
    const { length } = batch;
    const [inputs, ofInputs] = [addressOf(floats.inputs), addressOf(inputGradient)];
    kernels.unscaleFromPanels(
      ofInputs,
      addressOf(gradient, scales.first),
      addressOf(floats.units),
      inputs,
      addressOf(weights, scales.first),
      layers[0].inputs,
      length,
    );
    const [ofWaves, waveWeights] = [addressOf(gradient, waves.first), addressOf(weights, waves.first)];
    kernels.periodicGradient(ofWaves, inputs, ofInputs, waveWeights, numEmbedded, numWaves, length);
    gradient.fill(0, tables.first, tables.first + tables.count);
    for (const { slot, input, table } of embeddings) {
      for (let at = 0; at < length; at++) {
        const first = table + (encoded[batch[at] * encodings.length + slot] | 0) * EMBEDDING_SIZE;
        for (let part = 0; part < EMBEDDING_SIZE; part++)
          gradient[first + part] += inputGradient[(input + part) * length + at];
      }
    }
  }
}
