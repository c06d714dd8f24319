// Sizes an entry of the portfolio to a table, and works out what a fit of it costs.
import type { Vectors } from "../features.ts";
import { type Candidate, type Problem, rounded } from "../plan.ts";
import type { Entry } from "./entry.ts";

/** Below these numbers of rows a table is small, or of middling size. Above the last it is large. */
export const SMALL = 2500;
export const MIDDLING = 10_000;
export const LARGE = 100_000;

/** Seconds for each thousand rows: of a booster's tree and of an extra tree, by feature; of an epoch, by weight. */
const COSTS = { boostedTree: 3e-6, extraTree: 4e-4, epoch: 7e-4, epochByWeight: 4e-7, linear: 1e-4 };
/** The same for an epoch of a tabular network: by row, by weight and by wave. */
const TABULAR_COSTS = { row: 3e-4, weight: 1.6e-7, wave: 1.5e-6 };
/** All trees of a model, over its classes. This bounds its size and its time. */
const MAX_BOOSTED_TREES = 3000;
/** All leaves of a candidate's fold models, which a blend keeps at about 15 bytes each. */
const MAX_BOOSTED_LEAVES = 400_000;
/** Rows times trees, over the fewest rows of a leaf. This bounds the size of extra trees. */
const MAX_EXTRA_LEAVES = 180_000;
/** A lasso's penalties, as multiples of the one that holds the coefficients of pure noise at 0. */
const LASSO_PENALTIES = [0.5, 0.2, 0.08];

const clamp = (value: number, min: number, max: number) => Math.max(min, Math.min(max, value));

type Sized = Omit<Candidate, "id" | "comment">;

interface Setting {
  readonly problem: Problem;
  readonly numFolds: number;
  readonly input: Vectors;
  /** How many scores a model has: one, or one for each of many classes. */
  readonly outputs: number;
}

const typeOf = (family: string, { label }: Problem) => family + (label.classes ? "Classifier" : "Regressor");

/** A fit that stops early goes on for longer, on average, where the label is a number. */
const lengthFor = ({ label }: Problem) => (label.classes ? 1 : 2.5);

const batchSizeFor = (numRows: number) =>
  numRows < SMALL ? 32 : numRows < MIDDLING ? 64 : numRows < LARGE ? 128 : 256;

/** The weights of fully connected layers. The last is padded to eight units. */
function countWeights(inputs: number, hiddenLayers: readonly number[], outputs: number): number {
  const sizes = [inputs, ...hiddenLayers, Math.max(outputs, 8)];
  return sizes.slice(1).reduce((sum, size, at) => sum + size * sizes[at], 0);
}

function booster({ effort = 1, params }: Entry, { problem, numFolds, input, outputs }: Setting): Sized {
  const { numRows } = problem;
  // A large table has the rows for twice the leaves.
  const numLeaves = Number(params.numLeaves) * (numRows < LARGE ? 1 : 2);
  const usualRate = numRows < SMALL ? 0.04 : numRows < MIDDLING ? 0.05 : numRows < LARGE ? 0.07 : 0.1;
  // A tree for one of many classes runs out of useful splits at about half of its leaves.
  const leaves = (numLeaves * numFolds) / (outputs > 1 ? 2 : 1);
  const maxTrees = Math.min(MAX_BOOSTED_TREES, MAX_BOOSTED_LEAVES / leaves);
  const numIterations = rounded(clamp(maxTrees / outputs, 50, numRows < LARGE ? 2000 : 1000), 2);
  // Where few iterations are allowed, each must go further.
  const learningRate = rounded(Math.min(Math.max(usualRate / effort, 15 / numIterations), 0.2), 2);
  const usualIterations = (numRows < LARGE ? 30 : 100) / learningRate / Math.sqrt(outputs);
  // A fit goes on for 30 iterations past its best, so even one of very many classes runs about 50.
  const iterations = clamp(usualIterations, 50, numIterations);
  // Searching a leaf's histograms costs the same for any number of rows.
  const searching = 1 + Math.min(4, (100 * numLeaves) / numRows);
  return {
    type: typeOf("BoostedTrees", problem),
    params: {
      numIterations,
      earlyStoppingRound: 30,
      learningRate,
      maxBin: numRows < MIDDLING / 2 ? 63 : undefined,
      // Without it, a rare class's leaves take huge steps.
      lambdaL2: outputs > 1 ? 1 : undefined,
      // With the usual 20 rows in a leaf, a tiny table could hardly be split.
      minDataInLeaf: numRows < 200 ? 3 : undefined,
      ...params,
      numLeaves,
    },
    cost: COSTS.boostedTree * (input.width + 8) * iterations * outputs * searching * lengthFor(problem),
  };
}

function network({ effort = 1, params }: Entry, { problem, input, outputs }: Setting): Sized {
  const { numRows } = problem;
  const usualEpochs = clamp(200_000 / numRows, numRows < LARGE ? 8 : 4, numRows < 300 ? 100 : 40);
  const maxEpochs = rounded(Math.round(effort * usualEpochs), 2);
  const patience = Math.max(Math.round(maxEpochs / 3), 4);
  const weights = countWeights(input.width, params.hiddenLayers as number[], outputs);
  return {
    type: typeOf("NeuralNetwork", problem),
    params: { maxEpochs, patience, batchSize: batchSizeFor(numRows), ...params },
    cost: maxEpochs * (COSTS.epoch + COSTS.epochByWeight * weights),
  };
}

function tabularNetwork({ effort = 1, params }: Entry, { problem, input, outputs }: Setting): Sized {
  const { numRows } = problem;
  // Longer tables need more steps, but fewer passes: 100 epochs at 1,000 rows, 40 at 10,000 and 16 at 100,000.
  const usualEpochs = clamp(100 * (1000 / numRows) ** 0.4, 4, 120);
  const maxEpochs = rounded(Math.max(Math.round(effort * usualEpochs), 2), 2);
  const patience = Math.max(Math.round(maxEpochs / 5), 3);
  const { hiddenLayers, numFrequencies = 8 } = params as { hiddenLayers: number[]; numFrequencies?: number };
  const weights = countWeights((numFrequencies > 0 ? 4 : 1) * input.width, hiddenLayers, outputs);
  const { row, weight, wave } = TABULAR_COSTS;
  return {
    type: typeOf("TabularNetwork", problem),
    params: { maxEpochs, patience, batchSize: batchSizeFor(numRows), ...params },
    cost: maxEpochs * (row + weight * weights + wave * numFrequencies * input.width) * Math.sqrt(lengthFor(problem)),
  };
}

function extraTrees({ params }: Entry, { problem, input, outputs }: Setting): Sized {
  const { numRows, label } = problem;
  const leafRows = Number(params.minInstancesPerNode ?? 1);
  // Among many classes, only leaves of one class are cheap to keep.
  const minInstancesPerNode = outputs > 1 ? leafRows : Math.max(leafRows, Math.ceil(numRows / 5000));
  const numTrees = clamp(rounded((MAX_EXTRA_LEAVES * (outputs > 1 ? 1 : minInstancesPerNode)) / numRows), 1, 40);
  // A forest for a number does better with twice the features for each split.
  const fraction = Math.min(Number(params.featureFraction) * (label.classes ? 1 : 2), 1);
  const drawn = Math.min(fraction * input.width, 2 * Math.sqrt(input.width));
  return {
    type: typeOf("ExtraTrees", problem),
    params: { ...params, numTrees, featureFraction: rounded(drawn / input.width), minInstancesPerNode },
    // A handful of trees is no forest, and is never worth its time.
    cost: numTrees < 10 ? Infinity : COSTS.extraTree * numTrees * (drawn + 1),
  };
}

function linearModel(
  regParams: number[],
  params: object,
  isSparse: boolean,
  { problem, input, outputs }: Setting,
): Sized {
  const { classes } = problem.label;
  const solver = !classes && (isSparse || input.width > 500) ? "l-bfgs" : undefined;
  const [single] = regParams.length === 1 ? regParams : [];
  return {
    type: classes ? "LogisticRegression" : "LinearRegression",
    params: { standardization: false, tol: 0.0001, solver, regParam: single, ...params },
    grid: single === undefined ? { regParam: regParams } : undefined,
    cost: COSTS.linear * input.width * outputs * (isSparse ? 4 : 1),
  };
}

/** The penalty is of the summed loss, so it weighs less as rows grow in number. */
function linear({ params, input }: Entry, setting: Setting): Sized {
  const { numRows, label } = setting.problem;
  const isSparse = input === "terms" || input === "pieces";
  // Terms predict a number with more noise than they do a class.
  const penalty = Number(params.penalty) * (isSparse && !label.classes ? 10 : 1);
  return linearModel([rounded((penalty / numRows) * label.spread)], {}, isSparse, setting);
}

/** The universal threshold of Donoho and Johnstone (1994) sets the scale of its penalties. */
function lasso({ params }: Entry, setting: Setting): Sized {
  const { numRows, label } = setting.problem;
  const noise = label.classes ? 0.4 : label.spread;
  const universal = noise * Math.sqrt((2 * Math.log(setting.input.width + 1)) / numRows);
  const regParams = LASSO_PENALTIES.map((multiple) => rounded(multiple * universal, 2));
  return linearModel(regParams, params, false, setting);
}

const KINDS = { booster, network, tabularNetwork, extraTrees, linear, lasso };

export function sizeEntry(entry: Entry, input: Vectors, problem: Problem, numFolds: number): Candidate {
  const { length = 0 } = problem.label.classes ?? [];
  const sized = KINDS[entry.kind](entry, { problem, numFolds, input, outputs: length > 2 ? length : 1 });
  return {
    ...sized,
    id: entry.id,
    comment: entry.about,
    params: { featuresCol: input.name, ...sized.params },
    cost: sized.cost * (entry.costFactor ?? 1),
  };
}
