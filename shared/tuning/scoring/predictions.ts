import { cellAt, numberColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { isVector, Vectors } from "../../frame/vector.ts";
import type { PipelineStage } from "../../pipeline/stage.ts";
import { leafStages } from "../candidate.ts";
import type { FoldPredictions, TaskResult } from "../task.ts";

/** Follows each row through stages that drop some. */
const ROW_NUMBER = "__fanfold_row";

export const withRowNumbers = (data: DataFrame, rows?: Int32Array): DataFrame =>
  data.withColumn(
    ROW_NUMBER,
    numberColumn(rows ? Float64Array.from(rows) : new Float64Array(data.numRows).map((_, row) => row)),
  );

/** What the last stage that predicts calls its outputs. */
export function outputColumnsOf(stages: readonly PipelineStage[]): { prediction?: string; probability?: string } {
  const last = stages.flatMap(leafStages).findLast((stage) => stage.hasParam("predictionCol"));
  const { predictionCol, probabilityCol } = (last?.settings ?? {}) as {
    predictionCol?: string;
    probabilityCol?: string;
  };
  return { prediction: predictionCol || undefined, probability: probabilityCol || undefined };
}

/** The named outputs as JSON cells, with the row that each belongs to. */
export function extractPredictions(
  output: DataFrame,
  outputs: Readonly<Record<string, string | undefined>>,
): FoldPredictions {
  const cells = (name: string) => {
    const column = output.column(name);
    return Array.from({ length: column.length }, (_, row) => {
      const cell = cellAt(column, row);
      return isVector(cell) ? cell.toArray() : cell;
    });
  };
  const present = Object.entries(outputs).filter((entry): entry is [string, string] =>
    output.schema.has(entry[1] ?? ""),
  );
  return {
    rows: output.schema.has(ROW_NUMBER) ? Array.from(output.numbers(ROW_NUMBER).values) : [],
    columns: Object.fromEntries(present.map(([role, name]) => [role, cells(name)])),
  };
}

/** One frame for all folds, in the order of the data. `row` counts from 0. */
export function mergePredictions(folds: readonly TaskResult[]): DataFrame | undefined {
  if (folds.length === 0) return undefined;
  const rows = folds.flatMap(({ predictions }, fold) => {
    const columns = Object.entries(predictions?.columns ?? {});
    return (columns[0]?.[1] ?? []).map((_, at) => ({
      row: predictions?.rows[at] ?? null,
      fold,
      ...Object.fromEntries(
        columns.map(([name, cells]) => [
          name,
          name === "probability" ? Vectors.dense(cells[at] as number[]) : cells[at],
        ]),
      ),
    }));
  });
  return DataFrame.fromRows(
    rows.sort((a, b) => (a.row ?? 0) - (b.row ?? 0)),
    { row: "integer", fold: "integer" },
  );
}
