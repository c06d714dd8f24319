import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { readClasses } from "../../frame/classes.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { LOGISTIC_LOSS } from "../../numeric/spark/factorization-machine/fit.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { trainMachine } from "../factorization-machine/training.ts";
import { trainingRecord } from "../summaries/training.ts";
import { factorizationMachineBytes } from "../working-memory.ts";
import { Classifier } from "./classifier.ts";
import { FMClassificationModel, fmClassifierParams } from "./fm-classification-model.ts";

export class FMClassifier extends declareStage(Classifier, {
  type: "FMClassifier",
  spark: "org.apache.spark.ml.classification.FMClassifier",
  workingBytes: factorizationMachineBytes,
  summary: "Separates two classes by a factorization machine: a linear model that also weighs each pair of features.",
  params: fmClassifierParams,
}) {
  train(data: DataFrame, context: FitContext): FMClassificationModel {
    const { indices, numClasses, labels } = readClasses(data, this.getLabelCol());
    // A class that no row has does not count, such as the one that an indexer keeps for unseen labels.
    const hasThirdClass = indices.values.some((index) => index > 1);
    if (hasThirdClass || labels?.length === 1) {
      const remedy = hasThirdClass ? "For more, put it in a OneVsRest." : "Add rows of the other class.";
      throw new InputError(`this separates 2 classes, and the labels have ${numClasses}. ${remedy}`);
    }
    const { weights, objectiveHistory } = trainMachine(data, indices.values, LOGISTIC_LOSS, this.settings, context);
    const training = trainingRecord({ objectiveHistory }, data, context);
    return new FMClassificationModel(weights, training).withLabels(labels?.slice(0, 2));
  }
}
