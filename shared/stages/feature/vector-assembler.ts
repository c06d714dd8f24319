import { InputError } from "../../base/errors.ts";
import { counted, grouped, quote } from "../../base/wording.ts";
import { SparseColumnBuilder } from "../../frame/builders.ts";
import {
  type Attribute,
  type BooleanColumn,
  type Column,
  countNulls,
  denseColumn,
  type NumberColumn,
  type SparseColumn,
  type VectorColumn,
} from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { rowsError } from "../../frame/rows-error.ts";
import type { Schema } from "../../frame/schema.ts";
import { countBlock, countSlot } from "../../frame/vector-layout.ts";
import { inputCols, outputCol } from "../../params/common.ts";
import { declareStage } from "../../pipeline/declare.ts";
import type { RowColumns, RowStep } from "../../pipeline/row-step.ts";
import type { SlotOrigins } from "../../pipeline/stage.ts";
import { Transformer } from "../../pipeline/stage.ts";
import { handleInvalid, SKIP_OR_KEEP, skipRows } from "./handle-invalid.ts";
import { manyColumnSchema } from "./output-schema.ts";
import { checkExpansion, MAX_FEATURES, MAX_NAMED_SLOTS } from "./size-limits.ts";

type Input = NumberColumn | BooleanColumn | VectorColumn;

/** Room for the widest vector that another stage makes, and as much again. */
const MAX_SLOTS = 2 * MAX_FEATURES;

/** As in Spark, NaN is invalid in a number column, but passes inside a vector. */
const isInvalid = (column: Column, row: number) =>
  column.kind === "number" ? Number.isNaN(column.values[row]) : column.nulls?.[row];

const hasInvalid = (column: Column) =>
  column.kind === "number" ? column.values.includes(Number.NaN) : column.nulls?.includes(1);

function attributesOf(name: string, column: Input): Attribute[] {
  if (column.kind === "boolean") return [{ name }];
  if (column.kind === "number") return [{ ...column.metadata, name }];
  const slots = column.metadata?.slots;
  if (!slots && column.size > MAX_NAMED_SLOTS) return new Array(column.size).fill({});
  return Array.from({ length: column.size }, (_, at) => ({
    ...slots?.[at],
    name: `${name}_${slots?.[at].name ?? at}`,
  }));
}

function withNaNRows(column: SparseColumn, nulls: Uint8Array): SparseColumn {
  const missing = countNulls(column);
  checkExpansion(missing * column.size, "filling the missing vectors with NaN", 'Set handleInvalid to "skip".');
  const builder = new SparseColumnBuilder();
  for (let row = 0; row < column.length; row++) {
    if (nulls[row]) for (let slot = 0; slot < column.size; slot++) builder.push(slot, Number.NaN);
    else {
      for (let at = column.offsets[row]; at < column.offsets[row + 1]; at++) {
        builder.push(column.indices[at], column.values[at]);
      }
    }
    builder.endRow();
  }
  return builder.finish(column.size);
}

/** The input as arrays of one slot each, or as a sparse block, with NaN for null. */
function partsOf(column: Input): (Float64Array | SparseColumn)[] {
  const { nulls } = column;
  if (column.kind === "number") return [column.values];
  if (column.kind === "sparse") return [nulls ? withNaNRows(column, nulls) : column];
  const slots = column.kind === "dense" ? column.slots : [Float64Array.from(column.values)];
  return slots.map((slot) => (nulls ? slot.map((value, row) => (nulls[row] ? Number.NaN : value)) : slot));
}

// Joining goes part by part, so that each loop sees one kind of array. `ends` is where each row's next entry goes.
function appendSlot(slot: Float64Array, index: number, { indices, values }: SparseColumn, ends: Int32Array): void {
  for (let row = 0; row < slot.length; row++) {
    if (slot[row] === 0) continue;
    indices[ends[row]] = index;
    values[ends[row]++] = slot[row];
  }
}

function appendBlock(block: SparseColumn, first: number, { indices, values }: SparseColumn, ends: Int32Array): void {
  const { length, offsets, indices: ownIndices, values: ownValues } = block;
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      indices[ends[row]] = first + ownIndices[at];
      values[ends[row]++] = ownValues[at];
    }
  }
}

function joinSparse(parts: readonly (Float64Array | SparseColumn)[], length: number, size: number): SparseColumn {
  const offsets = new Int32Array(length + 1);
  for (const part of parts) {
    if (part instanceof Float64Array) countSlot(part, offsets.subarray(1));
    else countBlock(part, offsets.subarray(1));
  }
  for (let row = 0; row < length; row++) offsets[row + 1] += offsets[row];
  const [indices, values] = [new Int32Array(offsets[length]), new Float64Array(offsets[length])];
  const joined: SparseColumn = { kind: "sparse", length, size, offsets, indices, values };
  const ends = offsets.slice(0, length);
  let first = 0;
  for (const part of parts) {
    if (part instanceof Float64Array) appendSlot(part, first, joined, ends);
    else appendBlock(part, first, joined, ends);
    first += part instanceof Float64Array ? 1 : part.size;
  }
  return joined;
}

export class VectorAssembler extends declareStage(Transformer, {
  type: "VectorAssembler",
  spark: "org.apache.spark.ml.feature.VectorAssembler",
  summary: "Joins numbers, booleans and vectors into one vector, which is sparse if any input is.",
  rowWise: true,
  onlyAddsColumn: true,
  params: {
    inputCols: { ...inputCols, columnUse: "number" },
    outputCol,
    handleInvalid: handleInvalid("a null or NaN", "with NaN in that place"),
  },
}) {
  protected outputSchema(input: Schema): Schema {
    return manyColumnSchema(input, this.settings, ["double", "integer", "boolean", "vector"]);
  }

  protected compute(given: DataFrame): DataFrame {
    const { inputCols, outputCol } = this.settings;
    const data = this.validRows(given);
    const columns = inputCols.map((name) => data.column(name) as Input);
    const size = columns.reduce((sum, column) => sum + ("size" in column ? column.size : 1), 0);
    if (size > MAX_SLOTS) {
      throw new InputError(
        `the inputs have ${counted(size, "slot")}, and the limit is ${grouped(MAX_SLOTS)}. Make them narrower.`,
      );
    }
    // On wide inputs, concat is many times as fast as flatMap.
    const slots = ([] as Attribute[]).concat(...columns.map((column, at) => attributesOf(inputCols[at], column)));
    const parts = columns.flatMap(partsOf);
    const joined = parts.every((part) => part instanceof Float64Array)
      ? denseColumn(data.numRows, parts)
      : joinSparse(parts, data.numRows, size);
    return data.withColumn(outputCol, joined, { slots });
  }

  override rowStep(columns: RowColumns): RowStep {
    const { inputCols, outputCol, handleInvalid } = this.settings;
    const vector = new Float64Array((columns.sample(outputCol) as VectorColumn).size);
    const [places, output] = [inputCols.map(columns.indexOf), columns.indexOf(outputCol)];
    const isVector = inputCols.map((name) => "size" in columns.sample(name));
    return (cells) => {
      for (let at = 0, slot = 0; at < places.length; at++) {
        const cell = cells[places[at]];
        if (isVector[at]) {
          if (cell === null) return false;
          const part = cell as Float64Array;
          for (let each = 0; each < part.length; each++) vector[slot++] = part[each];
          continue;
        }
        const value = cell === null ? Number.NaN : Number(cell);
        if (Number.isNaN(value) && handleInvalid !== "keep") return false;
        vector[slot++] = value;
      }
      cells[output] = vector;
      return true;
    };
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }

  private validRows(data: DataFrame): DataFrame {
    const { inputCols, handleInvalid } = this.settings;
    const faulty = handleInvalid === "keep" ? [] : inputCols.filter((name) => hasInvalid(data.column(name)));
    if (faulty.length === 0) return data;
    if (handleInvalid === "error") {
      const [column, fault] = [data.column(faulty[0]), `column ${quote(faulty[0])} holds a missing value or NaN`];
      const message = `${fault}. ${SKIP_OR_KEEP} Or fill it first, with an Imputer for instance.`;
      throw rowsError(
        data,
        (row) => isInvalid(column, row),
        message,
        () => fault,
      );
    }
    const columns = faulty.map((name) => data.column(name));
    return skipRows(data, (row) => columns.some((column) => isInvalid(column, row)));
  }
}
