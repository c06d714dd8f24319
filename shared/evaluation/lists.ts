// What the evaluators of label sets and of rankings share: each row has a true list and a predicted one.
import { cellAt } from "../frame/column.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { Schema } from "../frame/schema.ts";

export type Item = number | string;
export type List = readonly Item[];

interface ListColumns {
  readonly labelCol: string;
  readonly predictionCol: string;
}

export function requireLists(schema: Schema, { labelCol, predictionCol }: ListColumns): void {
  schema.require(predictionCol, schema.require(labelCol, ["array<double>", "array<string>"]));
}

/** Each row's labels and predictions. */
export function* listPairs(data: DataFrame, { labelCol, predictionCol }: ListColumns): Iterable<[List, List]> {
  const [labels, predictions] = [data.completeColumn(labelCol), data.completeColumn(predictionCol)];
  for (let row = 0; row < data.numRows; row++) yield [cellAt(labels, row) as List, cellAt(predictions, row) as List];
}

export function meanOverRows(
  data: DataFrame,
  columns: ListColumns,
  term: (labels: List, predictions: List) => number,
): number {
  let sum = 0;
  for (const [labels, predictions] of listPairs(data, columns)) sum += term(labels, predictions);
  return sum / data.numRows;
}
