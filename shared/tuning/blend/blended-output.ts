// A blend's predictions for a fold, made with weights that the fold's rows had no say in.
import type { DataFrame } from "../../frame/data-frame.ts";
import { rowsWhere } from "../../frame/take.ts";
import { withRowNumbers } from "../../predict/outputs.ts";
import { withBlendOutputs } from "../../stages/blend/blend-model.ts";
import { WeightedMean } from "../../stages/blend/weighted-mean.ts";
import type { Tuning } from "../tuning.ts";
import { alignedAnswers, type FoldPredictions } from "./fold-predictions.ts";
import type { LossRows } from "./greedy.ts";
import { truthOf } from "./loss-rows.ts";
import type { CandidateOutputs } from "./outputs.ts";

/** A single split's validation rows are dealt into this many parts, each scored with weights from the others. */
const PARTS_OF_ONE_SPLIT = 5;

/** A fold's rows for the selection, with each one's place among the best candidate's rows. */
export interface FoldRows extends LossRows {
  readonly places: Int32Array;
}

/** The rows that choose the weights for scoring a fold, never its own. A single split gets one such set for each of its parts. */
export function rowsForWeights(fold: number, folds: readonly FoldRows[], { validation }: Tuning): LossRows[][] {
  if (folds.length === 1) return Array.from({ length: PARTS_OF_ONE_SPLIT }, (_, part) => [withoutPart(folds[0], part)]);
  const { numFolds = 1, timeCol } = validation;
  if (timeCol && fold > 0) return [folds.slice(0, fold)];
  // Only folds of the same repeat will do, as the other repeats hold this fold's rows too.
  const repeatOf = (at: number) => Math.floor(at / numFolds);
  return [folds.filter((_, other) => other !== fold && repeatOf(other) === repeatOf(fold))];
}

function withoutPart({ byCandidate, weights, places }: FoldRows, part: number): LossRows {
  const others = (values: Float64Array) => values.filter((_, at) => places[at] % PARTS_OF_ONE_SPLIT !== part);
  return { byCandidate: byCandidate.map(others), weights: weights && others(weights) };
}

/** A fold's validation rows with a blend's outputs. Row `i` is blended by `weightsByPart[i % weightsByPart.length]`. */
export function blendedOutput(
  reference: FoldPredictions,
  members: readonly (FoldPredictions | undefined)[],
  weightsByPart: readonly (readonly number[])[],
  { columns, trailing }: CandidateOutputs,
): DataFrame {
  const { rows, answers, classNames = [], classLabels } = reference;
  const means = new WeightedMean(rows.length, answers.length);
  const aligned = members.map((member) => member && alignedAnswers(member, reference));
  for (const [part, weights] of weightsByPart.entries()) {
    const places =
      weightsByPart.length > 1 ? rowsWhere(rows.length, (row) => row % weightsByPart.length === part) : undefined;
    for (const [at, own] of aligned.entries()) {
      if (!own || weights[at] === 0) continue;
      const taken = places ? own.map((values) => Float64Array.from(places, (place) => values[place])) : own;
      means.add(taken, weights[at], [...answers.keys()], places);
    }
  }
  const classes = { numClasses: classNames.length, classLabels };
  const output = withBlendOutputs(withRowNumbers(truthOf(reference), rows), means.finish(), columns, classes);
  return trailing.reduce((data, stage) => stage.transform(data), output);
}
