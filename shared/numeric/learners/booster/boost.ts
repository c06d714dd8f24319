// Gradient boosting with second-order gradients, as in LightGBM (Ke and others, 2017).
import type { FitContext } from "../../../base/fit-context.ts";
import { Random } from "../../../base/random.ts";
import { allocateSlots } from "../../../frame/column.ts";
import { type BinningOptions, binRows, type FeatureRows } from "./binned-rows.ts";
import { BoostedTrees } from "./boosted-trees.ts";
import { noGrownTrees, readGrownTrees } from "./grown-trees.ts";
import { type Loss, objectiveOf } from "./objectives.ts";
import { BoostedTreeGrower, type GrowthOptions, type Targets } from "./tree-grower.ts";

/** The labels and weights are those of the listed rows alone. */
export interface BoostingRows extends FeatureRows, Targets {}

export interface BoostingOptions extends GrowthOptions, BinningOptions {
  readonly loss: Loss;
  readonly numIterations: number;
  readonly baggingFreq: number;
  readonly earlyStoppingRound: number;
  readonly seed: number;
}

export interface Boosted {
  readonly booster: BoostedTrees;
  /** After each iteration that was run, those past the best included. Empty without validation rows. */
  readonly validationLosses: readonly number[];
}

/** With validation rows, it stops once their loss has not fallen for `earlyStoppingRound` iterations, and keeps the best. */
export function boost(
  training: BoostingRows,
  validation: BoostingRows | undefined,
  options: BoostingOptions,
  context: FitContext,
): Boosted {
  const { numIterations, baggingFreq, earlyStoppingRound, featureFraction, featureFractionBynode } = options;
  const baggingFraction = baggingFreq > 0 ? options.baggingFraction : 1;
  const isRandom = options.extraTrees || Math.min(baggingFraction, featureFraction, featureFractionBynode) < 1;
  const objective = objectiveOf(options.loss, training.labels, training.weights);
  const { initialScores, offset, scale } = objective;
  const numOutputs = initialScores.length;
  const binned = binRows(featureRows(training), validation && featureRows(validation), options);
  const grower = new BoostedTreeGrower(binned, objective, training, validation, { ...options, baggingFraction });

  const state = context.resumable(() => ({
    grown: noGrownTrees(),
    scores: undefined as Float64Array | undefined,
    iteration: 0,
    losses: [] as number[],
    bestIteration: 0,
    bestValidationSums: allocateSlots(binned.numValidationRows, numOutputs),
    isDone: false,
  }));
  const { grown, losses } = state;
  if (state.scores) grower.scores.set(state.scores);
  const [treeKeys, bagKeys] = [0, 1].map((stream) => Random.stream(options.seed, stream).nextBits());

  while (state.iteration < numIterations && !state.isDone) {
    let hasSplit = false;
    const bagKey = keyOf(bagKeys, Math.floor(state.iteration / Math.max(baggingFreq, 1)));
    for (let output = 0; output < numOutputs; output++) {
      hasSplit = grower.grow(output, keyOf(treeKeys, state.iteration * numOutputs + output), bagKey, grown) || hasSplit;
    }
    state.iteration++;
    if (validation) losses.push(grower.validationLoss());
    if (!validation || state.iteration === 1 || losses[state.iteration - 1] < losses[state.bestIteration - 1]) {
      state.bestIteration = state.iteration;
      if (validation) grower.copyValidationScores(state.bestValidationSums);
    }
    // With no split and no draws, every later iteration would be the same.
    const isStuck = !hasSplit && !isRandom;
    state.isDone = isStuck || (validation !== undefined && state.iteration - state.bestIteration >= earlyStoppingRound);
    try {
      context.pausePoint();
    } catch (pause) {
      state.scores = grower.scores.slice();
      throw pause;
    }
  }

  const trees = readGrownTrees(grown, state.bestIteration * numOutputs, binned.features);
  const booster = new BoostedTrees(trees, { initialScores, offset, scale }, training.features.size);
  if (validation && !validation.rows && state.iteration > 0) {
    booster.rememberSums(
      validation.features,
      state.bestValidationSums.map((sums) => sums.slice()),
    );
  }
  return { booster, validationLosses: losses };
}

/** The bins outlive the fit, and should not keep its labels alive. */
const featureRows = ({ features, rows }: FeatureRows): FeatureRows => ({ features, rows });

/** The n-th key of a stream, with its bits well mixed. */
function keyOf(stream: number, index: number): number {
  const mixed = Math.imul(stream + index, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
}
