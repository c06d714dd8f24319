// What a score rests on, besides the model: which rows, which class, and whether the predictions are numbers at all.
import { counted, quote } from "../../base/wording.ts";
import type { Evaluator } from "../../evaluation/evaluator.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { toDense } from "../../frame/vector-layout.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import { extractPredictions } from "../../predict/outputs.ts";
import type { TaskResult } from "../task.ts";
import { metricNameOf, type Tuning } from "../tuning.ts";

const CHECKSUM_MODULUS = 2 ** 31 - 1;

/** `numHeldOut` rows went into the stages, and `output` came out. */
export function rowsScored(
  { declaration }: Evaluator,
  numHeldOut: number,
  output: DataFrame,
): Pick<TaskResult, "scoredRows" | "skipped"> {
  const scoredRows = output.numRows;
  if (scoredRows >= numHeldOut) return { scoredRows };
  const { rows } = extractPredictions(output, {});
  // A stage that makes new rows, as a recommender does for each user, loses their numbers and skips nothing.
  if (rows.length === 0 && !declaration.problem) return { scoredRows };
  const checksum = rows.reduce((sum, row) => (sum * 48_271 + row + 1) % CHECKSUM_MODULUS, 0);
  return { scoredRows, skipped: { rows: numHeldOut - scoredRows, checksum } };
}

/** The positive class of each metric, by name. Metrics that have no value or no positive class are left out. */
export function positiveClasses(
  { evaluator, metrics }: Tuning,
  output: DataFrame,
  values: TaskResult["metrics"],
): TaskResult["positives"] {
  const scored = [...metrics].filter(([name]) => typeof values?.[name] === "number");
  const found = [...scored, [metricNameOf(evaluator), evaluator] as const]
    .map(([name, each]) => [name, each.positiveClassIn(output)] as const)
    .flatMap(([name, positive]) => (positive ? [[name, positive] as const] : []));
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}

function scoredColumn(evaluator: Evaluator): string | undefined {
  if (metricNameOf(evaluator) === "logLoss") return textSetting(evaluator, "probabilityCol");
  return textSetting(evaluator, "predictionCol") ?? textSetting(evaluator, "rawPredictionCol");
}

/** Why these predictions cannot be scored, if some are NaN. Some metrics would take that for a miss, or for the top rank. */
export function nanPredictions(evaluator: Evaluator, output: DataFrame): string | undefined {
  const name = scoredColumn(evaluator);
  if (!evaluator.declaration.problem || !name || !output.schema.has(name)) return undefined;
  const column = output.column(name);
  const arrays = column.kind === "number" ? [column.values] : "size" in column ? toDense(column).slots : [];
  if (!arrays.some((values) => values.includes(Number.NaN))) return undefined;
  const count = arrays[0].filter((_, row) => arrays.some((values) => Number.isNaN(values[row]))).length;
  return (
    `${metricNameOf(evaluator)} is NaN: ${counted(count, "prediction is", "predictions are")} NaN, in column ${quote(name)}. ` +
    'With ALS, set coldStartStrategy to "drop"; otherwise look for NaN among the features, or regularise more.'
  );
}
