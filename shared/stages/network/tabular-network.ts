// What TabularNetworkClassifier and TabularNetworkRegressor have in common.
import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { hasWeight, rowWeights, vectorsOfSize } from "../../frame/checked.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { rowsWhere } from "../../frame/take.ts";
import { FittedTabularNetwork } from "../../numeric/learners/tabular-network/fitted-network.ts";
import { trainTabularNetwork } from "../../numeric/learners/tabular-network/train.ts";
import { seed, weightCol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { arrayFiles, savedArray } from "../../persistence/saved-arrays.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import type { Settings } from "../../pipeline/declare.ts";
import { foldValidation } from "../../pipeline/early-stopping.ts";
import { denseWithinLimit } from "../feature/size-limits.ts";
import { epochParams } from "./epochs.ts";

export const tabularNetworkParams = {
  weightCol,
  hiddenLayers: param.list("The size of each hidden layer.", param.integer("", { min: 1, max: 4096 }), {
    default: [96, 96, 96],
    simpler: "lower",
  }),
  numFrequencies: param.integer(
    "Each number also becomes this many learnt waves, which are mixed down to three further inputs. With 0, numbers are not embedded.",
    { default: 8, min: 0, max: 256, simpler: "lower" },
  ),
  frequencyScale: param.number(
    "The standard deviation of the waves' first frequencies, in periods for each unit of the scaled number. Higher ones follow sharper effects.",
    { default: 0.3, above: 0, max: 1000, simpler: "lower" },
  ),
  scaling: param.choice(
    "How numbers are scaled: robust, by their median and quartiles; quantile, by their rank, to a normal distribution.",
    ["robust", "quantile"],
    { default: "robust" },
  ),
  ...epochParams(100),
  batchSize: param.integer("The rows of each step, rounded up to a multiple of 8.", {
    default: 64,
    min: 1,
    max: 65_536,
  }),
  learningRate: param.number("Adam's largest step size. A layer's is this over the square root of its inputs.", {
    default: 0.06,
    above: 0,
    max: 10,
  }),
  weightDecay: param.number("Each step shrinks the weights by this share of the learning rate.", {
    default: 0.01,
    min: 0,
    simpler: "higher",
  }),
  dropout: param.number("The share of hidden units that each step leaves out.", {
    default: 0.1,
    min: 0,
    below: 1,
    simpler: "higher",
  }),
  seed: seed(0),
};

/** A row of weight 0 is as good as absent, so it has no say in the scales or the batches either. */
export function withoutWeightlessRows(data: DataFrame, weightCol: string | undefined): DataFrame {
  const weights = rowWeights(data, weightCol);
  return weights?.includes(0) ? data.takeRows(rowsWhere(data.numRows, (row) => weights[row] > 0)) : data;
}

/** `labelsOf` gives class indices, or standardized numbers, and then `numClasses` is 0. */
export function fitTabularNetwork(
  data: DataFrame,
  labelsOf: (rows: DataFrame) => Float64Array,
  numClasses: number,
  settings: Settings<typeof tabularNetworkParams> & { featuresCol: string },
  context: FitContext,
): FittedTabularNetwork {
  const { featuresCol, weightCol, patience } = settings;
  const { size } = data.vectors(featuresCol);
  const read = (given: DataFrame) => {
    const rows = withoutWeightlessRows(given, weightCol);
    const features = denseWithinLimit(vectorsOfSize(rows, featuresCol, size));
    return { features, labels: labelsOf(rows), weights: rowWeights(rows, weightCol) };
  };
  let held = patience > 0 ? foldValidation(context) : undefined;
  if (held && numClasses > 0) {
    // A class that only the validation rows have cannot be learnt, so it has no say in when to stop.
    const classes = labelsOf(held);
    const isKnown = (row: number) => Number.isInteger(classes[row]) && classes[row] >= 0 && classes[row] < numClasses;
    held = held.takeRows(rowsWhere(held.numRows, isKnown));
  }
  const network = trainTabularNetwork(
    read(data),
    held && hasWeight(held, weightCol) ? read(held) : undefined,
    numClasses,
    settings,
    context,
  );
  if (network.weights.every(Number.isFinite) && network.weights.some(Boolean)) return network;
  throw new InputError("the weights overflowed. Lower learningRate.");
}

const ARCHITECTURE = {
  encodings: {
    array: {
      struct: {
        categories: "integer",
        knots: { array: "double" },
        scaled: { array: "double" },
        isFlag: "boolean",
        marksMissing: "boolean",
      },
    },
  },
  numWaves: "integer",
  hiddenLayers: { array: "integer" },
  numScores: "integer",
} as const;

export function savedTabularNetwork({ architecture, weights }: FittedTabularNetwork): SavedForm {
  const encodings = architecture.encodings.map((encoding) => ({ ...encoding }));
  return { metadata: { architecture: { ...architecture, encodings } }, files: arrayFiles({ weights }) };
}

export const readTabularNetwork = async (saved: SavedStage): Promise<FittedTabularNetwork> =>
  new FittedTabularNetwork(
    saved.value(saved.metadata.architecture, { struct: ARCHITECTURE }, "architecture"),
    await savedArray(saved, "weights", Float32Array),
  );
