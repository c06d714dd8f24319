import { allocateSlots, type DenseColumn, denseColumn, type SparseColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { readRow } from "../../../frame/vector-layout.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Transformer } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";

/** Divides a range by its p-norm, in place, unless that is 0. */
function normalize(values: Float64Array, start: number, end: number, p: number): void {
  let total = 0;
  for (let at = start; at < end; at++) {
    const magnitude = Math.abs(values[at]);
    if (p === Infinity) total = Math.max(total, magnitude);
    else total += p === 2 ? magnitude * magnitude : p === 1 ? magnitude : magnitude ** p;
  }
  const norm = p === Infinity ? total : p === 2 ? Math.sqrt(total) : total ** (1 / p);
  if (norm !== 0) for (let at = start; at < end; at++) values[at] /= norm;
}

function normalizeSparse(column: SparseColumn, p: number): SparseColumn {
  const values = column.values.slice();
  for (let row = 0; row < column.length; row++) normalize(values, column.offsets[row], column.offsets[row + 1], p);
  return { ...column, values, metadata: undefined };
}

function normalizeDense(column: DenseColumn, p: number): DenseColumn {
  const { length, size } = column;
  const slots = allocateSlots(length, size);
  const vector = new Float64Array(size);
  for (let row = 0; row < length; row++) {
    normalize(readRow(column, row, vector), 0, size, p);
    for (let slot = 0; slot < size; slot++) slots[slot][row] = vector[slot];
  }
  return denseColumn(length, slots);
}

export class Normalizer extends declareStage(Transformer, {
  type: "Normalizer",
  spark: "org.apache.spark.ml.feature.Normalizer",
  summary: "Scales each row's vector to a norm of 1.",
  rowWise: true,
  params: {
    inputCol,
    outputCol,
    p: param.number("The order of the norm. Infinity takes the largest magnitude.", {
      default: 2,
      min: 1,
      nonFinite: true,
    }),
  },
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, p } = this.settings;
    const vectors = data.vectors(inputCol);
    return data.withColumn(
      outputCol,
      vectors.kind === "dense" ? normalizeDense(vectors, p) : normalizeSparse(vectors, p),
    );
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }
}
