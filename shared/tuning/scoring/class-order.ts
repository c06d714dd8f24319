// An indexer on the label numbers the classes anew in each fit. Out-of-fold predictions take the final model's numbers.
import { type Column, denseColumn, numberColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Batch } from "../../io/batch.ts";
import { leafStages } from "../../pipeline/leaf-stages.ts";
import type { PipelineStage, Transformer } from "../../pipeline/stage.ts";
import { learnerAmong, textSetting } from "../../pipeline/wiring.ts";
import type { Tuning } from "../tuning.ts";

/** What the numbers in the last learner's label stand for, if they stand for something. `output` is that of `stages`. */
export function indexedClasses(
  { evaluator }: Tuning,
  stages: readonly PipelineStage[],
  output: DataFrame,
): string[] | undefined {
  const learner = learnerAmong(stages.flatMap(leafStages));
  const labelCol = (learner && textSetting(learner, "labelCol")) ?? "";
  if (evaluator.declaration.problem === "regression" || !output.schema.has(labelCol)) return undefined;
  const { kind, metadata } = output.column(labelCol);
  return kind === "number" ? metadata?.labels?.map(String) : undefined;
}

export const finalClasses = (tuning: Tuning, model: Transformer, data: DataFrame): string[] | undefined =>
  indexedClasses(tuning, [model], model.transform(data.limit(1)));

/** A class that the fold's model never saw has the probability 0. */
export function renumbered(predictions: Batch, own?: readonly string[], final?: readonly string[]): Batch {
  if (!own || !final) return predictions;
  const { numRows } = predictions;
  const places = own.map((name) => final.indexOf(name));
  const convert = (role: string, column: Column): Column => {
    if (role === "prediction" && column.kind === "number")
      return numberColumn(column.values.map((index) => places[index]));
    if (role !== "probability" || column.kind !== "dense") return column;
    return denseColumn(
      numRows,
      final.map((name) => column.slots[own.indexOf(name)] ?? new Float64Array(numRows)),
    );
  };
  return {
    numRows,
    columns: new Map(Array.from(predictions.columns, ([role, column]) => [role, convert(role, column)])),
  };
}
