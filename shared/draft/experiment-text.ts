// A plan as a commented experiment.
import { counted } from "../base/wording.ts";
import type { DataOptions } from "../io/options.ts";
import type { Plan, Problem } from "./plan.ts";
import { flow, stageLines, wrapped } from "./yaml.ts";

export interface Setting {
  readonly name: string;
  readonly data: DataOptions & { readonly uri: string };
  /** The flag that set its budget, with its value. */
  readonly flag: string;
  readonly positiveLabel: string | undefined;
  /** Sentences on how long the run takes, and what it costs. */
  readonly duration: readonly string[];
  /** Each column that is not used, with the reason. */
  readonly leftOut: readonly (readonly [string, string])[];
}

/** Candidates run in this order, so a search that is cut short has done the most promising. */
function gridLines({ candidates }: Plan): string[] {
  if (candidates.every(({ grid }) => !grid))
    return [
      "grid:",
      ...wrapped(
        "  model.choice: ",
        candidates.map(({ id }) => id),
      ),
    ];
  const grids: Record<string, unknown[]>[] = [];
  for (const [at, { id, grid }] of candidates.entries()) {
    const values = Object.entries(grid ?? {}).map(([name, values]) => [`${id}.${name}`, values]);
    if (at > 0 && !grid && !candidates[at - 1].grid) grids[grids.length - 1]["model.choice"].push(id);
    else grids.push({ "model.choice": [id], ...Object.fromEntries(values) });
  }
  const lines = grids.flatMap((grid) =>
    Object.entries(grid).flatMap(([key, values], at) => wrapped(`  ${at === 0 ? "-" : " "} ${key}: `, values)),
  );
  return ["# Every combination within each grid is tried.", "grid:", ...lines];
}

export function experimentText({ label, numRows, timeCol, fresh }: Problem, plan: Plan, setting: Setting): string {
  const { name: labelCol, classes } = label;
  /** Only the outputs whose usual name the table has taken. */
  const renamed = (...names: string[]) =>
    Object.fromEntries(names.filter((name) => fresh(name) !== name).map((name) => [`${name}Col`, fresh(name)]));
  const outputs = renamed("prediction", ...(classes ? ["rawPrediction", "probability"] : []));
  const stages = plan.candidates.map((stage) => ({ ...stage, params: { labelCol, ...stage.params, ...outputs } }));
  const { positiveLabel } = setting;
  const evaluator = classes
    ? {
        type: "MulticlassClassificationEvaluator",
        params: { metricName: "logLoss", labelCol, positiveLabel, ...renamed("prediction", "probability") },
      }
    : { type: "RegressionEvaluator", params: { metricName: "rmse", labelCol, ...renamed("prediction") } };
  const ranking =
    classes?.length === 2 && !outputs.rawPredictionCol
      ? ["areaUnderROC", ...(positiveLabel === undefined ? [] : ["areaUnderPR"])]
      : [];
  const ofPositive = positiveLabel === undefined ? [] : ["precisionByLabel", "recallByLabel"];
  const validation = {
    type: "trainRatio" in plan.splits ? "TrainValidationSplit" : "CrossValidator",
    params: { ...plan.splits, seed: 1, stratify: timeCol ? undefined : true, timeCol },
  };
  return [
    `# Predicts ${flow(labelCol)}, ${classes ? `which has ${classes.length} classes` : "a number"}, from ${counted(numRows, "row")}. Drafted with ${setting.flag}.`,
    ...setting.duration.map((sentence) => `# ${sentence}`),
    "# `fanfold validate` checks this file, `fanfold tune` runs it, and `fanfold stages TYPE` explains a stage.",
    `name: ${flow(setting.name)}`,
    ...wrapped("data: ", setting.data),
    "",
    ...(setting.leftOut.length > 0 ? ["# Left out:"] : []),
    ...setting.leftOut.map(([name, because]) => `#   ${flow(name)}: ${because}.`),
    "pipeline:",
    ...plan.features.flatMap((stage) => stageLines(stage, "  ")),
    ...stageLines(
      { id: "model", type: "StageChoice", params: { stages }, comment: "The candidates, the most promising first." },
      "  ",
    ),
    "",
    ...gridLines(plan),
    ...(plan.blend
      ? [
          "# The model is a weighted mean of the candidates that do best together, with a linear layer over them if that helps.",
          `blend: ${flow(plan.blend)}`,
        ]
      : []),
    "",
    "# Candidates are ranked by this score. The `metrics` are only reported.",
    ...wrapped("evaluator: ", evaluator),
    `metrics: ${flow(classes ? ["accuracy", "f1", ...ranking, ...ofPositive] : ["mae", "r2"])}`,
    "",
    timeCol
      ? "# The rows are in time order, so each fold is scored on later rows than it is fitted on."
      : "# If rows come in groups (a customer, a patient), add groupCol. If they are in time order, use timeCol.",
    ...wrapped("validation: ", validation),
    "",
  ].join("\n");
}
