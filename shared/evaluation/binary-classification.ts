import { InputError } from "../base/errors.ts";
import { quote } from "../base/wording.ts";
import { requireWeights, rowWeights } from "../frame/checked.ts";
import { LABEL_TYPES } from "../frame/classes.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../frame/schema.ts";
import { toDense } from "../frame/vector-layout.ts";
import { labelCol, weightCol } from "../params/common.ts";
import { param } from "../params/spec.ts";
import { declareStage } from "../pipeline/declare.ts";
import { areaUnderPR, areaUnderROC, curveOf, thinned } from "./curve.ts";
import { Evaluator, type PositiveClass } from "./evaluator.ts";
import { classIndexOf, classNames, positiveLabelParam } from "./positive-label.ts";
import { labelSlots } from "./scored-labels.ts";

const notBinary = (finding: string) =>
  new InputError(`${finding}, but this evaluator is for two classes. Use a MulticlassClassificationEvaluator.`);

/** Scores that are higher where a row is more likely to be of the class with the index `positive`. */
function positiveScores(data: DataFrame, name: string, positive: number): Float64Array {
  if (data.column(name).kind === "number") {
    const { values, metadata } = data.numbers(name);
    const holdsClasses = metadata?.categories !== undefined;
    return holdsClasses && positive !== 1 ? values.map((index) => Number(index === positive)) : values;
  }
  const scores = data.vectors(name);
  if (scores.size !== 2) throw notBinary(`column ${quote(name)} holds vectors of size ${scores.size}`);
  if (positive === 0 || positive === 1) return toDense(scores).slots[positive];
  throw new InputError(`positiveLabel names neither of the two classes in ${quote(name)}. Set it to one of them.`);
}

function positiveShare(outcomes: Float64Array, weights: Float64Array | undefined): number {
  let positives = 0;
  let total = 0;
  for (let row = 0; row < outcomes.length; row++) {
    const weight = weights ? weights[row] : 1;
    if (outcomes[row] > 0.5) positives += weight;
    total += weight;
  }
  return positives / total;
}

export class BinaryClassificationEvaluator extends declareStage(Evaluator, {
  type: "BinaryClassificationEvaluator",
  problem: "classification",
  spark: "org.apache.spark.ml.evaluation.BinaryClassificationEvaluator",
  summary: "Scores how well a model ranks positive rows above negative ones.",
  params: {
    metricName: param.choice("The metric.", ["areaUnderROC", "areaUnderPR"], { default: "areaUnderROC" }),
    labelCol,
    rawPredictionCol: param.string("The column of scores: numbers, or vectors whose second slot is the score.", {
      default: "rawPrediction",
    }),
    weightCol,
    positiveLabel: positiveLabelParam(
      "The class to find. Without it, class 1: true, the label that sorts last, or a StringIndexer's second.",
    ),
    numBins: param.integer("The curve is thinned to about this many points. 0 keeps them all.", {
      default: 1000,
      min: 0,
    }),
  },
}) {
  protected requireColumns(schema: Schema): void {
    const { labelCol, rawPredictionCol, weightCol } = this.settings;
    schema.require(labelCol, LABEL_TYPES);
    schema.require(rawPredictionCol, ["vector", ...NUMERIC]);
    requireWeights(schema, weightCol);
  }

  protected score(data: DataFrame): number {
    const { metricName, rawPredictionCol, weightCol, numBins } = this.settings;
    const scores = positiveScores(data, rawPredictionCol, this.positiveIndex(data));
    const curve = thinned(curveOf(scores, this.outcomes(data), rowWeights(data, weightCol)), numBins);
    return metricName === "areaUnderROC" ? areaUnderROC(curve) : areaUnderPR(curve);
  }

  override positiveClassIn(data: DataFrame): PositiveClass {
    const { metricName, labelCol, rawPredictionCol, weightCol } = this.settings;
    const share = positiveShare(this.outcomes(data), rowWeights(data, weightCol));
    const index = this.positiveIndex(data);
    return {
      label: String(classNames(data, rawPredictionCol, labelCol)?.[index] ?? index),
      share,
      symmetric: metricName === "areaUnderROC",
    };
  }

  private positiveIndex(data: DataFrame): number {
    const { labelCol, rawPredictionCol, positiveLabel } = this.settings;
    if (positiveLabel === undefined) return 1;
    return classIndexOf(positiveLabel, classNames(data, rawPredictionCol, labelCol), labelCol);
  }

  /** Above 0.5 for the rows of the positive class. */
  private outcomes(data: DataFrame): Float64Array {
    const { labelCol, rawPredictionCol, positiveLabel } = this.settings;
    const labels = labelSlots(data, rawPredictionCol, labelCol);
    if (data.column(labelCol).kind === "string" && labels.includes(2)) {
      throw notBinary(`column ${quote(labelCol)} holds a third label`);
    }
    if (positiveLabel === undefined) return labels;
    const positive = this.positiveIndex(data);
    return labels.map((label) => Number(label === positive));
  }
}
