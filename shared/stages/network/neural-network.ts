// What NeuralNetworkClassifier and NeuralNetworkRegressor have in common.
import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { finiteVectors } from "../../frame/checked.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { FittedNetwork } from "../../numeric/learners/neural-network/layers.ts";
import { trainNetwork } from "../../numeric/learners/neural-network/trainer.ts";
import { seed } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { arrayFiles, savedArray } from "../../persistence/saved-arrays.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import type { Settings } from "../../pipeline/declare.ts";
import { foldValidation } from "../../pipeline/early-stopping.ts";
import { epochParams } from "./epochs.ts";

export const networkParams = {
  hiddenLayers: param.list("The size of each hidden layer.", param.integer("", { min: 1, max: 4096 }), {
    default: [64, 64],
    simpler: "lower",
  }),
  ...epochParams(50),
  batchSize: param.integer("The rows of each step.", { default: 64, min: 1, max: 65_536 }),
  learningRate: param.number("Adam's largest step size.", { default: 0.005, above: 0, max: 1 }),
  weightDecay: param.number("Each step shrinks the weights by this share of the step size.", {
    default: 0.05,
    min: 0,
    simpler: "higher",
  }),
  dropout: param.number("The share of hidden units that each step leaves out.", {
    default: 0,
    min: 0,
    below: 1,
    simpler: "higher",
  }),
  seed: seed(0),
};

/** `labelsOf` gives class indices, or standardized numbers, and then `numClasses` is 0. */
export function fitNetwork(
  data: DataFrame,
  labelsOf: (rows: DataFrame) => Float64Array,
  numClasses: number,
  settings: Settings<typeof networkParams> & { featuresCol: string },
  context: FitContext,
): FittedNetwork {
  const networkRows = (rows: DataFrame) => ({
    features: finiteVectors(rows, settings.featuresCol),
    labels: labelsOf(rows),
  });
  const held = settings.patience > 0 ? foldValidation(context) : undefined;
  const network = trainNetwork(
    networkRows(data),
    held?.numRows ? networkRows(held) : undefined,
    numClasses,
    settings,
    context,
  );
  if (network.weights.every(Number.isFinite) && network.weights.some(Boolean)) return network;
  throw new InputError("the weights overflowed. Put a SoftScaler first, or lower learningRate.");
}

export const savedNetwork = ({ sizes, weights }: FittedNetwork): SavedForm => ({
  metadata: { sizes },
  files: arrayFiles({ weights }),
});

export const readNetwork = async (saved: SavedStage): Promise<FittedNetwork> =>
  new FittedNetwork(
    saved.value(saved.metadata.sizes, { array: "integer" }, "sizes"),
    await savedArray(saved, "weights", Float32Array),
  );
