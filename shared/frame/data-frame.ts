import { sumOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { isRecord } from "../base/json.ts";
import { Random } from "../base/random.ts";
import { counted, quote } from "../base/wording.ts";
import {
  type ArrayColumn,
  type Cell,
  type Column,
  type ColumnMetadata,
  type ColumnType,
  cellAt,
  countNulls,
  type NumberColumn,
  type StringColumn,
  typeOf,
  type VectorColumn,
} from "./column.ts";
import { columnFromCells } from "./from-cells.ts";
import type { ColumnReading } from "./model-input.ts";
import { distinctRows, sortedRows } from "./row-order.ts";
import { rowsError } from "./rows-error.ts";
import { NUMERIC, Schema } from "./schema.ts";
import { rowsWhere, takeColumn } from "./take.ts";

export type Row = Record<string, Cell>;

type SortOptions = { readonly ascending?: boolean | readonly boolean[] };
type SortKey = string | readonly string[] | SortOptions;
type ShowOptions = { readonly n?: number; readonly truncate?: boolean | number; readonly vertical?: boolean };

/** A column that is copied from its source only if someone reads it. */
interface Entry {
  readonly type: ColumnType;
  /** How the column was read from its file, which a model that is fitted on it saves. */
  readonly reading?: ColumnReading;
  read(): Column;
}

const entryOf = (column: Column): Entry => ({ type: typeOf(column), read: () => column });

function takenEntry(entry: Entry, rows: Int32Array): Entry {
  let source: Entry | undefined = entry;
  let column: Column;
  const read = () => {
    if (source) [column, source] = [takeColumn(source.read(), rows), undefined];
    return column;
  };
  return { ...entry, read };
}

const isNested = (value: unknown): value is object =>
  isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;

/** The row, with each nested object's fields in its place. A key that has the dot in it already wins, as in a file. */
function unnested(row: object): object {
  if (!Object.values(row).some(isNested)) return row;
  const fields = Object.entries(row).flatMap(([key, value]) =>
    isNested(value)
      ? Object.entries(unnested(value))
          .map(([name, inner]) => [`${key}.${name}`, inner])
          .filter(([name]) => !Object.hasOwn(row, name))
      : [[key, value]],
  );
  return Object.fromEntries(fields);
}

/** An immutable table of named, typed columns. Every method returns a new frame that shares what did not change. */
export class DataFrame {
  readonly schema: Schema;

  private constructor(
    private readonly entries: ReadonlyMap<string, Entry>,
    readonly numRows: number,
    /** Where each row stood before any were taken. */
    private readonly sourceRows?: Int32Array,
  ) {
    this.schema = new Schema(Array.from(entries, ([name, { type }]) => ({ name, type })));
  }

  /**
   * Numbers become doubles, unless `types` says `integer`. A key that a row lacks is null there. A nested object's
   * fields are columns such as `order.total`.
   */
  static fromRows(given: readonly object[], types: Readonly<Record<string, ColumnType>> = {}): DataFrame {
    const odd = given.findIndex((row) => !isRecord(row));
    if (odd >= 0)
      throw new InputError(`row ${odd + 1} is ${quote(given[odd])}. Give each row as an object, by column name.`);
    const rows = given.map(unnested);
    const names = new Set<string>();
    for (const row of [...rows, types]) for (const name of Object.keys(row)) names.add(name);
    const declared = new Map(Object.entries(types));
    const cells = (name: string) => rows.map((row) => (Object.hasOwn(row, name) ? (row as Row)[name] : null));
    return DataFrame.fromColumns(
      Array.from(names, (name) => [name, columnFromCells(name, cells(name), declared.get(name))] as const),
      rows.length,
    );
  }

  /** Copies nothing. `numRows` is needed only where there may be no columns. */
  static fromColumns(
    columns: Readonly<Record<string, Column>> | Iterable<readonly [string, Column]>,
    numRows?: number,
  ): DataFrame {
    const named = Symbol.iterator in columns ? [...columns] : Object.entries(columns);
    const length = numRows ?? named[0]?.[1].length ?? 0;
    for (const [name, column] of named) checkLength(name, column, length);
    return new DataFrame(new Map(named.map(([name, column]) => [name, entryOf(column)])), length);
  }

  get columns(): string[] {
    return [...this.entries.keys()];
  }

  count(): number {
    return this.numRows;
  }

  /** The column's storage, nulls and all. Throws unless it exists and has one of the `types`, if any are given. */
  column(name: string, types?: ColumnType | readonly ColumnType[]): Column {
    this.schema.require(name, types);
    return (this.entries.get(name) as Entry).read();
  }

  /** Like `vectors`, `strings` and `tokens`, this refuses a column that has nulls. */
  numbers(name: string): NumberColumn {
    return this.completeColumn(name, NUMERIC) as NumberColumn;
  }

  vectors(name: string): VectorColumn {
    return this.completeColumn(name, "vector") as VectorColumn;
  }

  strings(name: string): StringColumn {
    return this.completeColumn(name, "string") as StringColumn;
  }

  tokens(name: string): ArrayColumn<StringColumn> {
    return this.completeColumn(name, "array<string>") as ArrayColumn<StringColumn>;
  }

  /** Like `column`, but refuses one that has nulls. */
  completeColumn(name: string, types?: ColumnType | readonly ColumnType[]): Column {
    const column = this.column(name, types);
    const missing = countNulls(column);
    if (!missing) return column;
    const fill = column.kind === "number" ? "Fill them, with an Imputer for instance," : "Fill them";
    throw rowsError(
      this,
      (row) => column.nulls?.[row],
      `column ${quote(name)} has ${counted(missing, "missing value")}. ${fill} or drop those rows.`,
      () => `column ${quote(name)} is missing`,
    );
  }

  select(...names: readonly (string | readonly string[])[]): DataFrame {
    const chosen = names.flat();
    for (const name of chosen) this.schema.require(name);
    return new DataFrame(
      new Map(chosen.map((name) => [name, this.entries.get(name) as Entry])),
      this.numRows,
      this.sourceRows,
    );
  }

  drop(...names: readonly string[]): DataFrame {
    return this.select(this.columns.filter((name) => !names.includes(name)));
  }

  /** Adds or replaces a column, from storage, a value per row or a function of the row. An empty name adds nothing. */
  withColumn(
    name: string,
    source: Column | readonly Cell[] | ((row: Row, index: number) => Cell),
    metadata?: ColumnMetadata,
  ): DataFrame {
    if (name === "") return this;
    const given = typeof source === "function" ? this.collect().map(source) : source;
    const column = "kind" in given ? given : columnFromCells(name, given);
    checkLength(name, column, this.numRows);
    return new DataFrame(
      new Map(this.entries).set(name, entryOf(metadata ? { ...column, metadata } : column)),
      this.numRows,
      this.sourceRows,
    );
  }

  filter(keep: (row: Row, index: number) => unknown): DataFrame {
    return this.takeRows(rowsWhere(this.numRows, (index) => keep(this.rowAt(index), index)));
  }

  /** The given rows, in the given order. Each column is copied when it is first read. */
  takeRows(rows: Int32Array): DataFrame {
    return new DataFrame(
      new Map(Array.from(this.entries, ([name, entry]) => [name, takenEntry(entry, rows)])),
      rows.length,
      this.sourceRows ? rows.map((row) => this.sourceRow(row)) : rows,
    );
  }

  /** @internal Where a row stood in the data that this frame was taken from, for messages. */
  sourceRow(row: number): number {
    return this.sourceRows?.[row] ?? row;
  }

  /** @internal For a frame that holds only these rows of its data. */
  withSourceRows(rows: Int32Array | undefined): DataFrame {
    return new DataFrame(this.entries, this.numRows, rows);
  }

  /** @internal */
  readingOf(name: string): ColumnReading | undefined {
    return this.entries.get(name)?.reading;
  }

  /** @internal Notes how each column was read. */
  withReadings(readings: Readonly<Record<string, ColumnReading>>): DataFrame {
    const entries = Array.from(this.entries, ([name, entry]) => [name, { ...entry, reading: readings[name] }] as const);
    return new DataFrame(new Map(entries), this.numRows, this.sourceRows);
  }

  limit(count: number): DataFrame {
    if (!(count >= 0 && Math.floor(count) === count)) {
      throw new InputError(`limit needs a whole number of 0 or more, not ${quote(count)}.`);
    }
    return this.takeRows(rowsWhere(Math.min(count, this.numRows), () => true));
  }

  /** Sorts by each column in turn. Nulls come first and NaN last, or the other way round where `ascending` is false. */
  sort(...keys: readonly SortKey[]): DataFrame {
    const last = keys.at(-1);
    const options = isRecord(last) ? (last as SortOptions) : undefined;
    const names = keys.slice(0, options && -1).flat() as string[];
    const { ascending = true, ...unknown } = options ?? {};
    const directions = typeof ascending === "boolean" ? names.map(() => ascending) : [ascending].flat();
    const isSound = directions.length === names.length && directions.every((each) => typeof each === "boolean");
    if (names.length === 0 || !isSound || Object.keys(unknown).length > 0) {
      throw new InputError(
        `sort takes column names, and then may take { ascending }: true, false or a list with one for each. It was given ${quote(keys)}.`,
      );
    }
    const columns = names.map((name) => this.column(name));
    return this.takeRows(sortedRows(columns, this.numRows, directions));
  }

  orderBy(...keys: readonly SortKey[]): DataFrame {
    return this.sort(...keys);
  }

  /** A frame without the rows that repeat an earlier one. */
  distinct(): DataFrame {
    const columns = this.columns.map((name) => this.column(name));
    return this.takeRows(distinctRows(columns, this.numRows));
  }

  /** Does nothing, as a frame is already in memory. It is here for code that was written for Spark. */
  cache(): this {
    return this;
  }

  /** Gives the parts that Spark gives for one partition, which it sorts before it draws. */
  randomSplit(weights: readonly number[], seed = 0): DataFrame[] {
    const total = sumOf(weights);
    if (!(total > 0 && total < Infinity) || weights.some((weight) => weight < 0)) {
      throw new InputError(`randomSplit needs weights of 0 or more with a positive sum, not ${quote(weights)}.`);
    }
    if (!Number.isInteger(seed))
      throw new InputError(`randomSplit needs a whole number as its seed, not ${quote(seed)}.`);
    const order = sortedRows(
      this.columns.map((name) => this.column(name)),
      this.numRows,
    );
    const draws = new Random(seed).doubles(this.numRows);
    let upper = 0;
    return weights.map((weight) => {
      const lower = upper;
      upper += weight / total;
      return this.takeRows(order.filter((_, at) => draws[at] >= lower && draws[at] < upper));
    });
  }

  collect(): Row[] {
    return Array.from({ length: this.numRows }, (_, index) => this.rowAt(index));
  }

  take(count: number): Row[] {
    return this.limit(count).collect();
  }

  /** Throws if there are no rows. */
  first(): Row {
    if (this.numRows > 0) return this.rowAt(0);
    throw new InputError("the frame has no rows, and so no first one. Check count() first, or use take(1).");
  }

  head(): Row;
  head(count: number): Row[];
  head(count?: number): Row | Row[] {
    return count === undefined ? this.first() : this.take(count);
  }

  private rowAt(index: number): Row {
    return Object.fromEntries(Array.from(this.entries, ([name, entry]) => [name, cellAt(entry.read(), index)]));
  }

  /**
   * The first rows as a text table. `truncate` is the widest a cell may be; `true` is 20 and `false` is no limit.
   * `vertical` gives each cell a line.
   */
  showString(numRows = 20, truncate: boolean | number = true, vertical = false): string {
    const widest = truncate === true ? 20 : truncate || Infinity;
    const text = (cell: Cell) => {
      const whole = (Array.isArray(cell) ? `[${cell.join(", ")}]` : String(cell)).replace(/\p{Cc}/gu, " ");
      return whole.length > widest ? `${whole.slice(0, Math.max(widest - 3, 1))}...` : whole;
    };
    const body = this.limit(numRows).collect();
    const lines = [this.columns.map(text), ...body.map((row) => this.columns.map((name) => text(row[name])))];
    const footer = this.numRows > numRows ? [`only showing top ${counted(numRows, "row")}`] : [];
    if (vertical) {
      const [names, ...records] = lines;
      const width = names.reduce((longest, name) => Math.max(longest, name.length), 0);
      const labelled = (cell: string, at: number) => ` ${names[at].padEnd(width)} | ${cell}`;
      return [...records.flatMap((cells, row) => [`-RECORD ${row}-`, ...cells.map(labelled)]), ...footer].join("\n");
    }
    const widths = this.columns.map((_, at) => lines.reduce((width, line) => Math.max(width, line[at].length), 0));
    const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
    const [header, ...rows] = lines.map((line) => `|${line.map((cell, at) => cell.padStart(widths[at])).join("|")}|`);
    return [rule, header, rule, ...rows, rule, ...footer].join("\n");
  }

  /** Also as `show(false)` and as `show({ n, truncate, vertical })`, which are Scala's and PySpark's forms. */
  show(numRows?: number | boolean | ShowOptions, truncate?: boolean | number | ShowOptions, vertical?: boolean): void {
    const options: ShowOptions = {
      vertical,
      ...(isRecord(numRows) ? numRows : { [typeof numRows === "boolean" ? "truncate" : "n"]: numRows }),
      ...(isRecord(truncate) ? truncate : truncate !== undefined && { truncate: truncate as boolean | number }),
    };
    const unknown = Object.keys(options).find((name) => !["n", "truncate", "vertical"].includes(name));
    if (unknown) throw new InputError(`show has no option ${quote(unknown)}. It has n, truncate and vertical.`);
    console.log(this.showString(options.n, options.truncate, options.vertical));
  }

  printSchema(): void {
    console.log(this.schema.toString());
  }
}

/** The frame's schema, with a clear error if a JavaScript caller passes something that is no DataFrame. */
export function schemaOf(data: DataFrame): Schema {
  if (data?.schema) return data.schema;
  const remedy =
    data instanceof Promise ? "It is a promise: await it." : "Make one with DataFrame.fromRows or readData.";
  throw new InputError(`the data is not a DataFrame. ${remedy}`);
}

function checkLength(name: string, column: Column, numRows: number): void {
  if (column.length === numRows) return;
  throw new InputError(`column ${quote(name)} has ${counted(column.length, "row")}, but the frame has ${numRows}.`);
}
