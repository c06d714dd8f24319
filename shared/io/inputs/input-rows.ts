// Rows whose cells have been converted by a model's inputs, and the DataFrames that they make.
import { type Cell, type Column, type ColumnType, denseColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { columnFromCells } from "../../frame/from-cells.ts";
import type { ModelInput } from "../../frame/model-input.ts";
import { isVector, SparseVector } from "../../frame/vector.ts";
import { type CellConverter, type Converted, Unreadable } from "./cell-converter.ts";

export interface InputRows {
  readonly numRows: number;
  readonly inputs: readonly ModelInput[];
  /** The cells, indexed by input and then by row. Null where a cell could not be read. */
  readonly cells: readonly (readonly Cell[])[];
  /** Why a row cannot be read, by row. */
  readonly errors: ReadonlyMap<number, string>;
  /** The inputs in which a row has a category that the fit did not see, by row. */
  readonly unseen: ReadonlyMap<number, readonly string[]>;
}

/** `convertedAt` gives what an input's converter makes of a row's cell. */
export function collectRows(
  converters: readonly CellConverter[],
  numRows: number,
  convertedAt: (input: number, row: number) => Converted,
  errors = new Map<number, string>(),
): InputRows {
  const unseen = new Map<number, string[]>();
  const cells = converters.map((converter, input) => {
    const column = new Array<Cell>(numRows);
    for (let row = 0; row < numRows; row++) {
      const cell = convertedAt(input, row);
      const isUnreadable = cell instanceof Unreadable;
      column[row] = isUnreadable ? null : cell;
      if (isUnreadable && !errors.has(row)) errors.set(row, cell.reason);
      if (converter.isUnseen(column[row])) unseen.set(row, [...(unseen.get(row) ?? []), converter.input.name]);
    }
    return column;
  });
  return { numRows, inputs: converters.map(({ input }) => input), cells, errors, unseen };
}

/** Converted cells of one type, as a column. */
export function columnOfInput({ name, type, size }: ModelInput, cells: readonly Cell[]): Column {
  // A column that held integers in training stays so whatever it holds now, or one fraction would make the category 8 into "8.0".
  if (type === "integer") return { ...columnFromCells(name, cells, "double"), integer: true } as Column;
  if (type === "boolean") {
    const known = cells.map((cell) => (typeof cell === "boolean" ? cell : null));
    return columnFromCells(name, known, type);
  }
  if (type === "vector" && size !== undefined && !cells.some(isVector)) {
    const nulls = cells.length > 0 ? new Uint8Array(cells.length).fill(1) : undefined;
    return { ...denseColumn(cells.length, new Array(size).fill(new Float64Array(cells.length))), nulls };
  }
  return columnFromCells(name, cells, type);
}

function typeOfCell(cell: Cell, { type, openTypes }: ModelInput): ColumnType {
  if (!openTypes || cell === null || typeof cell === "number") return type;
  if (Array.isArray(cell)) return openTypes.find((each) => each.startsWith("array")) ?? type;
  return isVector(cell) ? "vector" : (typeof cell as ColumnType);
}

export interface InputFrame {
  /** Where each of the frame's rows stands among the InputRows. */
  readonly rows: Int32Array;
  readonly frame: DataFrame;
}

/**
 * The rows that could be read. They make one frame, unless their cells differ in type, or their vectors in size or
 * storage: a column has only one of each, and a row's answer must not depend on which its neighbours chose.
 */
export function framesOf({ numRows, inputs, cells, errors }: InputRows): InputFrame[] {
  const varying = [...inputs.keys()].filter((at) => inputs[at].openTypes || inputs[at].type === "vector");
  const groups = new Map<string, number[]>();
  for (let row = 0; row < numRows; row++) {
    if (errors.has(row)) continue;
    let shape = "";
    for (const at of varying) {
      const cell = cells[at][row];
      shape += isVector(cell) ? `${cell.size} ${cell instanceof SparseVector},` : `${typeOfCell(cell, inputs[at])},`;
    }
    if (groups.has(shape)) groups.get(shape)?.push(row);
    else groups.set(shape, [row]);
  }
  return Array.from(groups.values(), (rows) => {
    const columns = inputs.map((input, at) => {
      const own = rows.length === numRows ? cells[at] : rows.map((row) => cells[at][row]);
      return [input.name, columnOfInput({ ...input, type: typeOfCell(own[0], input) }, own)] as const;
    });
    return { rows: Int32Array.from(rows), frame: DataFrame.fromColumns(columns, rows.length) };
  });
}

/** A frame of no rows, on which a model shows the types and sizes of all its columns. */
export const emptyFrameOf = (inputs: readonly ModelInput[]): DataFrame =>
  DataFrame.fromColumns(
    inputs.map((input) => [input.name, columnOfInput(input, [])] as const),
    0,
  );
