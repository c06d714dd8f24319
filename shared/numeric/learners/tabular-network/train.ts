// Trains a tabular network, epoch by epoch. The weights that it keeps are a moving average of Adam's.
import type { FitContext } from "../../../base/fit-context.ts";
import { Random } from "../../../base/random.ts";
import type { DenseColumn } from "../../../frame/column.ts";
import { roundUp } from "../neural-network/layers.ts";
import { FittedTabularNetwork } from "./fitted-network.ts";
import { encodeRows, encodingsOf, type Scaling } from "./inputs.ts";
import { PANEL, WAVE_FLOATS } from "./kernels.ts";
import { type Architecture, type Layout, layoutOf } from "./layout.ts";
import { lossFor } from "./losses.ts";
import { CARRIED, type EncodedRows, TabularTrainer } from "./trainer.ts";

/** Small, so that a rare category, whose embedding hardly moves, adds little noise. */
const FIRST_EMBEDDINGS = 0.2;
/** The first weights keep the variance of the units from layer to layer, and leave the scores near those of a constant. */
const HIDDEN_GAIN = 1.4;
const OUTPUT_GAIN = 0.1;
const WARM_UP_SHARE = 0.05;

export interface TabularOptions {
  readonly hiddenLayers: readonly number[];
  readonly numFrequencies: number;
  readonly frequencyScale: number;
  readonly scaling: Scaling;
  readonly maxEpochs: number;
  readonly stopEpoch?: number;
  readonly patience: number;
  readonly batchSize: number;
  readonly learningRate: number;
  readonly weightDecay: number;
  readonly dropout: number;
  readonly seed: number;
}

export interface TabularRows {
  readonly features: DenseColumn;
  /** Class indices, or standardized numbers. */
  readonly labels: Float64Array;
  /** All above 0. */
  readonly weights?: Float64Array;
}

/** Each score of a model that knows only how common the classes are. */
function priorScores({ labels, weights }: EncodedRows, numClasses: number): number[] {
  if (numClasses === 0) return [0];
  // Half a row for each class keeps one that has no rows finite.
  const totals = new Array<number>(Math.max(numClasses, 2)).fill(0.5);
  for (let row = 0; row < labels.length; row++) totals[labels[row]] += weights?.[row] ?? 1;
  return numClasses > 2 ? totals.map((total) => Math.log(total / labels.length)) : [Math.log(totals[1] / totals[0])];
}

/** Padding gets no weights, and so never any gradient. */
function initialWeights(
  { numWaves }: Architecture,
  { waves, tables, scales, layers, numWeights, numEmbedded }: Layout,
  priors: readonly number[],
  { frequencyScale, seed }: Pick<TabularOptions, "frequencyScale" | "seed">,
): Float32Array {
  const weights = new Float32Array(numWeights);
  const random = Random.stream(seed, 1);
  const within = (bound: number) => bound * (2 * random.nextDouble() - 1);
  for (let wave = 0; wave < numEmbedded * numWaves; wave++) {
    const mixing = [0, 1, 2].map(() => within(1 / Math.sqrt(numWaves)));
    weights.set([frequencyScale * random.nextGaussian(), within(0.5), ...mixing], waves.first + wave * WAVE_FLOATS);
  }
  for (let at = 0; at < tables.count; at++) weights[tables.first + at] = within(FIRST_EMBEDDINGS);
  weights.fill(1, scales.first, scales.first + scales.count);
  for (const layer of layers) {
    const isLast = layer === layers.at(-1);
    const bound = Math.sqrt(3 / layer.usedInputs) * (isLast ? OUTPUT_GAIN : HIDDEN_GAIN);
    for (let output = 0; output < layer.usedOutputs; output++) {
      const lane = output % PANEL;
      const first = layer.matrix.first + (output - lane) * layer.inputs + lane;
      for (let input = 0; input < layer.usedInputs; input++) weights[first + input * PANEL] = within(bound);
      if (isLast) weights[layer.biases.first + output] = priors[output];
    }
  }
  return weights;
}

/** The share of the largest learning rate, given the share of the steps done. It rises briefly, and falls in a straight line. */
const rateAt = (progress: number) => Math.min(progress * (1 / WARM_UP_SHARE), 1) * (1 - progress);

function encodedRows({ features, labels, weights }: TabularRows, { encodings }: Architecture): EncodedRows {
  const mean = weights ? weights.reduce((sum, weight) => sum + weight / weights.length, 0) : 1;
  return { encoded: encodeRows(features, encodings), labels, weights: weights?.map((weight) => weight / mean) };
}

/** `numClasses` is 0 for regression. With `validation`, the network is that of the epoch with the lowest loss there. */
export function trainTabularNetwork(
  training: TabularRows,
  validation: TabularRows | undefined,
  numClasses: number,
  options: TabularOptions,
  context: FitContext,
): FittedTabularNetwork {
  const { maxEpochs, stopEpoch = maxEpochs, patience, seed } = options;
  const architecture: Architecture = {
    encodings: encodingsOf(training.features, options.scaling),
    numWaves: options.numFrequencies,
    hiddenLayers: options.hiddenLayers,
    numScores: numClasses > 2 ? numClasses : 1,
  };
  const layout = layoutOf(architecture);
  const [rows, heldRows] = [encodedRows(training, architecture), validation && encodedRows(validation, architecture)];
  const numRows = rows.labels.length;
  const batchSize = roundUp(Math.min(options.batchSize, numRows), PANEL);
  const trainer = new TabularTrainer(architecture, layout, lossFor(numClasses), { ...options, batchSize });
  const [order, batch] = [new Int32Array(numRows), new Int32Array(batchSize)];
  const steps = Math.ceil(numRows / batchSize);

  const runEpoch = (epoch: number) => {
    const random = Random.stream(seed, 2, epoch);
    for (let row = 0; row < numRows; row++) order[row] = row;
    random.shuffle(order);
    for (let step = 0; step < steps; step++) {
      // The last batch is filled up with the first rows.
      for (let at = 0; at < batchSize; at++) batch[at] = order[(step * batchSize + at) % numRows];
      trainer.computeGradient(rows, batch, random);
      const done = epoch * steps + step;
      const rate = options.learningRate * rateAt((done + 0.5) / (maxEpochs * steps));
      trainer.update(done + 1, rate, options.weightDecay);
    }
  };

  const state = context.resumable(() => {
    const weights = initialWeights(architecture, layout, priorScores(rows, numClasses), options);
    const zeros = () => new Float32Array(weights.length);
    const progress = { epoch: 0, bestEpoch: 0, bestLoss: Infinity, losses: [] as number[] };
    return { weights, firstMoments: zeros(), secondMoments: zeros(), averages: zeros(), best: zeros(), ...progress };
  });
  for (const name of CARRIED) trainer.floats[name].set(state[name]);
  while (state.epoch < Math.min(stopEpoch, maxEpochs) && !(heldRows && state.epoch - state.bestEpoch >= patience)) {
    runEpoch(state.epoch++);
    for (const name of CARRIED) state[name].set(trainer.floats[name]);
    const loss = heldRows && trainer.validationLoss(heldRows);
    if (loss !== undefined) state.losses.push(loss);
    if (loss === undefined || loss < state.bestLoss) {
      [state.bestEpoch, state.bestLoss] = [state.epoch, loss ?? Infinity];
      state.best.set(state.averages);
    }
    context.pausePoint();
  }
  if (heldRows) context.recordCurve?.(state.losses);
  return new FittedTabularNetwork(architecture, state.best);
}
