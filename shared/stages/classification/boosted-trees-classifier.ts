import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { counted } from "../../base/wording.ts";
import { rowWeights } from "../../frame/checked.ts";
import { labelIndices, readClasses } from "../../frame/classes.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { BoostedTreesClassificationModel, cutTo } from "../booster/booster-model.ts";
import { boostedClassifierParams, EARLY_STOPPING } from "../booster/params.ts";
import { canShareFit, checkValidationParams, fitBooster } from "../booster/training.ts";
import { boosterBytes } from "../working-memory.ts";
import { Classifier } from "./classifier.ts";

export class BoostedTreesClassifier extends declareStage(Classifier, {
  type: "BoostedTreesClassifier",
  workingBytes: boosterBytes,
  summary:
    "Tells any number of classes apart by boosted trees in LightGBM's manner, with missing values and categories.",
  params: boostedClassifierParams,
  earlyStopping: EARLY_STOPPING,
}) {
  protected override outputSchema(input: Schema): Schema {
    const { isUnbalance, scalePosWeight, classWeights } = this.settings;
    if ([isUnbalance, scalePosWeight !== 1, classWeights].filter(Boolean).length > 1) {
      throw new InputError("isUnbalance, scalePosWeight and classWeights each weigh the classes. Set only one.");
    }
    return super.outputSchema(checkValidationParams(input, this.settings));
  }

  async train(data: DataFrame, context: FitContext): Promise<BoostedTreesClassificationModel> {
    const { labelCol } = this.settings;
    const { indices, numClasses, labels } = readClasses(data, labelCol);
    // A class that only the validation rows have cannot be learnt, so it has no say in when to stop.
    const ifKnown = (index: number) =>
      Number.isInteger(index) && index >= 0 && index < numClasses ? index : Number.NaN;
    const problem = {
      loss: { type: "classes", numClasses } as const,
      labelsOf: (rows: DataFrame) =>
        rows === data ? indices.values : labelIndices(rows, labelCol, labels).map(ifKnown),
      classWeights: this.weightsOfClasses(data, indices.values, numClasses),
    };
    const fitted = await fitBooster(this, data, problem, context);
    return new BoostedTreesClassificationModel(fitted, numClasses).withLabels(labels);
  }

  override canFitFrom(wider: BoostedTreesClassifier): boolean {
    return canShareFit(this.settings, wider.settings);
  }

  protected override narrow(wider: BoostedTreesClassificationModel): BoostedTreesClassificationModel {
    const fitted = cutTo(wider, this.settings.numIterations);
    return new BoostedTreesClassificationModel(fitted, wider.numClasses).withLabels(wider.classLabels);
  }

  private weightsOfClasses(data: DataFrame, classes: Float64Array, numClasses: number): readonly number[] | undefined {
    const { isUnbalance, scalePosWeight, classWeights, weightCol } = this.settings;
    const actual = counted(numClasses, "class", "classes");
    if (classWeights && classWeights.length !== numClasses) {
      throw new InputError(`there are ${classWeights.length} classWeights for ${actual}. Give one for each class.`);
    }
    if (scalePosWeight !== 1) {
      if (numClasses <= 2) return [1, scalePosWeight];
      throw new InputError(`scalePosWeight is for two classes, but there are ${actual}. Use classWeights.`);
    }
    if (!isUnbalance) return classWeights;
    const weights = rowWeights(data, weightCol);
    const totals = new Array<number>(numClasses).fill(0);
    for (let row = 0; row < classes.length; row++) totals[classes[row]] += weights?.[row] ?? 1;
    const largest = totals.reduce((most, total) => Math.max(most, total));
    return totals.map((total) => largest / (total || largest));
  }
}
