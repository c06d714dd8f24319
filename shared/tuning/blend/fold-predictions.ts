import { type ClassLabels, labelIndices } from "../../frame/classes.ts";
import type { Column } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { rowNumbersIn } from "../../predict/outputs.ts";
import { answersIn } from "../../stages/blend/weighted-mean.ts";
import { configure } from "../candidate.ts";
import { countSplits } from "../settings.ts";
import type { Task } from "../task.ts";
import type { Tuning } from "../tuning.ts";
import { candidateOutputs, classNamesIn } from "./outputs.ts";

/** One model's predictions for its validation rows, with all that it takes to score a blend of them. It is plain data. */
export interface FoldPredictions {
  /** The rows of the data that the model kept, ascending. */
  readonly rows: Int32Array;
  /** Each class's probabilities, in single precision; or one array of predicted numbers. */
  readonly answers: readonly (Float32Array | Float64Array)[];
  /** The class that each array of `answers` stands for. Left out for a regressor. */
  readonly classNames?: readonly string[];
  readonly classLabels?: ClassLabels;
  /** The labels, the weights and whatever else the evaluators read that the learner did not make. */
  readonly truth: readonly (readonly [string, Column])[];
}

/** Whether a blend may use this task's model: one that was fitted on the whole of a fold of the main search. */
export const isBlendable = ({ blend }: Tuning, { fold, outer, fraction, keepPredictions }: Task): boolean =>
  blend !== undefined && fold !== undefined && outer === undefined && fraction === undefined && !keepPredictions;

/**
 * Whether the fitted stages of a task that `isBlendable` must be kept. A blend of fold models needs them all. A blend
 * of refitted members needs only the last fold's, to measure the columns' importance on and the members' sizes by.
 */
export const needsFoldModel = ({ blend, columnImportance, validation }: Tuning, { fold }: Task): boolean =>
  blend?.members === "folds" ||
  (Boolean(columnImportance || blend?.maxMegabytes) && fold === countSplits(validation) - 1);

/** `learnerInput` is the schema of the rows that the learner was given, and `output` is what became of them. */
export function foldPredictionsOf(
  tuning: Tuning,
  { params }: Task,
  learnerInput: Schema,
  output: DataFrame,
): FoldPredictions {
  const outputs = candidateOutputs(tuning, configure(tuning.estimator, params));
  const { source, columns, trailing } = outputs;
  const named = [tuning.evaluator, ...tuning.metrics.values(), ...trailing].flatMap(({ settings }) =>
    Object.values(settings).flat(),
  );
  const truth = output.columns
    .filter((name) => name === columns.labelCol || (named.includes(name) && learnerInput.has(name)))
    .map((name) => [name, output.column(name)] as const);
  const common = { rows: rowNumbersIn(output), truth };
  const answers = answersIn(output, source);
  if (tuning.evaluator.declaration.problem === "regression") return { ...common, answers };
  return {
    ...common,
    answers: answers.map((probabilities) => new Float32Array(probabilities)),
    classNames: classNamesIn(output, outputs),
    classLabels: output.column(source.column).metadata?.labels,
  };
}

/** Each row's true number, or its true class as a place in `answers`. */
export const labelsOf = (truth: DataFrame, labelCol: string, { classLabels }: FoldPredictions): Float64Array =>
  labelIndices(truth, labelCol, classLabels);

/** `other`'s answers for the rows and classes of `reference`. Undefined if it lacks a finite answer for one of the rows. */
export function alignedAnswers(
  other: FoldPredictions,
  reference: FoldPredictions,
): readonly ArrayLike<number>[] | undefined {
  const places = new Int32Array(reference.rows.length);
  for (let at = 0, place = 0; at < places.length; at++) {
    while (other.rows[place] < reference.rows[at]) place++;
    if (other.rows[place] !== reference.rows[at] || !Number.isFinite(other.answers[0][place])) return undefined;
    places[at] = place;
  }
  const slots = reference.classNames?.map((name) => other.classNames?.indexOf(name) ?? -1) ?? [0];
  return slots.map((slot) => {
    const values = other.answers[slot];
    if (!values) return new Float32Array(places.length);
    return values.length === places.length ? values : Float64Array.from(places, (place) => values[place]);
  });
}
