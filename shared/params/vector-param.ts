import { DenseVector, isVector, type Vector } from "../frame/vector.ts";
import { isRecord } from "../json.ts";
import { param } from "./spec.ts";

const LONGEST = 2 ** 24;

/** The numbers of a vector in Spark's metadata, where `type` is 1 for dense and 0 for sparse. */
function savedNumbers({ type, size, indices, values }: Record<string, unknown>): unknown {
  if (type === 1) return values;
  if (type !== 0 || !Array.isArray(indices) || !Array.isArray(values)) return undefined;
  if (typeof size !== "number" || !Number.isInteger(size) || size < 0 || size > LONGEST) return undefined;
  const valueAt = new Map(indices.map((index, at) => [index, values[at]]));
  return Array.from({ length: size }, (_, index) => valueAt.get(index) ?? 0);
}

function parse(given: unknown): Vector | undefined {
  const numbers = isVector(given) ? given.toArray() : isRecord(given) ? savedNumbers(given) : given;
  return Array.isArray(numbers) && numbers.every(Number.isFinite)
    ? new DenseVector(Float64Array.from(numbers))
    : undefined;
}

/** An optional param that holds a vector. An experiment writes it as a list of numbers. */
export const vectorParam = (doc: string) =>
  param.custom(
    doc,
    { kind: "vector", expects: "a list of numbers", jsonSchema: { type: "array", items: { type: "number" } }, parse },
    {},
  );
