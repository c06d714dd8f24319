import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { RegressionEvaluator } from "../../evaluation/regression.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { coefficientVariances } from "../../numeric/spark/linear/coefficient-variances.ts";
import { labelMoments } from "../../numeric/spark/linear/moments.ts";
import { type LinearModel, LinearModelSummary } from "./linear-model.ts";
import { numberFrame, type Training, type TrainingSummary } from "./training.ts";

/** What the summary reads of a LinearRegressionModel. */
interface SummarizedModel extends LinearModel {
  readonly settings: LinearModel["settings"] & {
    readonly labelCol: string;
    readonly weightCol: string | undefined;
    readonly loss: string;
    readonly regParam: number;
    readonly elasticNetParam: number;
    readonly standardization: boolean;
  };
}

/** A LinearRegressionModel's errors on some rows. */
export class LinearRegressionSummary extends LinearModelSummary<SummarizedModel> {
  get explainedVariance(): number {
    return this.measure("var");
  }

  get meanAbsoluteError(): number {
    return this.measure("mae");
  }

  get meanSquaredError(): number {
    return this.measure("mse");
  }

  get rootMeanSquaredError(): number {
    return this.measure("rmse");
  }

  /** Without an intercept, it compares with predicting 0. */
  get r2(): number {
    return this.measure("r2");
  }

  /** r2, adjusted for the number of coefficients. */
  get r2adj(): number {
    return 1 - ((1 - this.r2) * (this.numInstances - Number(this.model.settings.fitIntercept))) / this.degreesOfFreedom;
  }

  /** The column `residuals`: each label less its prediction. */
  get residuals(): DataFrame {
    return numberFrame({ residuals: this.byRow((label, prediction) => label - prediction) });
  }

  /** The least and the largest of the residuals times the roots of their weights. */
  get devianceResiduals(): [number, number] {
    const sorted = this.byRow((label, prediction, weight) => (label - prediction) * Math.sqrt(weight)).sort();
    return [sorted[0], sorted[sorted.length - 1]];
  }

  private measure(metricName: RegressionEvaluator["settings"]["metricName"]): number {
    const { labelCol, weightCol, fitIntercept } = this.model.settings;
    const params = { metricName, labelCol, weightCol, predictionCol: this.predictionCol, throughOrigin: !fitIntercept };
    return new RegressionEvaluator({ uid: "summary", ...params }).evaluate(this.predictions);
  }
}

export class LinearRegressionTrainingSummary extends LinearRegressionSummary implements TrainingSummary {
  readonly objectiveHistory: readonly number[];
  readonly totalIterations: number;

  constructor(model: SummarizedModel, training: Training) {
    super(model, training);
    this.objectiveHistory = training.objectiveHistory;
    this.totalIterations = training.objectiveHistory.length - 1;
  }

  /** Like `tValues` and `pValues`: one for each coefficient, and then one for any intercept. */
  get coefficientStandardErrors(): readonly number[] {
    return this.once("standardErrors", () => {
      const { loss, regParam, elasticNetParam, fitIntercept, standardization } = this.model.settings;
      if (loss === "huber" || regParam * elasticNetParam > 0) {
        throw new InputError(
          'standard errors are for least squares with no L1 penalty. Set loss to "squaredError", and elasticNetParam to 0.',
        );
      }
      const { rows } = this;
      const strength = regParam && regParam / Math.sqrt(labelMoments(rows.labels, rows.weights).variance);
      const squares = sumOf(this.byRow((label, prediction, weight) => weight * (label - prediction) ** 2));
      const variances = coefficientVariances(rows, { fitIntercept, strength, standardization });
      return variances.map((variance) => Math.sqrt((variance * squares) / this.degreesOfFreedom));
    });
  }

  get tValues(): number[] {
    return this.tValuesBy(this.coefficientStandardErrors);
  }

  /** The two-sided p-value of each coefficient. */
  get pValues(): number[] {
    return this.tValues.map((t) => this.studentTail(t));
  }
}
