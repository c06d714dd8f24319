// The params with which both kinds of network count their epochs, and stop early.
import { param } from "../../params/spec.ts";

export const epochParams = (maxEpochs: number) => ({
  maxEpochs: param.integer("The most passes over the rows. The learning rate falls to 0 by the last.", {
    default: maxEpochs,
    min: 1,
    simpler: "lower",
  }),
  stopEpoch: param.integer(
    "Stop after this epoch, with the learning rate still scheduled over maxEpochs. A refit sets it, to repeat the training that was validated.",
    { min: 1 },
  ),
  patience: param.integer(
    "In a tuning: stop after this many epochs without a gain on the fold's validation rows, and keep the best epoch. 0 never stops.",
    { default: 0, min: 0 },
  ),
});

export const EPOCH_STOPPING = { iterations: "maxEpochs", stopAt: "stopEpoch", patience: "patience" } as const;
