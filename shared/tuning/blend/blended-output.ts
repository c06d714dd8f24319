// A blend's predictions for a fold, made from its members' out-of-fold predictions.
import type { DataFrame } from "../../frame/data-frame.ts";
import { rowsWhere } from "../../frame/take.ts";
import { withRowNumbers } from "../../predict/outputs.ts";
import { withBlendOutputs } from "../../stages/blend/blend-model.ts";
import { applyLayer } from "../../stages/blend/second-layer.ts";
import { WeightedMean } from "../../stages/blend/weighted-mean.ts";
import { alignedAnswers, type FoldPredictions } from "./fold-predictions.ts";
import { type LearntLayer, layerForClasses } from "./layer-learner.ts";
import { truthOf } from "./loss-rows.ts";
import type { CandidateOutputs } from "./outputs.ts";

/** How to blend: a weight for each candidate, and perhaps a layer over those whose weight is above 0. */
export interface Recipe {
  readonly weights: readonly number[];
  readonly layer?: LearntLayer;
}

/** A fold's validation rows with a blend's outputs. Row `i` is blended by `recipes[i % recipes.length]`. */
export function blendedOutput(
  reference: FoldPredictions,
  members: readonly (FoldPredictions | undefined)[],
  recipes: readonly Recipe[],
  { columns, trailing }: CandidateOutputs,
): DataFrame {
  const { rows, answers, classNames = [], classLabels } = reference;
  const mean = new WeightedMean(rows.length, answers.length);
  const aligned = members.map((member) => member && alignedAnswers(member, reference));
  const placesByPart = recipes.map((_, part) =>
    recipes.length > 1 ? rowsWhere(rows.length, (row) => row % recipes.length === part) : undefined,
  );
  for (const [part, { weights }] of recipes.entries()) {
    const places = placesByPart[part];
    for (const [at, own] of aligned.entries()) {
      if (!own || weights[at] === 0) continue;
      const taken = places ? own.map((values) => Float64Array.from(places, (place) => values[place])) : own;
      mean.add(taken, weights[at], [...answers.keys()], places);
    }
  }
  const means = mean.finish();
  for (const [part, { weights, layer }] of recipes.entries()) {
    const inputs = aligned.filter((_, at) => weights[at] > 0) as ArrayLike<number>[][];
    if (layer) applyLayer(layerForClasses(layer, classNames), inputs, means, placesByPart[part]);
  }
  const classes = { numClasses: classNames.length, classLabels };
  const output = withBlendOutputs(withRowNumbers(truthOf(reference), rows), means, columns, classes);
  return trailing.reduce((data, stage) => stage.transform(data), output);
}
