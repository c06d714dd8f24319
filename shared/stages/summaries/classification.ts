import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { areaUnderROC, curveOf, precisions, rates, thinned } from "../../evaluation/curve.ts";
import { MulticlassClassificationEvaluator } from "../../evaluation/multiclass-classification.ts";
import { labelSlots } from "../../evaluation/scored-labels.ts";
import { rowWeights } from "../../frame/checked.ts";
import { labelIndices, labelsBehind } from "../../frame/classes.ts";
import { cellAt } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { toDense } from "../../frame/vector-layout.ts";
import type { Model } from "../../pipeline/stage.ts";
import { numberFrame, Summary, type Training, type TrainingSummary } from "./training.ts";

interface ModelOfClasses extends Model {
  readonly numClasses: number;
}

/** Spark thins a summary's curves as its evaluator does by default. */
const CURVE_BINS = 1000;

type MetricName = MulticlassClassificationEvaluator["settings"]["metricName"];

/** A classifier's measures on some rows. The curves and `areaUnderROC` are only for two classes. */
export class ClassificationSummary extends Summary<ModelOfClasses> {
  get labelCol(): string {
    return this.setting("labelCol");
  }

  get weightCol(): string {
    return this.setting("weightCol");
  }

  get probabilityCol(): string {
    return this.setting("probabilityCol");
  }

  /** What the curves rank by: the probabilities, or the raw scores of a model that has none. */
  get scoreCol(): string {
    return this.probabilityCol || this.setting("rawPredictionCol");
  }

  /** The labels that the rows hold, in the order of every measure by label. */
  get labels(): (number | string | boolean)[] {
    return this.classes.map(({ label }) => label);
  }

  get accuracy(): number {
    return this.measure("accuracy");
  }

  get truePositiveRateByLabel(): number[] {
    return this.recallByLabel;
  }

  get falsePositiveRateByLabel(): number[] {
    return this.byLabel("falsePositiveRateByLabel");
  }

  get precisionByLabel(): number[] {
    return this.byLabel("precisionByLabel");
  }

  get recallByLabel(): number[] {
    return this.byLabel("recallByLabel");
  }

  fMeasureByLabel(beta = 1): number[] {
    return this.byLabel("fMeasureByLabel", beta);
  }

  get weightedTruePositiveRate(): number {
    return this.weightedRecall;
  }

  get weightedFalsePositiveRate(): number {
    return this.measure("weightedFalsePositiveRate");
  }

  get weightedPrecision(): number {
    return this.measure("weightedPrecision");
  }

  get weightedRecall(): number {
    return this.measure("weightedRecall");
  }

  weightedFMeasure(beta = 1): number {
    return this.measure("weightedFMeasure", { beta });
  }

  get areaUnderROC(): number {
    return areaUnderROC(this.curve);
  }

  /** The columns `FPR` and `TPR`, from (0, 0) to (1, 1). */
  get roc(): DataFrame {
    const closed = (cumulative: Float64Array) => [0, ...rates(cumulative), 1];
    return numberFrame({ FPR: closed(this.curve.falsePositives), TPR: closed(this.curve.truePositives) });
  }

  /** The columns `recall` and `precision`, from a recall of 0. */
  get pr(): DataFrame {
    const precision = precisions(this.curve);
    return numberFrame({ recall: [0, ...rates(this.curve.truePositives)], precision: [precision[0], ...precision] });
  }

  /** The columns `threshold`, which descends, and `precision`. */
  get precisionByThreshold(): DataFrame {
    return numberFrame({ threshold: this.curve.thresholds, precision: precisions(this.curve) });
  }

  /** The columns `threshold` and `recall`. */
  get recallByThreshold(): DataFrame {
    return numberFrame({ threshold: this.curve.thresholds, recall: rates(this.curve.truePositives) });
  }

  /** The columns `threshold` and `F-Measure`. */
  get fMeasureByThreshold(): DataFrame {
    const recall = rates(this.curve.truePositives);
    const measures = precisions(this.curve).map(
      (precision, at) => (2 * precision * recall[at]) / (precision + recall[at]) || 0,
    );
    return numberFrame({ threshold: this.curve.thresholds, "F-Measure": measures });
  }

  private get curve() {
    return this.once("curve", () => {
      const { numClasses } = this.model;
      if (numClasses !== 2) {
        throw new InputError(
          `curves are for two classes, and the model has ${counted(numClasses, "class", "classes")}. Read the measures by label instead.`,
        );
      }
      const { predictions, scoreCol, labelCol } = this;
      const scores = toDense(predictions.vectors(scoreCol)).slots[1];
      // A label that the model never saw comes after its two, and is not the positive one.
      const labels = labelSlots(predictions, scoreCol, labelCol).map((slot) => Number(slot === 1));
      return thinned(curveOf(scores, labels, rowWeights(predictions, this.weightCol)), CURVE_BINS);
    });
  }

  private get classes() {
    return this.once("classes", () => {
      const { predictions, labelCol, predictionCol } = this;
      const indices = labelIndices(predictions, labelCol, labelsBehind(predictions, predictionCol, labelCol));
      const weights = rowWeights(predictions, this.weightCol);
      const rowOf = new Map<number, number>();
      for (const [row, index] of indices.entries()) if (weights?.[row] !== 0) rowOf.set(index, row);
      const labelAt = (row: number) => cellAt(predictions.column(labelCol), row) as number | string | boolean;
      return Array.from(rowOf, ([index, row]) => ({ index, label: labelAt(row) })).sort((a, b) => a.index - b.index);
    });
  }

  private measure(metricName: MetricName, more: { beta?: number; metricLabel?: number } = {}): number {
    const { labelCol, predictionCol, weightCol } = this;
    const evaluator = new MulticlassClassificationEvaluator({
      uid: "summary",
      metricName,
      labelCol,
      predictionCol,
      weightCol,
      ...more,
    });
    return evaluator.evaluate(this.predictions);
  }

  private byLabel(metricName: MetricName, beta?: number): number[] {
    return this.classes.map(({ index }) => this.measure(metricName, { metricLabel: index, beta }));
  }
}

export class ClassificationTrainingSummary extends ClassificationSummary implements TrainingSummary {
  readonly objectiveHistory: readonly number[];
  readonly totalIterations: number;

  constructor(model: ModelOfClasses, training: Training) {
    super(model, training);
    this.objectiveHistory = training.objectiveHistory;
    this.totalIterations = training.objectiveHistory.length - 1;
  }
}
