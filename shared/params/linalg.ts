// Optional params that are vectors or matrices in Spark, and lists of numbers here.
import { DenseMatrix } from "../frame/matrix.ts";
import { isVector } from "../frame/vector.ts";
import { isRecord } from "../json.ts";
import { decodeValue } from "../persistence/spark-types.ts";
import { type ParamSpec, param } from "./spec.ts";

const anyNumber = param.number("", { nonFinite: true });

// A number too large for a double is the one way to write an infinity that Spark reads back in a vector.
const numbersJson = (values: readonly number[]) =>
  `[${values.map((value) => (Number.isFinite(value) ? value.toExponential() : `${Math.sign(value)}e999`)).join(",")}]`;

/** A vector or matrix, or the JSON that Spark saves for one, as plain lists. */
function asLists(value: unknown): unknown {
  if (isVector(value) || value instanceof DenseMatrix) return value.toArray();
  if (!isRecord(value) || !Array.isArray(value.values)) return value;
  const struct = { ...value, values: value.values.map((entry) => anyNumber.parse(entry)) };
  return decodeValue(struct, value.class === "matrix" ? "matrix" : "vector", "a param").toArray();
}

function linalgParam<T>(list: ParamSpec<T, "optional">, sparkJson: (value: T) => string): ParamSpec<T, "optional"> {
  return { ...list, parse: (value) => list.parse(asLists(value)), sparkJson };
}

export const vectorParam = (doc: string, item: ParamSpec<number>) =>
  linalgParam(param.list(doc, item, {}), (values) => `{"type":1,"values":${numbersJson(values)}}`);

export const matrixParam = (doc: string, item: ParamSpec<number>) =>
  linalgParam(param.list(doc, param.list("", item), {}), (rows) => {
    const shape = `"numRows":${rows.length},"numCols":${rows[0]?.length ?? 0}`;
    return `{"class":"matrix","type":1,${shape},"values":${numbersJson(rows.flat())},"isTransposed":true}`;
  });
