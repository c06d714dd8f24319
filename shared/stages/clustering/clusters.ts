// What the clustering stages have in common.
import { InputError } from "../../base/errors.ts";
import { counted, quote } from "../../base/wording.ts";
import { type NumberColumn, numberColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { POINT_TYPES, type Points, readPoints } from "../../numeric/spark/clustering/points.ts";
import { param } from "../../params/spec.ts";

export const distanceMeasure = param.choice("How distance is measured.", ["euclidean", "cosine"], {
  default: "euclidean",
});

export function clusteredSchema(
  input: Schema,
  { featuresCol, predictionCol }: { featuresCol: string; predictionCol: string },
): Schema {
  input.require(featuresCol, POINT_TYPES);
  return input.add(predictionCol, "integer");
}

/** The points that a fitted model is to be applied to. */
export function pointsOfSize(data: DataFrame, name: string, size: number, unitLength = false): Points {
  const points = readPoints(data, name, unitLength);
  if (points.size === size || points.length === 0) return points;
  throw new InputError(
    `column ${quote(name)} has ${counted(points.size, "feature")}, but the clusters have ${size}. Prepare it with the same stages.`,
  );
}

export const clusterColumn = (clusterOf: ArrayLike<number>, categories: number): NumberColumn => ({
  ...numberColumn(Float64Array.from(clusterOf), { categories }),
  integer: true,
});
