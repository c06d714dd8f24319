// Cells from JavaScript values, as JSON and Parquet give them.
import { InputError, placed } from "../../base/errors.ts";
import { isNull, isRecord } from "../../base/json.ts";
import { counted, quote } from "../../base/wording.ts";
import { StringColumnBuilder } from "../../frame/builders.ts";
import { type Column, type ColumnType, cellAt, type StringColumn } from "../../frame/column.ts";
import { columnFromCells } from "../../frame/from-cells.ts";
import { type Vector, Vectors } from "../../frame/vector.ts";
import type { Cells } from "../block.ts";
import { DATA_LIMITS } from "../limits.ts";

type Place = (row: number) => string;

const isNumeric = (value: unknown) => typeof value === "number" || typeof value === "bigint";
const isNumbers = (value: unknown): value is number[] => Array.isArray(value) && value.every(isNumeric);
const isStructured = (type?: ColumnType) => type === "vector" || Boolean(type?.startsWith("array"));

function textOf(value: unknown): string | null {
  if (isNull(value)) return null;
  if (typeof value !== "object") return String(value);
  return JSON.stringify(value, (_, item: unknown) => (typeof item === "bigint" ? String(item) : item));
}

function textColumn(length: number, valueAt: (row: number) => unknown): StringColumn {
  const builder = new StringColumnBuilder();
  for (let row = 0; row < length; row++) builder.push(textOf(valueAt(row)));
  return builder.finish();
}

export const typedCells = (typed: Column): Cells => ({
  typed,
  text: () => textColumn(typed.length, (row) => cellAt(typed, row)),
});

export const constantCells = (text: string | null, length: number): Cells => ({
  text: () => textColumn(length, () => text),
});

/** Spark's `{type, size, indices, values}`, in which `type` is 0 for sparse and 1 for dense, or ours without `type`. */
const isVectorRecord = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) &&
  "values" in value &&
  (value.type === 0 || value.type === 1 || ("size" in value && "indices" in value));

function vectorOf(value: unknown): Vector {
  const { size, indices, values } = isVectorRecord(value) ? value : { size: null, indices: null, values: value };
  if (isNumbers(values) && isNull(indices)) return Vectors.dense(values.map(Number));
  if (!isNumbers(values) || !isNumbers(indices) || typeof size !== "number") {
    throw new InputError(
      `${quote(textOf(value))} is not a vector. Write a list of numbers, or {size, indices, values}.`,
    );
  }
  if (size > DATA_LIMITS.numFeatures) {
    throw new InputError(`a vector has more than ${counted(DATA_LIMITS.numFeatures, "feature")}. Make it smaller.`);
  }
  return Vectors.sparse(size, indices, values.map(Number));
}

function vectorCells(values: readonly unknown[], place: Place): Cells {
  let size: number | undefined;
  const vectors = values.map((value, row) => {
    try {
      const vector = isNull(value) ? null : vectorOf(value);
      size ??= vector?.size;
      if (!vector || vector.size === size) return vector;
      throw new InputError(`a vector of size ${vector.size} follows vectors of size ${size}. Give them all one size.`);
    } catch (error) {
      throw placed(error, place(row));
    }
  });
  return typedCells(columnFromCells("", vectors, "vector"));
}

/** Makes a column of lists. Gives undefined unless the values are all lists of numbers, or all lists of texts. */
function listCells(values: readonly unknown[], declared?: ColumnType): Cells | undefined {
  const allAre = (fits: (item: unknown) => boolean) =>
    values.every((list) => isNull(list) || (Array.isArray(list) && list.every((item) => isNull(item) || fits(item))));
  const column = (type: ColumnType, convert: (item: unknown) => unknown) => {
    const lists = (values as (unknown[] | null)[]).map((list) =>
      list?.map((item) => (isNull(item) ? null : convert(item))),
    );
    return typedCells(columnFromCells("", lists, type));
  };
  if (declared !== "array<double>" && allAre((item) => typeof item === "string"))
    return column("array<string>", String);
  if (declared === "array<string>")
    return allAre((item) => typeof item !== "object") ? column(declared, String) : undefined;
  return allAre(isNumeric) ? column("array<double>", Number) : undefined;
}

function numberCells(values: ArrayLike<unknown>, integer: boolean): Cells | undefined {
  const { length } = values;
  const numbers = new Float64Array(length);
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < length; row++) {
    const value = values[row];
    if (typeof value === "number") numbers[row] = value;
    else if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) numbers[row] = Number(value);
    else if (!isNull(value)) return undefined;
    else {
      nulls ??= new Uint8Array(length);
      nulls[row] = 1;
      numbers[row] = Number.NaN;
    }
  }
  return typedCells({ kind: "number", length, values: numbers, nulls, integer });
}

function typedOrText(
  given: ArrayLike<unknown>,
  integer: boolean,
  declared: ColumnType | undefined,
  place: Place,
): Cells {
  const numbers = numberCells(given, integer);
  if (numbers) return numbers;
  const values = Array.from(given);
  const allAre = (fits: (value: unknown) => boolean) => values.every((value) => isNull(value) || fits(value));
  const text = () => textColumn(values.length, (row) => values[row]);
  if (allAre((value) => typeof value === "string")) return { quoted: true, text };
  if (allAre((value) => typeof value === "boolean")) return typedCells(columnFromCells("", values, "boolean"));
  if (declared === "string") return { text };
  if (declared === "vector" || allAre(isVectorRecord)) return vectorCells(values, place);
  return listCells(values, declared) ?? { text };
}

/** `integer` says whether numbers, if that is what they are, were written as whole ones. Other objects become JSON text. */
export const valueCells = (
  values: ArrayLike<unknown>,
  integer: boolean,
  declared: ColumnType | undefined,
  place: Place,
): Cells => ({ ...typedOrText(values, integer, declared, place), values });

/** Where `declared` is a vector or an array, reads cells of text as JSON, which is how `toCsv` writes them. */
export function parsedCells(cells: Cells, declared: ColumnType | undefined, place: Place): Cells {
  if ((cells.typed && !cells.rest) || !isStructured(declared)) return cells;
  const { codes, dictionary } = cells.text();
  const parsed = dictionary.map((text, code): unknown => {
    try {
      if (/^\s*[[{](?![\s[]{8})/.test(text)) return JSON.parse(text);
    } catch {}
    throw new InputError(
      `${place(codes.indexOf(code))}: ${quote(text)} is not of type ${declared}. Write it as a JSON list.`,
    );
  });
  const values = Array.from(codes, (code) => parsed[code]);
  return declared === "vector" ? vectorCells(values, place) : (listCells(values, declared) ?? cells);
}
