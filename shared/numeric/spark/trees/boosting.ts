// Builds an ensemble by Spark's gradient boosting. Our own booster is in ../../learners/booster.
import type { FitContext } from "../../../base/fit-context.ts";
import { Random } from "../../../base/random.ts";
import { Ensemble } from "./ensemble.ts";
import { type LabelledRows, SparkTreeGrower, type TrainingSet, type TreeOptions } from "./grower.ts";
import { type Loss, meanLoss } from "./losses.ts";
import { drawSubsample } from "./sampling.ts";
import type { Tree } from "./tree.ts";

/** Below this loss, `validationTol` is taken of this value and not of the loss. */
const SMALL_LOSS = 0.01;

export interface BoostingOptions extends TreeOptions {
  readonly lossType: Loss;
  readonly maxIter: number;
  readonly stepSize: number;
  readonly subsamplingRate: number;
  readonly validationTol: number;
}

/** Adds a tree's predictions to the rows' margins, and returns the loss then. */
function lossAfter(tree: Tree, weight: number, rows: LabelledRows, margins: Float64Array, loss: Loss): number {
  const [step] = new Ensemble([tree], [weight], rows.features.size, "prediction").sums(rows.features);
  for (let row = 0; row < margins.length; row++) margins[row] += step[row];
  return meanLoss(loss, rows.labels, rows.weights, margins);
}

export function lossByRound({ trees, weights }: Ensemble, rows: LabelledRows, loss: Loss): number[] {
  const margins = new Float64Array(rows.labels.length);
  return trees.map((tree, round) => lossAfter(tree, weights[round], rows, margins, loss));
}

/** Boosts as Spark does: the first tree fits the labels at full weight, and each later one the loss's gradient. */
export function boost(
  training: TrainingSet,
  validation: LabelledRows | undefined,
  options: BoostingOptions,
  context: FitContext,
): Ensemble {
  const { lossType, seed } = options;
  const state = context.resumable(() => ({
    trees: [] as Tree[],
    margins: new Float64Array(training.labels.length),
    validationMargins: new Float64Array(validation?.labels.length ?? 0),
    bestLoss: Infinity,
    bestSize: 0,
  }));
  const weightOf = (round: number) => (round === 0 ? 1 : options.stepSize);
  const grower = new SparkTreeGrower(training, options, state.margins);
  for (let round = state.trees.length; round < options.maxIter; round++) {
    if (round > 0) grower.fitResiduals(lossType);
    const random = new Random(BigInt(seed) + BigInt(round + 1));
    drawSubsample(grower.sample, options.subsamplingRate, random);
    const tree = grower.grow(random.nextBits(), weightOf(round));
    const loss = validation && lossAfter(tree, weightOf(round), validation, state.validationMargins, lossType);
    if (loss !== undefined && state.bestLoss - loss < options.validationTol * Math.max(loss, SMALL_LOSS)) break;
    state.trees.push(tree);
    if (loss === undefined || round === 0 || loss < state.bestLoss) state.bestSize = round + 1;
    state.bestLoss = loss ?? Infinity;
    grower.readMargins(state.margins);
    context.pausePoint();
  }
  const trees = state.trees.slice(0, state.bestSize);
  const weights = trees.map((_, round) => weightOf(round));
  return new Ensemble(trees, weights, training.features.size, "prediction");
}
