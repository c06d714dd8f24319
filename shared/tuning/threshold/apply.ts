import { InputError } from "../../base/errors.ts";
import { counted, quote } from "../../base/wording.ts";
import { leafStages } from "../../pipeline/leaf-stages.ts";
import type { Estimator, Transformer } from "../../pipeline/stage.ts";
import { learnerAmong, textSetting } from "../../pipeline/wiring.ts";
import { Outputs, runningStages } from "../../predict/prediction.ts";
import type { FoldSurvey } from "../folds/survey.ts";
import type { Curves, ThresholdReport } from "../report.ts";
import { chosenLabel } from "../scoring/score-counts.ts";
import type { Tuning } from "../tuning.ts";

const refusal = (cause: string) => new InputError(`threshold: ${cause}`, { field: "threshold" });

/** `candidate` is the estimator with a candidate's values. */
export function checkThresholdable({ evaluator }: Tuning, candidate: Estimator): void {
  const learner = learnerAmong(leafStages(candidate));
  if (
    evaluator.declaration.problem === "classification" &&
    learner?.hasParam("thresholds") &&
    textSetting(learner, "probabilityCol")
  )
    return;
  throw refusal(
    `it needs a classifier that gives probabilities, and an evaluator of classes, not ${learner ?? "this pipeline"} and ${evaluator}. Change those, or remove threshold.`,
  );
}

export function checkTwoClasses({ threshold }: Tuning, { folds, classes }: FoldSurvey): void {
  const count = Object.keys(folds[0].labelCounts ?? {}).length;
  if (threshold && count > 0 && count !== 2)
    throw refusal(`it is for two classes, and the label has ${counted(count, "class", "classes")}. Remove threshold.`);
  const [name] = classes.find(([, { categories = 2 }]) => categories > 2) ?? [];
  if (threshold && name !== undefined)
    throw refusal(
      `numbered classes count from 0, so those of ${quote(name)} make more than two. Read the column as text, with types: {${quote(name)}: "string"}.`,
    );
}

/**
 * Warns if the positive class is the majority only by the labels' order. Precision and recall are mostly wanted of the
 * rarer one.
 */
export function majorityWarnings(tuning: Tuning, { positiveLabel, positiveShare }: Curves): string[] {
  const isSymmetric = tuning.threshold === "accuracy" || tuning.threshold === "balancedAccuracy";
  if (isSymmetric || positiveShare <= 0.5 || chosenLabel(tuning) !== undefined) return [];
  return [
    `The threshold was chosen for ${quote(positiveLabel)}, the commoner class. To choose it for the other, set positiveLabel on the evaluator.`,
  ];
}

/** Sets Spark's `thresholds` on the model's classifier, which saves them. */
export function applyThreshold(model: Transformer, { threshold, positiveLabel }: ThresholdReport): void {
  const stages = runningStages(model);
  const learner = learnerAmong(stages) as Transformer;
  const classes = new Outputs(stages).classes?.map(String) ?? [];
  if (!classes.includes(positiveLabel))
    throw new InputError(`the model has no class ${quote(positiveLabel)} to set a threshold for.`);
  if (learner.hasParam("threshold")) learner.clear(learner.getParam("threshold"));
  learner.set(
    learner.getParam("thresholds"),
    classes.map((name, at) => (name === positiveLabel ? threshold : at < 2 ? 1 - threshold : 1)),
  );
}
