import { type Column, numberColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { toDense } from "../../frame/vector-layout.ts";
import { joinBatches } from "../../io/assemble.ts";
import { type Batch, joinLayouts, layoutsOf } from "../../io/batch.ts";
import { copyRows } from "../../io/shards/shard-writer.ts";
import { rowNumbersIn } from "../../predict/outputs.ts";

const integers = (values: Float64Array): Column => ({ ...numberColumn(values), integer: true });

/** A fold's predictions: the columns `row`, which counts from 0, and those of `outputs`, named by their roles. */
export function predictionsIn(output: DataFrame, outputs: Readonly<Record<string, string | undefined>>): Batch {
  const columns = new Map([["row", integers(new Float64Array(rowNumbersIn(output)))]]);
  for (const [role, name = ""] of Object.entries(outputs)) {
    const column = output.schema.has(name) ? output.column(name) : undefined;
    if (column) columns.set(role, column.kind === "sparse" ? toDense(column) : column);
  }
  return { numRows: output.numRows, columns };
}

export const rowNumbersOf = ({ columns }: Batch): Float64Array =>
  (columns.get("row") as Column & { kind: "number" }).values;

/** One frame for all folds, in the order of the data. A fold that has failed has no predictions. */
export function mergePredictions(folds: readonly (Batch | undefined)[]): DataFrame {
  const numbered = folds.flatMap((batch, fold) => {
    if (!batch) return [];
    const [, ...outputs] = batch.columns;
    const numbers = { row: integers(rowNumbersOf(batch)), fold: integers(new Float64Array(batch.numRows).fill(fold)) };
    const columns = new Map([...Object.entries(numbers), ...outputs]);
    return { numRows: batch.numRows, columns };
  });
  if (numbered.length === 0) return DataFrame.fromRows([], { row: "integer", fold: "integer" });
  const joined = joinBatches(numbered, joinLayouts(numbered.flatMap(layoutsOf)));
  const rows = rowNumbersOf(joined);
  const order = new Int32Array(rows.length).map((_, at) => at).sort((a, b) => rows[a] - rows[b] || a - b);
  return DataFrame.fromColumns(copyRows(joined, order).columns);
}
