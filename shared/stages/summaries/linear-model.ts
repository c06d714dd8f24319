// What the summaries of LinearRegression and GeneralizedLinearRegression share.
import { finiteNumbers, rowWeights } from "../../frame/checked.ts";
import type { DenseVector } from "../../frame/vector.ts";
import { type TrainingRows, trainingRows } from "../../numeric/spark/linear/training-rows.ts";
import { fTail } from "../../numeric/statistics/distributions.ts";
import type { Model } from "../../pipeline/stage.ts";
import { Summary } from "./training.ts";

export interface LinearModel extends Model {
  readonly coefficients: DenseVector;
  readonly intercept: number;
  readonly settings: { readonly fitIntercept: boolean };
}

export abstract class LinearModelSummary<M extends LinearModel> extends Summary<M> {
  get labelCol(): string {
    return this.setting("labelCol");
  }

  get numInstances(): number {
    return this.predictions.numRows;
  }

  /** The number of coefficients, with any intercept. */
  get rank(): number {
    return this.estimates.length;
  }

  get degreesOfFreedom(): number {
    return this.numInstances - this.rank;
  }

  protected get rows(): TrainingRows {
    const { predictions, labelCol, featuresCol } = this;
    return trainingRows(predictions, finiteNumbers(predictions, labelCol), {
      featuresCol,
      weightCol: this.setting("weightCol"),
    });
  }

  /** A number for each row. */
  protected byRow(term: (label: number, prediction: number, weight: number, row: number) => number): Float64Array {
    const { predictions } = this;
    const predicted = predictions.numbers(this.predictionCol).values;
    const weights = rowWeights(predictions, this.setting("weightCol"));
    return finiteNumbers(predictions, this.labelCol).values.map((label, row) =>
      term(label, predicted[row], weights?.[row] ?? 1, row),
    );
  }

  protected tValuesBy(standardErrors: readonly number[]): number[] {
    return this.estimates.map((estimate, at) => estimate / standardErrors[at]);
  }

  /** The chance of a value at least this far from 0 under Student's t distribution. */
  protected studentTail(t: number): number {
    return this.degreesOfFreedom > 0 ? fTail(t * t, 1, this.degreesOfFreedom) : Number.NaN;
  }

  protected get estimates(): number[] {
    const { coefficients, intercept, settings } = this.model;
    return settings.fitIntercept ? [...coefficients, intercept] : [...coefficients];
  }
}
