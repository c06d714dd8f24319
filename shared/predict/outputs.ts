// What a model predicted, taken from its output and matched with the rows that went in.

import { cellAt, numberColumn } from "../frame/column.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import { isVector } from "../frame/vector.ts";
import { leafStages } from "../pipeline/leaf-stages.ts";
import type { PipelineStage } from "../pipeline/stage.ts";
import { learnerAmong, textSetting } from "../pipeline/wiring.ts";

export interface NumberedPredictions {
  readonly rows: readonly number[];
  /** The model's prediction and probability columns, as JSON cells. */
  readonly columns: Readonly<Record<string, readonly unknown[]>>;
}

/** Follows each row through stages that drop some. */
const ROW_NUMBER = "__fanfold_row";

export const withRowNumbers = (data: DataFrame, rows?: Int32Array): DataFrame =>
  data.withColumn(
    ROW_NUMBER,
    numberColumn(rows ? Float64Array.from(rows) : new Float64Array(data.numRows).map((_, row) => row)),
  );

export const hasRowNumbers = (output: DataFrame): boolean => output.schema.has(ROW_NUMBER);

export const rowNumbersIn = (output: DataFrame): Int32Array => new Int32Array(output.numbers(ROW_NUMBER).values);

/** What the last stage that predicts calls its outputs. */
export function outputColumnsOf(stages: readonly PipelineStage[]): { prediction?: string; probability?: string } {
  const last = learnerAmong(stages.flatMap(leafStages));
  const named = (param: string) => (last && textSetting(last, param)) || undefined;
  return { prediction: named("predictionCol"), probability: named("probabilityCol") };
}

/** The named outputs as JSON cells, with the row that each belongs to. */
export function extractPredictions(
  output: DataFrame,
  outputs: Readonly<Record<string, string | undefined>>,
): NumberedPredictions {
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
    rows: hasRowNumbers(output) ? Array.from(output.numbers(ROW_NUMBER).values) : [],
    columns: Object.fromEntries(present.map(([role, name]) => [role, cells(name)])),
  };
}
