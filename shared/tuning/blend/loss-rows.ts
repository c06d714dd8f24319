// From the stored predictions to the numbers that the selection works on.
import { mapConcurrently } from "../../base/concurrency.ts";
import { rowWeights } from "../../frame/checked.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import type { ScoredCandidate, TaskAddress } from "../task.ts";
import { metricNameOf, type Tuning } from "../tuning.ts";
import { alignedAnswers, type FoldPredictions, labelsOf } from "./fold-predictions.ts";
import { type Loss, MIN_PROBABILITY } from "./greedy.ts";
import type { FoldRows } from "./splits.ts";

/** These two bound the selection's time and memory: the most rows, and the most rows × candidates. */
const MAX_ROWS = 100_000;
const MAX_CELLS = 12_000_000;
export const PARALLEL_READS = 4;

export type ReadPredictions = (address: TaskAddress) => Promise<FoldPredictions>;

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
  readonly labels: Float64Array;

  constructor(
    tuning: Tuning,
    readonly reference: FoldPredictions,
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

/** The candidates that predict every row that the best one does, and each fold's rows for them. */
export async function readLossRows(
  tuning: Tuning,
  candidates: readonly ScoredCandidate[],
  labelCol: string,
  read: ReadPredictions,
): Promise<{ eligible: ScoredCandidate[]; samples: FoldSample[]; folds: FoldRows[] }> {
  const [{ results }] = candidates;
  const maxRows = Math.ceil(Math.min(MAX_ROWS, MAX_CELLS / candidates.length) / results.length);
  const samples: FoldSample[] = [];
  const values: (Float64Array | undefined)[][] = [];
  for (const [fold, address] of results.entries()) {
    samples[fold] = new FoldSample(tuning, await read(address), labelCol, maxRows);
    values[fold] = await mapConcurrently(candidates, PARALLEL_READS, async (entry) =>
      samples[fold].valuesOf(await read(entry.results[fold])),
    );
  }
  const answersAllRows = (_: unknown, at: number) => values.every((own) => own[at]);
  const folds = samples.map(({ weights, places }, fold) => {
    const byCandidate = values[fold].filter(answersAllRows) as Float64Array[];
    return { fold, name: `${fold}`, byCandidate, weights, places };
  });
  return { eligible: candidates.filter(answersAllRows), samples, folds };
}
