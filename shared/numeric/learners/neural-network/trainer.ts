// Trains our neural network by Adam on mini-batches. The weights that it keeps are a moving average of those after each
// step.
import type { FitContext } from "../../../base/fit-context.ts";
import { Random } from "../../../base/random.ts";
import type { VectorColumn } from "../../../frame/column.ts";
import { addressOf, floatWorkspace, type NeuralKernels } from "./kernels.ts";
import { copyRows, FittedNetwork, forward, roundUp, type Shape, shapeOf } from "./layers.ts";

/** 1 - beta1 and 1 - beta2 in Adam, whose betas are thus 0.9 and 0.98. */
const FIRST_MOMENT_RATE = 0.1;
const SECOND_MOMENT_RATE = 0.02;
/** The learning rate rises from 0 over this many steps, while Adam's moments are still poor estimates. */
const WARM_UP_STEPS = 20;
/** The weights' moving average reaches back about this share of the steps so far. */
const AVERAGED_SHARE = 0.15;
/** Dropout reads its factors from a random place in one list, which is far cheaper than a draw for each unit. */
const DROPOUT_PLACES = 8192;
/** The last layer starts with smaller weights, so that the first predictions are near 0. */
const OUTPUT_WEIGHT_SCALE = 0.1;
/** A floor under a class's score, relative to the highest. It keeps slow subnormal floats out of the gradients. */
const MIN_LOG_PROBABILITY = -30;
/** The random streams of one seed. */
const STREAM = { dropout: 0, weights: 1, epochs: 2 } as const;

export interface NetworkOptions {
  readonly hiddenLayers: readonly number[];
  readonly maxEpochs: number;
  readonly stopEpoch?: number;
  readonly batchSize: number;
  readonly learningRate: number;
  readonly weightDecay: number;
  readonly dropout: number;
  readonly patience: number;
  readonly seed: number;
}

export interface NetworkRows {
  readonly features: VectorColumn;
  /** Class indices, or standardized numbers. */
  readonly labels: Float64Array;
}

/**
 * A row's loss, given its scores from `first` on. It replaces each score by `share` × the loss's gradient with respect
 * to that score.
 */
type RowLoss = (scores: Float32Array, first: number, label: number, share: number) => number;

const squaredError: RowLoss = (scores, first, label, share) => {
  const error = scores[first] - label;
  scores[first] = share * error;
  return error * error;
};

const crossEntropy =
  (numClasses: number): RowLoss =>
  (scores, first, label, share) => {
    let largest = -Infinity;
    let sum = 0;
    for (let at = first; at < first + numClasses; at++) largest = Math.max(largest, scores[at]);
    const own = scores[first + label] - largest;
    for (let at = first; at < first + numClasses; at++) {
      scores[at] = Math.exp(Math.max(scores[at] - largest, MIN_LOG_PROBABILITY));
      sum += scores[at];
    }
    for (let at = first; at < first + numClasses; at++) scores[at] *= share / sum;
    scores[first + label] -= share;
    return Math.log(sum) - own;
  };

/**
 * Draws uniform weights of variance 1 / inputs (LeCun's). The units that only pad a layer keep weights of 0, so they
 * get no gradient.
 */
function initialWeights(sizes: readonly number[], { layers, numWeights }: Shape, random: Random): Float32Array {
  const weights = new Float32Array(numWeights);
  for (const [at, layer] of layers.entries()) {
    const bound = Math.sqrt(3 / sizes[at]) * (at === layers.length - 1 ? OUTPUT_WEIGHT_SCALE : 1);
    for (let input = 0; input < sizes[at]; input++) {
      for (let output = 0; output < sizes[at + 1]; output++)
        weights[layer.weights + input * layer.outputs + output] = bound * (2 * random.nextDouble() - 1);
    }
  }
  return weights;
}

/** The arrays that one epoch hands to the next, and that a paused fit therefore saves. */
const CARRIED = ["weights", "firstMoments", "secondMoments", "averages"] as const;

type Arrays =
  | (typeof CARRIED)[number]
  | (
      | "gradient"
      | "transposed"
      | "units"
      | "derivatives"
      | "zeros"
      | "dropoutFactors"
      | "trainingRows"
      | "validationRows"
    );

class Trainer {
  readonly floats: Record<Arrays, Float32Array>;
  private readonly kernels: NeuralKernels;
  private readonly batchRows: number;
  private readonly order: Int32Array;

  constructor(
    private readonly shape: Shape,
    private readonly loss: RowLoss,
    private readonly training: NetworkRows,
    validation: NetworkRows | undefined,
    private readonly options: NetworkOptions,
  ) {
    const { numWeights, numUnits, layers } = shape;
    const width = layers[0].inputs;
    this.batchRows = roundUp(Math.min(options.batchSize, training.labels.length), 4);
    this.order = new Int32Array(training.labels.length);
    const block = numUnits * this.batchRows;
    const { kernels, floats } = floatWorkspace({
      ...{ weights: numWeights, gradient: numWeights, transposed: numWeights },
      ...{ firstMoments: numWeights, secondMoments: numWeights, averages: numWeights },
      ...{ units: block, derivatives: block, zeros: numUnits, dropoutFactors: block + DROPOUT_PLACES },
      trainingRows: training.labels.length * width,
      validationRows: (validation?.labels.length ?? 0) * width,
    });
    [this.kernels, this.floats] = [kernels, floats];
    copyRows(training.features, 0, training.labels.length, floats.trainingRows, width);
    if (validation) copyRows(validation.features, 0, validation.labels.length, floats.validationRows, width);
    const random = Random.stream(options.seed, STREAM.dropout);
    for (let at = 0; options.dropout > 0 && at < floats.dropoutFactors.length; at++)
      floats.dropoutFactors[at] = random.nextDouble() < options.dropout ? 0 : 1 / (1 - options.dropout);
  }

  runEpoch(epoch: number): void {
    const { kernels, floats, shape, batchRows, order, options } = this;
    const { labels } = this.training;
    const random = Random.stream(options.seed, STREAM.epochs, epoch);
    for (let row = 0; row < order.length; row++) order[row] = row;
    random.shuffle(order);
    const dropOut = (first: number, count: number) => {
      const factors = addressOf(floats.dropoutFactors, random.nextInt(DROPOUT_PLACES));
      kernels.scaleFloats(addressOf(floats.units, first), factors, count);
      kernels.scaleFloats(addressOf(floats.derivatives, first), factors, count);
    };
    const width = shape.layers[0].inputs;
    const { firstOutput, outputs } = shape.layers[shape.layers.length - 1];
    const memory = new Float32Array(floats.units.buffer);
    const [source, target] = [floats.trainingRows.byteOffset / 4, floats.units.byteOffset / 4];
    const steps = Math.ceil(order.length / batchRows);
    for (let step = 0; step < steps; step++) {
      // The last batch is filled up with the first rows.
      const rowAt = (at: number) => order[(step * batchRows + at) % order.length];
      for (let at = 0; at < batchRows; at++) {
        const start = source + rowAt(at) * width;
        memory.copyWithin(target + at * width, start, start + width);
      }
      forward(kernels, shape, floats, batchRows, options.dropout > 0 ? dropOut : undefined);
      for (let at = 0; at < batchRows; at++)
        this.loss(floats.units, firstOutput * batchRows + at * outputs, labels[rowAt(at)], 1 / batchRows);
      this.backward();
      this.update(epoch * steps + step + 1, options.maxEpochs * steps);
    }
  }

  /** The mean loss of the averaged weights. */
  validationLoss({ labels }: NetworkRows): number {
    const { kernels, floats, shape, batchRows } = this;
    const width = shape.layers[0].inputs;
    const { firstOutput, outputs } = shape.layers[shape.layers.length - 1];
    let sum = 0;
    for (let first = 0; first < labels.length; first += batchRows) {
      const count = Math.min(batchRows, labels.length - first);
      floats.units.set(floats.validationRows.subarray(first * width, (first + count) * width));
      forward(kernels, shape, { ...floats, weights: floats.averages }, batchRows);
      for (let at = 0; at < count; at++)
        sum += this.loss(floats.units, firstOutput * batchRows + at * outputs, labels[first + at], 0);
    }
    return sum / labels.length;
  }

  /**
   * Backpropagation. Once a layer's units have been used, they are overwritten by the loss's gradients with respect to
   * them.
   */
  private backward(): void {
    const { kernels, batchRows: rows } = this;
    const { units, derivatives, weights, gradient, transposed, zeros } = this.floats;
    for (const layer of this.shape.layers.toReversed()) {
      const { inputs, outputs } = layer;
      const [below, above] = [addressOf(units, layer.firstInput * rows), addressOf(units, layer.firstOutput * rows)];
      const matrixGradient = addressOf(gradient, layer.weights);
      kernels.multiplyFloats(matrixGradient, addressOf(zeros), below, 1, inputs, above, inputs, rows, outputs);
      kernels.sumFloatRows(addressOf(gradient, layer.biases), above, rows, outputs);
      if (layer.firstInput === 0) return;
      kernels.transposeFloats(addressOf(transposed), addressOf(weights, layer.weights), inputs, outputs);
      kernels.multiplyFloats(below, addressOf(zeros), above, outputs, 1, addressOf(transposed), rows, outputs, inputs);
      kernels.scaleFloats(below, addressOf(derivatives, layer.firstInput * rows), rows * inputs);
    }
  }

  /** The learning rate rises briefly, and then falls in a straight line to 0. */
  private update(step: number, totalSteps: number): void {
    const { weights, gradient, firstMoments, secondMoments, averages } = this.floats;
    const rate = this.options.learningRate * Math.min(step / WARM_UP_STEPS, 1) * (1 - (step - 1) / totalSteps);
    const biasCorrection = Math.sqrt(1 - (1 - SECOND_MOMENT_RATE) ** step) / (1 - (1 - FIRST_MOMENT_RATE) ** step);
    this.kernels.stepAdam(
      addressOf(weights),
      addressOf(gradient),
      addressOf(firstMoments),
      addressOf(secondMoments),
      addressOf(averages),
      weights.length,
      FIRST_MOMENT_RATE,
      SECOND_MOMENT_RATE,
      rate * biasCorrection,
      Math.min(rate * this.options.weightDecay, 1),
      Math.min(1, 1 / (AVERAGED_SHARE * step)),
    );
  }
}

/** `numClasses` is 0 for regression. With `validation`, the network is that of the epoch with the lowest loss there. */
export function trainNetwork(
  training: NetworkRows,
  validation: NetworkRows | undefined,
  numClasses: number,
  options: NetworkOptions,
  context: FitContext,
): FittedNetwork {
  const sizes = [training.features.size, ...options.hiddenLayers, Math.max(numClasses, 1)];
  const shape = shapeOf(sizes);
  const trainer = new Trainer(
    shape,
    numClasses ? crossEntropy(numClasses) : squaredError,
    training,
    validation,
    options,
  );
  const state = context.resumable(() => {
    const weights = initialWeights(sizes, shape, Random.stream(options.seed, STREAM.weights));
    const zeros = () => new Float32Array(weights.length);
    const progress = { epoch: 0, bestEpoch: 0, bestLoss: Infinity, losses: [] as number[] };
    return { weights, firstMoments: zeros(), secondMoments: zeros(), averages: zeros(), best: zeros(), ...progress };
  });
  for (const name of CARRIED) trainer.floats[name].set(state[name]);
  const lastEpoch = Math.min(options.stopEpoch ?? Infinity, options.maxEpochs);
  while (state.epoch < lastEpoch && !(validation && state.epoch - state.bestEpoch >= options.patience)) {
    trainer.runEpoch(state.epoch++);
    for (const name of CARRIED) state[name].set(trainer.floats[name]);
    const loss = validation && trainer.validationLoss(validation);
    if (loss !== undefined) state.losses.push(loss);
    if (loss === undefined || loss < state.bestLoss) {
      [state.bestEpoch, state.bestLoss] = [state.epoch, loss ?? Infinity];
      state.best.set(state.averages);
    }
    context.pausePoint();
  }
  if (validation) context.recordCurve?.(state.losses);
  return new FittedNetwork(sizes, state.best);
}
