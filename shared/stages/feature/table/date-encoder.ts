import { quote } from "../../../base/wording.ts";
import { allocateSlots, cellAt, denseColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { rowsError } from "../../../frame/rows-error.ts";
import type { Schema } from "../../../frame/schema.ts";
import { isMissingWord } from "../../../io/typing/spellings.ts";
import { inputCols, outputCol } from "../../../params/common.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { RowColumns, RowStep } from "../../../pipeline/row-step.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Transformer } from "../../../pipeline/stage.ts";
import { manyColumnSchema } from "../output-schema.ts";
import { momentOf } from "./moments.ts";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
/** The most parsed cells to cache. Days repeat, so the cache pays; times to the second would only fill it. */
const MAX_REMEMBERED = 100_000;

const PARTS: readonly { name: string; categories?: number; of(date: Date): number }[] = [
  { name: "trend", of: (date) => date.getTime() / DAY },
  { name: "month", of: (date) => date.getUTCMonth() + 1 },
  { name: "day", of: (date) => date.getUTCDate() },
  { name: "weekday", categories: 7, of: (date) => (date.getUTCDay() + 6) % 7 },
  { name: "hour", of: (date) => (((date.getTime() % DAY) + DAY) % DAY) / HOUR },
];

type DateCell = string | number | null;

const isMissing = (cell: DateCell) =>
  typeof cell === "string" ? cell.trim() === "" || isMissingWord(cell.trim()) : !Number.isFinite(cell);

/** Milliseconds since 1970. It is NaN for a missing value, and undefined for a cell that is not a date. */
function timeOf(cell: DateCell): number | undefined {
  const moment = momentOf(cell ?? "");
  return Number.isNaN(moment) && !isMissing(cell) ? undefined : moment;
}

function notDatesError(data: DataFrame, name: string, first: number): Error {
  const cellOf = (row: number) => cellAt(data.column(name), row) as DateCell;
  const faultOf = (row: number) => `column ${quote(name)} holds ${quote(cellOf(row))}, which is not a date`;
  const message = `${faultOf(first)}. Write it as 2024-03-31, or leave it blank.`;
  return rowsError(data, (row) => timeOf(cellOf(row)) === undefined, message, faultOf);
}

function partsOf(data: DataFrame, name: string): Float64Array[] {
  const column = data.column(name);
  const slots = allocateSlots(column.length, PARTS.length);
  const known = new Map<DateCell, number>();
  const date = new Date(0);
  for (let row = 0; row < column.length; row++) {
    const cell = cellAt(column, row) as DateCell;
    const time = known.get(cell) ?? timeOf(cell);
    if (time === undefined) throw notDatesError(data, name, row);
    if (known.size < MAX_REMEMBERED) known.set(cell, time);
    date.setTime(time);
    for (let part = 0; part < PARTS.length; part++) slots[part][row] = PARTS[part].of(date);
  }
  return slots;
}

export class DateEncoder extends declareStage(Transformer, {
  type: "DateEncoder",
  summary:
    "Turns each date into days since 1970, month, day of the month, weekday (a category, Monday being 0) and hour, in UTC. It also takes months, times of day, 20240331 and Unix times. A missing value gives NaN.",
  rowWise: true,
  onlyAddsColumn: true,
  params: { inputCols: { ...inputCols, columnUse: "text" }, outputCol },
}) {
  protected outputSchema(input: Schema): Schema {
    return manyColumnSchema(input, this.settings, ["string", "double", "integer"]);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCols, outputCol } = this.settings;
    const values = inputCols.flatMap((name) => partsOf(data, name));
    const slots = inputCols.flatMap((column) =>
      PARTS.map(({ name, categories }) => ({ name: `${column}_${name}`, ...(categories && { categories }) })),
    );
    return data.withColumn(outputCol, denseColumn(data.numRows, values, { slots }));
  }

  override rowStep(columns: RowColumns): RowStep {
    const { inputCols, outputCol } = this.settings;
    const [places, output] = [inputCols.map(columns.indexOf), columns.indexOf(outputCol)];
    const [vector, date] = [new Float64Array(inputCols.length * PARTS.length), new Date(0)];
    return (cells) => {
      let slot = 0;
      for (const place of places) {
        const time = timeOf(cells[place] as DateCell);
        if (time === undefined) return false;
        date.setTime(time);
        for (const part of PARTS) vector[slot++] = part.of(date);
      }
      cells[output] = vector;
      return true;
    };
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "expanded", widths: this.settings.inputCols.map(() => PARTS.length) };
  }
}
