// From the stored predictions of one fold to the numbers that the selection works on.
import { rowWeights } from "../../frame/checked.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import { metricNameOf, type Tuning } from "../tuning.ts";
import { alignedAnswers, type FoldPredictions, labelsOf } from "./fold-predictions.ts";
import { type Loss, MIN_PROBABILITY } from "./greedy.ts";

/** A smooth loss stands in for metrics such as accuracy and the areas under curves, which move in steps that a greedy search would overfit. */
export function lossOf({ evaluator }: Tuning): Loss {
  if (evaluator.declaration.problem === "classification") return "log";
  return metricNameOf(evaluator) === "mae" ? "absolute" : "squared";
}

export const truthOf = ({ truth, rows }: FoldPredictions): DataFrame => DataFrame.fromColumns(truth, rows.length);

/** Up to `maxRows` evenly spaced rows of those that the best candidate predicted in one fold. */
export class FoldSample {
  /** Where each sampled row stands among the rows that the best candidate predicted. */
  readonly places: Int32Array;
  readonly weights: Float64Array | undefined;
  private readonly labels: Float64Array;

  constructor(
    tuning: Tuning,
    private readonly reference: FoldPredictions,
    labelCol: string,
    maxRows: number,
  ) {
    const truth = truthOf(reference);
    const count = Math.min(truth.numRows, maxRows);
    this.places = new Int32Array(count).map((_, at) => Math.floor((at * truth.numRows) / count));
    const sampled = (values: Float64Array) => new Float64Array(count).map((_, at) => values[this.places[at]]);
    const weights = rowWeights(truth, textSetting(tuning.evaluator, "weightCol"));
    this.weights = weights && sampled(weights);
    this.labels = sampled(labelsOf(truth, labelCol, reference));
  }

  /** One candidate's entry in `LossRows`. Undefined if it has no answer for some row. */
  valuesOf(predictions: FoldPredictions): Float64Array | undefined {
    const answers = alignedAnswers(predictions, this.reference);
    if (!answers) return undefined;
    const { labels, places } = this;
    if (!this.reference.classNames) return labels.map((label, at) => answers[0][places[at]] - label);
    return labels.map((label, at) => Math.max(answers[label]?.[places[at]] ?? 0, MIN_PROBABILITY));
  }
}
