import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { quote } from "../../base/wording.ts";
import { finiteNumbers } from "../../frame/checked.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import type { Loss } from "../../numeric/learners/booster/objectives.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { BoostedTreesRegressionModel, cutTo } from "../booster/booster-model.ts";
import { boostedRegressorParams, EARLY_STOPPING } from "../booster/params.ts";
import { canShareFit, checkValidationParams, fitBooster } from "../booster/training.ts";
import { boosterBytes } from "../working-memory.ts";
import { Regressor } from "./regressor.ts";

export class BoostedTreesRegressor extends declareStage(Regressor, {
  type: "BoostedTreesRegressor",
  workingBytes: boosterBytes,
  summary:
    "Predicts a number by boosted trees in LightGBM's manner, with missing values and categories, under one of seven losses.",
  params: boostedRegressorParams,
  earlyStopping: EARLY_STOPPING,
}) {
  protected override outputSchema(input: Schema): Schema {
    const { objective, alpha, monotoneConstraints } = this.settings;
    if (objective === "quantile" && alpha >= 1) {
      throw new InputError(`alpha is ${alpha}, but a quantile lies between 0 and 1. Use 0.5 for the median.`);
    }
    if ((objective === "quantile" || objective === "regression_l1") && monotoneConstraints?.some(Boolean)) {
      throw new InputError(
        `the ${objective} objective sets each leaf to a quantile, which would break monotoneConstraints. Use huber.`,
      );
    }
    return super.outputSchema(checkValidationParams(input, this.settings));
  }

  async train(data: DataFrame, context: FitContext): Promise<BoostedTreesRegressionModel> {
    const { loss } = this;
    const link = loss.type === "poisson" || loss.type === "tweedie" ? "log" : "identity";
    const labelsOf = (rows: DataFrame) => {
      const { values } = finiteNumbers(rows, this.settings.labelCol);
      if (link === "log") this.checkSigns(values);
      return values;
    };
    return new BoostedTreesRegressionModel(await fitBooster(this, data, { loss, labelsOf }, context), link);
  }

  override canFitFrom(wider: BoostedTreesRegressor): boolean {
    return canShareFit(this.settings, wider.settings);
  }

  protected override narrow(wider: BoostedTreesRegressionModel): BoostedTreesRegressionModel {
    return new BoostedTreesRegressionModel(cutTo(wider, this.settings.numIterations), wider.link);
  }

  private get loss(): Loss {
    const { objective, alpha, huberDelta, tweedieVariancePower } = this.settings;
    const losses: Record<typeof objective, Loss> = {
      regression: { type: "squared" },
      regression_l1: { type: "absolute" },
      huber: { type: "huber", spreads: alpha, delta: huberDelta },
      quantile: { type: "quantile", share: alpha },
      poisson: { type: "poisson" },
      gamma: { type: "tweedie", variancePower: 2 },
      tweedie: { type: "tweedie", variancePower: tweedieVariancePower },
    };
    return losses[objective];
  }

  private checkSigns(labels: Float64Array): void {
    const { objective, labelCol } = this.settings;
    const bad = labels.find((label) => (objective === "gamma" ? label <= 0 : label < 0));
    if (bad === undefined) return;
    throw new InputError(
      `the label column ${quote(labelCol)} holds ${bad}, but the ${objective} objective needs labels ${objective === "gamma" ? "above 0" : "of 0 or more"}. Use another objective.`,
    );
  }
}
