import { InputError } from "../base/errors.ts";
import { quote } from "../base/wording.ts";
import { requireWeights, rowWeights } from "../frame/checked.ts";
import { LABEL_TYPES, labelIndices, labelsBehind } from "../frame/classes.ts";
import type { VectorColumn } from "../frame/column.ts";
import type { DataFrame, Row } from "../frame/data-frame.ts";
import type { Schema } from "../frame/schema.ts";
import { Vectors } from "../frame/vector.ts";
import { toDense } from "../frame/vector-layout.ts";
import { labelCol, metricLabel, predictionCol, probabilityCol, weightCol } from "../params/common.ts";
import { param } from "../params/spec.ts";
import { declareStage } from "../pipeline/declare.ts";
import { Evaluator, type PositiveClass } from "./evaluator.ts";
import { classIndexOf, classNames, positiveLabelParam } from "./positive-label.ts";
import { labelSlots } from "./scored-labels.ts";
import { fMeasure, precision, recall, type Tally, tallyClasses } from "./tally.ts";

type ClassMetric = (tally: Tally, context: { total: number; beta: number }) => number;

const falsePositiveRate: ClassMetric = ({ predicted, hits, labelled }, { total }) =>
  (predicted - hits) / (total - labelled);
const fBeta: ClassMetric = (tally, { beta }) => fMeasure(tally, beta);

/** Averaged over the classes by their weight or, where the name ends in ByLabel, taken of one class. */
const CLASS_METRICS = {
  f1: (tally) => fMeasure(tally),
  weightedPrecision: precision,
  weightedRecall: recall,
  weightedTruePositiveRate: recall,
  weightedFalsePositiveRate: falsePositiveRate,
  weightedFMeasure: fBeta,
  truePositiveRateByLabel: recall,
  falsePositiveRateByLabel: falsePositiveRate,
  precisionByLabel: precision,
  recallByLabel: recall,
  fMeasureByLabel: fBeta,
} satisfies Record<string, ClassMetric>;

const METRICS = [
  ...(Object.keys(CLASS_METRICS) as (keyof typeof CLASS_METRICS)[]),
  "accuracy",
  "hammingLoss",
  "logLoss",
] as const;

/** As in Spark, a list of numbers may stand for a vector. */
function asVectors(data: DataFrame, name: string): VectorColumn {
  if (data.column(name).kind !== "array") return data.vectors(name);
  const vectorOf = (row: Row) => row[name] && Vectors.dense(row[name] as number[]);
  return data.select(name).withColumn(name, vectorOf).vectors(name);
}

function meanLogLoss(
  slots: readonly Float64Array[],
  labels: Float64Array,
  weights: Float64Array | undefined,
  eps: number,
  labelCol: string,
): number {
  let loss = 0;
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const label = labels[row];
    if (!Number.isInteger(label) || label < 0) {
      throw new InputError(`column ${quote(labelCol)} holds ${label}, but logLoss needs classes numbered from 0.`);
    }
    // A class that the model never saw has the probability 0.
    const probability = label < slots.length ? slots[label][row] : 0;
    const weight = weights ? weights[row] : 1;
    loss -= weight * (probability > 1 - eps ? Math.log1p(-eps) : Math.log(Math.max(probability, eps)));
    total += weight;
  }
  return loss / total;
}

export class MulticlassClassificationEvaluator extends declareStage(Evaluator, {
  type: "MulticlassClassificationEvaluator",
  problem: "classification",
  spark: "org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator",
  summary: "Scores predicted classes, or their probabilities, against true ones.",
  params: {
    metricName: param.choice("The metric.", METRICS, { default: "f1" }),
    labelCol,
    predictionCol,
    probabilityCol,
    weightCol,
    metricLabel,
    positiveLabel: positiveLabelParam("The class that a ByLabel metric is about, by name. It overrides metricLabel."),
    beta: param.number("How many times as much recall counts as precision, in weightedFMeasure and fMeasureByLabel.", {
      default: 1,
      above: 0,
    }),
    eps: param.number("logLoss keeps probabilities this far from 0 and 1.", { default: 1e-15, above: 0, below: 0.5 }),
  },
}) {
  override isLargerBetter(): boolean {
    return !/Loss|falsePositive/i.test(this.getMetricName());
  }

  protected requireColumns(schema: Schema): void {
    const { metricName, labelCol, predictionCol, probabilityCol, weightCol } = this.settings;
    const labelType = schema.require(labelCol, LABEL_TYPES);
    requireWeights(schema, weightCol);
    if (metricName === "logLoss") {
      schema.require(probabilityCol, ["vector", "array<double>"]);
      return;
    }
    const predictionType = schema.require(predictionCol, LABEL_TYPES);
    if ((labelType === "string") !== (predictionType === "string")) {
      throw new InputError(
        `the labels in ${quote(labelCol)} have type ${labelType}, but the predictions in ${quote(predictionCol)} have type ${predictionType}. Set labelCol to the column that the model was fitted on.`,
      );
    }
  }

  protected score(data: DataFrame): number {
    const { metricName, labelCol, predictionCol, weightCol, beta } = this.settings;
    const weights = rowWeights(data, weightCol);
    if (metricName === "logLoss") return this.logLoss(data, weights);

    const names = labelsBehind(data, predictionCol, labelCol);
    const tallies = tallyClasses(
      labelIndices(data, labelCol, names),
      labelIndices(data, predictionCol, names),
      weights,
    );
    const present = [...tallies.values()].filter((tally) => tally.labelled > 0);
    const sum = (term: (tally: Tally) => number) => present.reduce((total, tally) => total + term(tally), 0);
    const total = sum((tally) => tally.labelled);
    if (metricName === "accuracy") return sum((tally) => tally.hits) / total;
    if (metricName === "hammingLoss") return sum((tally) => tally.labelled - tally.hits) / total;

    const metric: ClassMetric = CLASS_METRICS[metricName];
    if (!metricName.endsWith("ByLabel")) return sum((tally) => metric(tally, { total, beta }) * tally.labelled) / total;
    const { index, label } = this.chosenClass(data);
    const chosen = tallies.get(index);
    if (chosen?.labelled) return metric(chosen, { total, beta });
    throw new InputError(
      `no row has the label ${quote(label)}, so ${metricName} is undefined. Set positiveLabel to another class, or stratify the folds.`,
    );
  }

  override positiveClassIn(data: DataFrame): PositiveClass | undefined {
    return this.getMetricName().endsWith("ByLabel") ? { label: String(this.chosenClass(data).label) } : undefined;
  }

  private chosenClass(data: DataFrame) {
    const { labelCol, predictionCol, metricLabel, positiveLabel } = this.settings;
    const names = classNames(data, predictionCol, labelCol);
    const index = positiveLabel === undefined ? metricLabel : classIndexOf(positiveLabel, names, labelCol);
    return { index, label: names?.[index] ?? index };
  }

  private logLoss(data: DataFrame, weights?: Float64Array): number {
    const { labelCol, probabilityCol, eps } = this.settings;
    const labels = labelSlots(data, probabilityCol, labelCol);
    const { slots } = toDense(asVectors(data, probabilityCol));
    return meanLogLoss(slots, labels, weights, eps, labelCol);
  }
}
