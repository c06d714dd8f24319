// Which column holds the truth, and which metrics a saved model is scored by.
import { InputError } from "../../base/errors.ts";
import type { Evaluator } from "../../evaluation/evaluator.ts";
import { MulticlassClassificationEvaluator, RegressionEvaluator } from "../../evaluation/index.ts";
import { inputBehind, learnerAmong, textSetting } from "../../pipeline/wiring.ts";
import type { Predictor } from "../../predict/predictor.ts";
import { ALSModel } from "../../stages/recommendation/index.ts";
import { resolveMetrics } from "../../tuning/metrics.ts";
import { chosenLabel } from "../../tuning/scoring/score-counts.ts";
import { metricNameOf, type Tuning } from "../../tuning/tuning.ts";

export type Scoring = Pick<Tuning, "evaluator" | "metrics">;

const OF_NUMBERS = ["rmse", "mae", "r2", "mse"];
const OF_CLASSES = ["accuracy", "f1", "weightedPrecision", "weightedRecall"];
const OF_POSITIVE_CLASS = ["precisionByLabel", "recallByLabel"];
const OF_RANKING = ["areaUnderROC", "areaUnderPR"];

/** The label as the learner got it, and the column of the data that it was made from, as by an indexer. */
export function labelColumnsOf(
  { stages, outputs, outputSchema }: Predictor,
  run?: Tuning,
): { labelCol: string; source: string } {
  const learner = learnerAmong(stages) ?? stages[0];
  // A fitted ALS does not keep the name of its ratings.
  const ratingCol = (run && textSetting(run.evaluator, "labelCol")) ?? "rating";
  const labelCol = learner instanceof ALSModel ? ratingCol : textSetting(learner, "labelCol");
  if (!labelCol || outputSchema.require(outputs.prediction).startsWith("array"))
    throw new InputError(
      `${learner} predicts neither one class nor one number for a row. Score it with \`test\` in its experiment, or with an evaluator in the library.`,
    );
  return { labelCol, source: stages.reduceRight((name, stage) => inputBehind(stage, name) ?? name, labelCol) };
}

/** The usual metrics for what the model predicts. Those of its `run` come first, and give them their weights. */
export function scoringOf(predictor: Predictor, labelCol: string, positive?: string, run?: Tuning): Scoring {
  const { classes, outputs, outputSchema } = predictor;
  const positiveLabel = positive ?? (run && chosenLabel(run));
  const weightCol = run && textSetting(run.evaluator, "weightCol");
  const columns = { labelCol, predictionCol: outputs.prediction, weightCol };
  const hasProbabilities = outputSchema.has(outputs.probability ?? "");
  const scoresCol = hasProbabilities ? outputs.probability : outputs.rawPrediction;
  const isBinary = classes?.length === 2;
  const evaluator: Evaluator = classes
    ? new MulticlassClassificationEvaluator({
        ...columns,
        probabilityCol: outputs.probability,
        positiveLabel,
        metricLabel: 1,
      })
    : run?.evaluator.declaration.problem === "regression"
      ? run.evaluator
      : new RegressionEvaluator(columns);
  const names = [
    ...(classes ? OF_CLASSES : OF_NUMBERS),
    ...(hasProbabilities ? ["logLoss"] : []),
    ...(isBinary && outputSchema.has(scoresCol ?? "") ? OF_RANKING : []),
    ...(classes && (isBinary || positiveLabel !== undefined) ? OF_POSITIVE_CLASS : []),
  ];
  const usual = resolveMetrics(names, evaluator);
  for (const each of usual.values())
    if (each.hasParam("rawPredictionCol")) each.set(each.getParam("rawPredictionCol"), scoresCol);

  const withPositive = (each: Evaluator) =>
    positive !== undefined && each.hasParam("positiveLabel")
      ? each.copy().set(each.getParam("positiveLabel"), positive)
      : each;
  const metrics = new Map<string, Evaluator>(run && [[metricNameOf(run.evaluator), run.evaluator], ...run.metrics]);
  for (const [name, each] of metrics) metrics.set(name, withPositive(each));
  for (const [name, each] of usual) if (!metrics.has(name)) metrics.set(name, each);
  return { evaluator, metrics };
}
