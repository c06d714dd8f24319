// What would make a draft's scores better than its model: rows in time order, and a column that gives the label away.
import type { DataFrame } from "../frame/data-frame.ts";
import { labelScaleOf, standardized } from "../numeric/statistics/label-scale.ts";
import { momentOf } from "../stages/feature/table/moments.ts";
import type { Label } from "./label.ts";
import { TIME_NAME } from "./names.ts";
import { type ScalarColumn, wordsOfName } from "./tally.ts";
import type { Use } from "./use.ts";

const MIN_TIMES = 10;
/** A log may have a few late entries. */
const MAX_DISORDER = 0.02;
const SAMPLE_SIZE = 5000;
const MIN_ROWS_FOR_COPIES = 30;
const COPY_CORRELATION = 0.99999;

const keysOf = (column: ScalarColumn) => (column.kind === "string" ? column.codes : column.values);

/** ISO text sorts in time order as it is. */
const sortsInTime = (column: ScalarColumn) =>
  column.kind !== "string" || column.dictionary.every((text) => /^\d{4}-\d\d/.test(text));

function isInOrder(column: ScalarColumn): boolean {
  const times = column.kind === "string" && (sortsInTime(column) ? column.dictionary : column.dictionary.map(momentOf));
  const keys = keysOf(column);
  const timeAt = (row: number) => (times ? times[keys[row]] : keys[row]);
  let [rises, falls, last]: [number, number, string | number | undefined] = [0, 0, undefined];
  for (let row = 0; row < column.length; row++) {
    if (column.nulls?.[row]) continue;
    const time = timeAt(row);
    if (last !== undefined && time > last) rises++;
    if (last !== undefined && time < last) falls++;
    last = time;
  }
  return rises + falls >= MIN_TIMES && Math.min(rises, falls) <= MAX_DISORDER * (rises + falls);
}

/** Whether the column can serve as timeCol: no value is missing, and the values sort in time order. */
const isComplete = (column: ScalarColumn) => !column.nulls && sortsInTime(column) && !keysOf(column).some(Number.isNaN);

/** A column of times by which the rows are sorted, up or down. `makesFolds` says that it holds dates and can serve as timeCol. */
export function timeOrder(
  data: DataFrame,
  uses: ReadonlyMap<string, Use>,
): { name: string; makesFolds: boolean } | undefined {
  const ordered = [...uses]
    .filter(
      ([name, { as }]) => as === "date" || (data.column(name).kind === "number" && TIME_NAME.test(wordsOfName(name))),
    )
    .filter(([name]) => isInOrder(data.column(name) as ScalarColumn))
    .map(([name, { as }]) => ({ name, makesFolds: as === "date" && isComplete(data.column(name) as ScalarColumn) }));
  return ordered.find(({ makesFolds }) => makesFolds) ?? ordered[0];
}

function isSamePartition(column: ScalarColumn, label: ScalarColumn): boolean {
  const [keys, classes] = [keysOf(column), keysOf(label)];
  const classOfKey = new Map<number, number>();
  for (let row = 0; row < keys.length; row++) {
    if ((classOfKey.get(keys[row]) ?? classes[row]) !== classes[row]) return false;
    classOfKey.set(keys[row], classes[row]);
  }
  return classOfKey.size === new Set(classOfKey.values()).size;
}

function correlation(a: Float64Array, b: Float64Array): number {
  const [x, y] = [a, b].map((values) => standardized(values, labelScaleOf(values)));
  return x.reduce((sum, value, row) => sum + value * y[row], 0) / x.length;
}

/** Columns that are the label under other names or in other units. */
export function copiesOfLabel(data: DataFrame, uses: ReadonlyMap<string, Use>, { name, classes }: Label): string[] {
  if (data.numRows < MIN_ROWS_FOR_COPIES) return [];
  const size = Math.min(SAMPLE_SIZE, data.numRows);
  const sample = data.takeRows(Int32Array.from({ length: size }, (_, at) => Math.floor((at * data.numRows) / size)));
  const label = sample.column(name) as ScalarColumn;
  return [...uses.keys()].filter((other) => {
    if (!["number", "category"].includes(uses.get(other)?.as ?? "")) return false;
    const column = sample.column(other) as ScalarColumn;
    if (classes) return isSamePartition(column, label);
    return (
      column.kind === "number" &&
      label.kind === "number" &&
      Math.abs(correlation(column.values, label.values)) > COPY_CORRELATION
    );
  });
}
