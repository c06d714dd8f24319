// Columns as learners need them. Each is checked once, however many candidates read it.
import { InputError } from "../base/errors.ts";
import { quote } from "../base/wording.ts";
import { derive, type NumberColumn, type VectorColumn } from "./column.ts";
import { DataFrame } from "./data-frame.ts";
import { rowsError } from "./rows-error.ts";
import { NUMERIC, type Schema } from "./schema.ts";
import type { Vector } from "./vector.ts";

function allFinite(values: Float64Array): boolean {
  // Anything but a finite number makes the product NaN.
  let zero = 0;
  for (let at = 0; at < values.length; at++) zero += values[at] * 0;
  return zero === 0;
}

export function isFiniteAt(column: NumberColumn | VectorColumn, row: number): boolean {
  if (column.kind === "number") return Number.isFinite(column.values[row]);
  if (column.kind === "dense") return column.slots.every((slot) => Number.isFinite(slot[row]));
  return allFinite(column.values.subarray(column.offsets[row], column.offsets[row + 1]));
}

function notFinite(data: DataFrame, name: string, column: NumberColumn | VectorColumn): InputError {
  const fault = `column ${quote(name)} holds NaN or an infinity`;
  const message = `${fault}. Replace them, with an Imputer for instance, or drop those rows.`;
  return rowsError(
    data,
    (row) => !isFiniteAt(column, row),
    message,
    () => fault,
  );
}

export function finiteNumbers(data: DataFrame, name: string): NumberColumn {
  const column = data.numbers(name);
  if (derive(column, "finite", () => allFinite(column.values))) return column;
  throw notFinite(data, name, column);
}

export function finiteVectors(data: DataFrame, name: string): VectorColumn {
  const column = data.vectors(name);
  if (derive(column, "finite", () => (column.kind === "dense" ? column.slots : [column.values]).every(allFinite)))
    return column;
  throw notFinite(data, name, column);
}

export function requireWeights(schema: Schema, name: string | undefined): void {
  if (name) schema.require(name, NUMERIC);
}

/** Undefined where there is no weight column, which means that every row weighs 1. */
export function rowWeights(data: DataFrame, name: string | undefined): Float64Array | undefined {
  if (!name) return undefined;
  const column = finiteNumbers(data, name);
  const { values } = column;
  if (derive(column, "weights", () => values.every((weight) => weight >= 0) && values.some((weight) => weight > 0)))
    return values;
  throw new InputError(`the weights in column ${quote(name)} must be 0 or more, and not all 0.`);
}

/** Whether any row counts. A fold's validation rows may all have a weight of 0, and then there is nothing to stop on. */
export const hasWeight = (data: DataFrame, name: string | undefined): boolean =>
  name ? finiteNumbers(data, name).values.some((weight) => weight !== 0) : data.numRows > 0;

/** The vectors that a fitted model is to be applied to. */
export function vectorsOfSize(data: DataFrame, name: string, size: number): VectorColumn {
  const column = data.vectors(name);
  if (column.size === size) return column;
  if (column.length === 0) return { kind: "dense", length: 0, size, slots: new Array(size).fill(new Float64Array()) };
  throw new InputError(
    `column ${quote(name)} holds vectors of size ${column.size}, but the model was fitted on size ${size}. Prepare them with the same stages.`,
  );
}

/** One row for a fitted model, as a column. */
export const singleRow = (features: Vector, size: number): VectorColumn =>
  vectorsOfSize(DataFrame.fromRows([{ features }]), "features", size);
