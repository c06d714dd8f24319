import type { FitContext } from "../../base/fit-context.ts";
import { shortNumber } from "../../base/wording.ts";
import { finiteVectors } from "../../frame/checked.ts";
import { derive } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { toSparse } from "../../frame/vector-layout.ts";
import { fitMachine, type MachineLoss, type MachineOptions } from "../../numeric/spark/factorization-machine/fit.ts";
import { checkExpansion } from "../feature/size-limits.ts";
import { type MachineWeights, weightsOf } from "./model.ts";

type MachineSettings = MachineOptions & { readonly featuresCol: string; readonly weightCol: string | undefined };

export function trainMachine(
  data: DataFrame,
  labels: Float64Array,
  loss: MachineLoss,
  settings: MachineSettings,
  context: FitContext,
): { weights: MachineWeights; objectiveHistory: number[] } {
  const given = finiteVectors(data, settings.featuresCol);
  checkExpansion(given.size * settings.factorSize, "the factors", "Lower factorSize, or make the vectors narrower.");
  const features = derive(given, "sparse", () => toSparse(given));
  const { machine, objectiveHistory, startLoss, endLoss } = fitMachine({ features, labels, loss }, settings, context);
  if (settings.weightCol) context.warn("A factorization machine does not use weightCol, here or in Spark.");
  if (endLoss > startLoss) {
    context.warn(
      `A factorization machine's loss rose from ${shortNumber(startLoss)} to ${shortNumber(endLoss)}. Lower stepSize, or scale the features first.`,
    );
  }
  return { weights: weightsOf(machine), objectiveHistory };
}
