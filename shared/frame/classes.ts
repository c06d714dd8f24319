// Class labels, whichever way the user wrote them: indices, strings or booleans.
import { InputError } from "../base/errors.ts";
import { listOf, quote } from "../base/wording.ts";
import {
  type Column,
  type ColumnMetadata,
  type ColumnType,
  cellAt,
  derive,
  type NumberColumn,
  numberColumn,
} from "./column.ts";
import type { DataFrame } from "./data-frame.ts";
import { compareStrings } from "./row-order.ts";

export type ClassLabels = readonly (string | boolean)[];

export const LABEL_TYPES: readonly ColumnType[] = ["double", "integer", "string", "boolean"];

const MAX_CLASSES = 100_000;

export interface Classes {
  /** Each row's class, from 0 to `numClasses` - 1. The same column object for the same data, so `derive` works on it. */
  readonly indices: NumberColumn;
  readonly numClasses: number;
  /** For a string or boolean column: each class's label, in ascending order. */
  readonly labels?: ClassLabels;
}

function labelsIn(column: Column): ClassLabels | undefined {
  if (column.kind === "boolean") return [false, true];
  if (column.kind !== "string") return undefined;
  const used = new Set(column.codes);
  return column.metadata?.labels ?? column.dictionary.filter((_, code) => used.has(code)).sort(compareStrings);
}

function complete(data: DataFrame, name: string): Column {
  const column = data.column(name, LABEL_TYPES);
  if (column.nulls?.includes(1))
    throw new InputError(`the label column ${quote(name)} has missing values. Drop those rows.`);
  return column;
}

/** A label or prediction column as numbers. Strings and booleans become their place in `labels`; others follow on after those. */
export function labelIndices(data: DataFrame, name: string, labels?: ClassLabels): Float64Array {
  const column = complete(data, name);
  if (column.kind === "number") return column.values;
  const indexOf = new Map<unknown, number>((labels ?? labelsIn(column) ?? []).map((label, index) => [label, index]));
  const indices = new Float64Array(column.length);
  for (let row = 0; row < column.length; row++) {
    const label = cellAt(column, row);
    if (!indexOf.has(label)) indexOf.set(label, indexOf.size);
    indices[row] = indexOf.get(label) as number;
  }
  return indices;
}

/** The labels by which an evaluator compares two columns: those of the model that made `outputCol`, if it had any. */
export function labelsBehind(data: DataFrame, outputCol: string, labelCol: string): ClassLabels | undefined {
  const label = data.column(labelCol);
  if (label.kind === "number") return undefined;
  return data.column(outputCol).metadata?.labels ?? labelsIn(label);
}

/** Reads a label column for a classifier. Metadata, where there is any, says how many classes there are. */
export function readClasses(data: DataFrame, name: string): Classes {
  const column = complete(data, name);
  return derive(column, "classes", () => {
    const labels = labelsIn(column);
    const indices = column.kind === "number" ? column : numberColumn(labelIndices(data, name, labels));
    const known = labels?.length ?? column.metadata?.categories;
    let largest = 0;
    for (let row = 0; row < indices.length; row++) {
      const index = indices.values[row];
      if (!Number.isInteger(index) || index < 0 || index >= (known ?? MAX_CLASSES)) {
        const allowed = labels
          ? listOf(labels.map(String))
          : `the whole numbers from 0 to ${(known ?? MAX_CLASSES) - 1}`;
        throw new InputError(
          `the label column ${quote(name)} holds ${labels ? "another label" : index}, but classes are ${allowed}. Index it with a StringIndexer, or use a regressor.`,
        );
      }
      if (index > largest) largest = index;
    }
    return { indices, labels, numClasses: known ?? largest + 1 };
  });
}

/** The metadata that gives every subset of these rows the same classes. */
export function classMetadata(data: DataFrame, name: string): ColumnMetadata {
  const { numClasses, labels } = readClasses(data, name);
  return { categories: numClasses, labels: labels ?? data.column(name).metadata?.labels };
}

export const predictionType = (labels?: ClassLabels): ColumnType =>
  labels ? (typeof labels[0] === "boolean" ? "boolean" : "string") : "double";

/** Predicted class indices, back in the user's own labels. */
export function predictionColumn(indices: Float64Array, numClasses: number, labels?: ClassLabels): Column {
  const common = { length: indices.length, metadata: { categories: numClasses, labels } };
  if (!labels) return numberColumn(indices, common.metadata);
  if (predictionType(labels) === "boolean") return { ...common, kind: "boolean", values: Uint8Array.from(indices) };
  return { ...common, kind: "string", codes: Int32Array.from(indices), dictionary: labels as readonly string[] };
}

/** One array for each class, with one number for each row. */
export type ClassScores = readonly Float64Array[];
