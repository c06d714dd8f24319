import type { ColumnType } from "../../frame/column.ts";
import type { DataOptions } from "../options.ts";
import type { DateOrder } from "./dates.ts";
import type { DecimalMark } from "./numbers.ts";

/**
 * What will be done with a name. Where a `number` is needed, yes, 007 and $5 are numbers and a word is a fault; where
 * `text` will do, a word among numbers is no fault; and an `output` is not looked for under other spellings.
 */
export type ColumnUse = "number" | "text" | "output";

/** All that bears on the columns' types, beside the data. */
export interface Typing {
  readonly options: DataOptions;
  readonly uses?: Readonly<Record<string, ColumnUse>>;
  /** The use of the columns that `uses` does not name. */
  readonly otherUse?: ColumnUse;
}

/** All that bears on one column's type, beside the data. */
export interface ColumnRules {
  readonly name: string;
  readonly options: DataOptions;
  readonly declared: ColumnType | undefined;
  readonly use: ColumnUse | undefined;
}

export const own = <T>(record: Readonly<Record<string, T>> | undefined, key: string) =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;

export function rulesFor(name: string, { options, uses, otherUse }: Typing): ColumnRules {
  const declared = own(options.types, name);
  const numeric = declared === "double" || declared === "integer";
  return { name, options, declared, use: declared ? (numeric ? "number" : undefined) : (own(uses, name) ?? otherUse) };
}

/** How a column's cells are converted. */
export interface Reading {
  readonly type: ColumnType;
  /** Left out where no number has a point or a comma. */
  readonly decimal?: DecimalMark;
  /** Present if the texts are dates. */
  readonly dates?: DateOrder;
}

export const storageOf = (type: ColumnType): ColumnType => (type === "integer" ? "double" : type);

/** Whether cells that were converted in one way, before all rows were seen, came out as the settled way has them. */
export const agrees = (used: Reading, settled: Reading): boolean =>
  storageOf(used.type) === storageOf(settled.type) &&
  used.dates === settled.dates &&
  (used.decimal ?? settled.decimal) === settled.decimal;
