import { InputError } from "../errors.ts";
import { DenseMatrix } from "../frame/matrix.ts";
import { DenseVector, type SparseVector, type Vector, Vectors } from "../frame/vector.ts";
import { isRecord } from "../json.ts";
import { quote } from "../wording.ts";

/** The types of Spark SQL that saved models use. */
export type SparkType =
  | "double"
  | "float"
  | "byte"
  | "integer"
  | "long"
  | "boolean"
  | "string"
  | "vector"
  | "matrix"
  | { readonly array: SparkType }
  | { readonly map: readonly [SparkType, SparkType] }
  | { readonly struct: SparkColumns }
  | { readonly nullable: SparkType };

export type SparkColumns = { readonly [name: string]: SparkType };

type Scalars = Record<"double" | "float" | "byte" | "integer" | "long", number> & {
  boolean: boolean;
  string: string;
  vector: Vector;
  matrix: DenseMatrix;
};

/** How a value of a Spark type looks in JavaScript. A map is a list of [key, value] pairs. */
export type SparkValue<T> = SparkType extends T
  ? unknown
  : T extends keyof Scalars
    ? Scalars[T]
    : T extends { array: infer Item }
      ? readonly SparkValue<Item>[]
      : T extends { map: readonly [infer Key, infer Value] }
        ? readonly (readonly [SparkValue<Key>, SparkValue<Value>])[]
        : T extends { struct: infer Columns }
          ? SparkRow<Columns>
          : T extends { nullable: infer Inner }
            ? SparkValue<Inner> | null
            : never;

export type SparkRow<Columns> = { readonly [Name in keyof Columns]: SparkValue<Columns[Name]> };

const list = (item: "integer" | "double") => ({ nullable: { array: item } }) as const;

/** How Spark lays out its vectors and matrices. `type` is 0 for sparse and 1 for dense. */
export const LINALG_STRUCTS = {
  vector: { type: "byte", size: { nullable: "integer" }, indices: list("integer"), values: { array: "double" } },
  matrix: {
    type: "byte",
    numRows: "integer",
    numCols: "integer",
    colPtrs: list("integer"),
    rowIndices: list("integer"),
    values: { array: "double" },
    isTransposed: "boolean",
  },
} as const;

const LARGEST_MATRIX = 2 ** 28;

function matrixOf(struct: SparkRow<typeof LINALG_STRUCTS.matrix>, place: string): DenseMatrix {
  const { numRows, numCols, colPtrs, rowIndices, values, isTransposed } = struct;
  const [majors, minors] = isTransposed ? [numRows, numCols] : [numCols, numRows];
  const sound =
    colPtrs && rowIndices
      ? colPtrs.length === majors + 1 &&
        rowIndices.length === values.length &&
        colPtrs.every((start, at) => start >= (colPtrs[at - 1] ?? 0) && start <= values.length) &&
        rowIndices.every((minor) => minor >= 0 && minor < minors)
      : values.length === numRows * numCols;
  if (!sound || numRows < 0 || numCols < 0 || numRows * numCols > LARGEST_MATRIX) {
    throw new InputError(`${place} is not a sound ${numRows} × ${numCols} matrix.`);
  }
  const cells = new Float64Array(numRows * numCols);
  for (let major = 0; major < majors && minors > 0; major++) {
    const [start, end] = colPtrs ? [colPtrs[major], colPtrs[major + 1]] : [major * minors, (major + 1) * minors];
    for (let at = start; at < end; at++) {
      const minor = rowIndices ? rowIndices[at] : at - start;
      cells[isTransposed ? major * numCols + minor : minor * numCols + major] = values[at];
    }
  }
  return new DenseMatrix(numRows, numCols, cells);
}

/** Checks a value from Parquet or JSON against its type, and converts it. */
export function decodeValue<const T extends SparkType>(value: unknown, type: T, place: string): SparkValue<T>;
export function decodeValue(value: unknown, type: SparkType, place: string): unknown {
  const wrong = (expected: string) => new InputError(`${place} should be ${expected}, not ${quote(value)}.`);
  if (type === "vector") {
    const struct = decodeValue(value, { struct: LINALG_STRUCTS.vector }, place);
    if (struct.type === 1) return new DenseVector(Float64Array.from(struct.values));
    return Vectors.sparse(struct.size ?? -1, struct.indices ?? [], struct.values);
  }
  if (type === "matrix") return matrixOf(decodeValue(value, { struct: LINALG_STRUCTS.matrix }, place), place);
  if (type === "string" || type === "boolean") {
    if (typeof value === type) return value;
    throw wrong(`a ${type}`);
  }
  if (typeof type === "string") {
    const number = typeof value === "bigint" ? Number(value) : value;
    const fractional = type === "double" || type === "float";
    if (fractional ? typeof number === "number" : Number.isInteger(number)) return number;
    throw wrong(fractional ? "a number" : "a whole number");
  }
  if ("nullable" in type)
    return value === null || value === undefined ? null : decodeValue(value, type.nullable, place);
  if ("array" in type) {
    if (!Array.isArray(value) && !ArrayBuffer.isView(value)) throw wrong("a list");
    return Array.from(value as ArrayLike<unknown>, (item) => decodeValue(item, type.array, place));
  }
  if (!isRecord(value)) throw wrong("a record");
  if ("struct" in type) {
    const fields = Object.entries(type.struct);
    return Object.fromEntries(
      fields.map(([name, inner]) => [name, decodeValue(value[name], inner, `${place}.${name}`)]),
    );
  }
  // The Parquet reader gives a map as an object, whose keys are text.
  const [keyType, valueType] = type.map;
  return Object.entries(value).map(([key, item]) => [
    keyType === "string" ? key : decodeValue(Number(key), keyType, place),
    decodeValue(item, valueType, place),
  ]);
}

/** Saved without its zeros. Only some of Spark's models can load that, so a stage has to ask for it. */
export class SparselySavedMatrix extends DenseMatrix {}

function sparseStruct({ numRows, numCols, values: cells }: DenseMatrix): SparkRow<typeof LINALG_STRUCTS.matrix> {
  const [colPtrs, rowIndices, values]: number[][] = [[0], [], []];
  for (let row = 0; row < numRows; row++) {
    for (let column = 0; column < numCols; column++) {
      if (cells[row * numCols + column] === 0) continue;
      rowIndices.push(column);
      values.push(cells[row * numCols + column]);
    }
    colPtrs.push(values.length);
  }
  return { type: 0, numRows, numCols, colPtrs, rowIndices, values, isTransposed: true };
}

/** The value as the Parquet writer takes it. */
export function encodeValue(value: unknown, type: SparkType): unknown {
  if (value === null) return null;
  if (type === "long") return BigInt(value as number);
  if (type === "vector") {
    const values = Array.from((value as Vector).values);
    if (value instanceof DenseVector) return { type: 1, size: null, indices: null, values };
    return {
      type: 0,
      size: (value as SparseVector).size,
      indices: Array.from((value as SparseVector).indices),
      values,
    };
  }
  if (value instanceof SparselySavedMatrix) return sparseStruct(value);
  if (type === "matrix") {
    const { numRows, numCols, values } = value as DenseMatrix;
    return {
      type: 1,
      numRows,
      numCols,
      colPtrs: null,
      rowIndices: null,
      values: Array.from(values),
      isTransposed: true,
    };
  }
  if (typeof type === "string") return value;
  if ("nullable" in type) return encodeValue(value, type.nullable);
  if ("array" in type) return (value as unknown[]).map((item) => encodeValue(item, type.array));
  if ("map" in type) {
    return new Map(
      (value as [unknown, unknown][]).map(([key, item]) => [
        encodeValue(key, type.map[0]),
        encodeValue(item, type.map[1]),
      ]),
    );
  }
  const record = value as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(type.struct).map(([name, inner]) => [name, encodeValue(record[name], inner)]),
  );
}
