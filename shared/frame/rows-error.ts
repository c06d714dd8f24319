import { InputError } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import { rowsWhere } from "./take.ts";

const MAX_LISTED_ROWS = 5;

/** What an error needs of a DataFrame to say where its rows came from. */
interface SourcedRows {
  readonly numRows: number;
  sourceRow(row: number): number;
}

/** The `cause` of an error that only some rows are to blame for, so that predicting can go on with the others. */
export class FaultyRows {
  constructor(
    readonly data: SourcedRows,
    readonly rows: Int32Array,
    readonly faultOf: (row: number) => string,
  ) {}
}

function rowList(data: SourcedRows, rows: Int32Array): string {
  const numbers = Array.from(
    rows
      .map((row) => data.sourceRow(row) + 1)
      .sort()
      .subarray(0, MAX_LISTED_ROWS),
  );
  if (rows.length > MAX_LISTED_ROWS) return `${counted(rows.length, "data row")}, first in ${numbers.join(", ")}`;
  const last = numbers.pop();
  return numbers.length === 0 ? `data row ${last}` : `data rows ${numbers.join(", ")} and ${last}`;
}

/** An error that says where the faulty rows are. `faultOf` says what is wrong with one, without a remedy. */
export function rowsError(
  data: SourcedRows,
  isFaulty: (row: number) => unknown,
  message: string,
  faultOf: (row: number) => string,
): InputError {
  const rows = rowsWhere(data.numRows, isFaulty);
  return new InputError(`${message} Found in ${rowList(data, rows)}.`, { cause: new FaultyRows(data, rows, faultOf) });
}
