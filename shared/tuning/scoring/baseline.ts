import type { Evaluator } from "../../evaluation/evaluator.ts";
import { predictionColumn, readClasses } from "../../frame/classes.ts";
import { denseColumn, derive, numberColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { mean } from "../analysis/statistics.ts";

export interface EvaluatorColumns {
  readonly metricName?: string;
  readonly labelCol: string;
  readonly predictionCol?: string;
  readonly rawPredictionCol?: string;
  readonly probabilityCol?: string;
}

export function problemOf({ declaration: { type } }: Evaluator): "regression" | "classification" | undefined {
  if (type === "RegressionEvaluator") return "regression";
  return type === "BinaryClassificationEvaluator" || type === "MulticlassClassificationEvaluator"
    ? "classification"
    : undefined;
}

/** The score of always predicting the training rows' mean (for mae, their median), or their mix of classes. */
export function scoreConstant(evaluator: Evaluator, train: DataFrame, validation: DataFrame): number | undefined {
  const { labelCol } = evaluator.settings as EvaluatorColumns;
  if (!problemOf(evaluator) || !train.schema.has(labelCol)) return undefined;
  return derive(validation.column(labelCol), `constant of ${train.numRows}`, () =>
    evaluateConstant(evaluator, train, validation),
  );
}

function evaluateConstant(evaluator: Evaluator, train: DataFrame, validation: DataFrame): number {
  const {
    metricName,
    labelCol,
    predictionCol = "",
    rawPredictionCol = "",
    probabilityCol = "",
  } = evaluator.settings as EvaluatorColumns;
  const constant = (value: number) => new Float64Array(validation.numRows).fill(value);

  if (problemOf(evaluator) === "regression") {
    const { values } = train.numbers(labelCol);
    const centre = metricName === "mae" ? values.toSorted()[values.length >> 1] : mean(values);
    return evaluator.evaluate(validation.withColumn(predictionCol, numberColumn(constant(centre))));
  }
  const { indices, numClasses, labels } = readClasses(train, labelCol);
  const shares = new Array<number>(Math.max(numClasses, 2)).fill(0);
  for (const index of indices.values) shares[index] += 1 / indices.length;
  const commonest = shares.reduce((best, share, index) => (share > shares[best] ? index : best), 0);
  const mix = denseColumn(validation.numRows, shares.map(constant), { labels });
  const predicted = predictionColumn(constant(commonest), numClasses, labels);
  return evaluator.evaluate(
    validation.withColumn(predictionCol, predicted).withColumn(rawPredictionCol, mix).withColumn(probabilityCol, mix),
  );
}
