// What a candidate's stages predict, and under which names.

import { InputError } from "../../base/errors.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { leafStages } from "../../pipeline/leaf-stages.ts";
import type { AnswerSource } from "../../pipeline/members.ts";
import { Estimator, type PipelineStage, type Transformer } from "../../pipeline/stage.ts";
import { columnsUsedAs, textSetting } from "../../pipeline/wiring.ts";
import type { BlendColumns } from "../../stages/blend/blend-model.ts";
import type { Tuning } from "../tuning.ts";
import { withoutUnusedStages } from "../unused-stages.ts";

/** A candidate as a blend sees it. */
export interface CandidateOutputs {
  /** The stages that the candidate runs, less the `trailing` ones. */
  readonly stages: readonly PipelineStage[];
  /** The last estimator among them. */
  readonly learner: Estimator;
  /** The transformers after a classifier, such as IndexToString. They run once, after the blend. */
  readonly trailing: readonly Transformer[];
  readonly source: AnswerSource;
  /** What a blend calls its outputs, if this candidate is the best. */
  readonly columns: BlendColumns;
}

const cannotBlend = (cause: string) => new InputError(`blend: ${cause}`, { field: "blend" });

function thresholdsOf(classifier: Estimator): readonly number[] | undefined {
  const { thresholds, threshold } = Object.fromEntries(classifier.paramValues().chosen) as {
    thresholds?: readonly number[];
    threshold?: number;
  };
  // Without probabilities, a threshold is one on raw scores.
  if (!classifier.hasParam("probabilityCol")) return undefined;
  return thresholds ?? (threshold === undefined ? undefined : [1 - threshold, threshold]);
}

/** `candidate` is the estimator with the candidate's values. Throws if it cannot be blended. */
export function candidateOutputs(tuning: Tuning, candidate: Estimator): CandidateOutputs {
  const { evaluator } = tuning;
  const { problem } = evaluator.declaration;
  if (!problem)
    throw cannotBlend(`only classifiers and regressors can be blended, and ${evaluator} scores neither. Remove blend.`);
  const stages = leafStages(withoutUnusedStages(tuning, candidate));
  const last = stages.findLastIndex((stage) => stage instanceof Estimator);
  if (last < 0) throw cannotBlend("the pipeline has no stage to fit. Add a learner, or remove blend.");
  const learner = stages[last] as Estimator;
  const named = (name: string) => textSetting(learner, name) ?? "";

  if (problem === "regression") {
    const [labelCol, predictionCol] = ["labelCol", "predictionCol"].map((name) => textSetting(evaluator, name) ?? "");
    const columns = { labelCol, predictionCol, rawPredictionCol: "", probabilityCol: "", thresholds: undefined };
    return { stages, learner, trailing: [], source: { column: predictionCol, isRaw: false }, columns };
  }
  const [labelCol] = columnsUsedAs(learner, "class");
  const column = named("probabilityCol") || named("rawPredictionCol");
  if (!labelCol || !column) {
    throw cannotBlend(
      `${learner} gives no scores for classes. End the pipeline with a classifier that has a probabilityCol or a rawPredictionCol, or remove blend.`,
    );
  }
  return {
    stages: stages.slice(0, last + 1),
    learner,
    trailing: stages.slice(last + 1) as Transformer[],
    source: { column, isRaw: !named("probabilityCol") },
    columns: {
      labelCol,
      predictionCol: named("predictionCol"),
      rawPredictionCol: named("rawPredictionCol"),
      probabilityCol: textSetting(learner, "probabilityCol") ?? "probability",
      thresholds: thresholdsOf(learner),
    },
  };
}

/** What each of a classifier's scores stands for. Folds agree on these names, where an indexer's numbers may differ. */
export function classNamesIn(output: DataFrame, { source, columns }: CandidateOutputs): string[] {
  const scores = output.vectors(source.column);
  const indexed = output.schema.has(columns.labelCol) ? output.column(columns.labelCol).metadata : undefined;
  const names = scores.metadata?.labels ?? indexed?.labels;
  return Array.from({ length: scores.size }, (_, slot) => String(names?.[slot] ?? slot));
}
