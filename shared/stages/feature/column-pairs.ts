// For stages that take either `inputCol` and `outputCol`, or `inputCols` and `outputCols`.
import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import type { Column, ColumnType } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { outputCol, outputCols } from "../../params/common.ts";
import type { Param } from "../../params/param.ts";
import { param } from "../../params/spec.ts";
import type { Component } from "../../pipeline/component.ts";
import type { Accessors } from "../../pipeline/declare.ts";

/** `columnUse` is what the stage needs of its inputs. */
export const columnPairParams = (columnUse?: "text" | "number") => ({
  inputCol: param.string("The input column. Set either this or inputCols.", { columnUse }),
  outputCol,
  inputCols: param.list("The input columns. Set either this or inputCol.", param.string(""), { columnUse }),
  outputCols,
});

interface ColumnPair {
  readonly input: string;
  readonly output: string;
}

type PairedStage = Component & Accessors<ReturnType<typeof columnPairParams>>;

function checkOnePerColumn(inputCols: readonly string[], name: string, given: readonly unknown[] = []): void {
  if (given.length === inputCols.length) return;
  throw new InputError(
    `inputCols names ${counted(inputCols.length, "column")}, but ${name} has ${counted(given.length, "entry", "entries")}. Give one for each.`,
  );
}

const misplaced = (wrong: string, input: string, right: string) =>
  new InputError(`${wrong} does not go with ${input}. Set ${right} instead.`);

/** Each input with its output. Throws if the two forms are mixed. */
export function columnPairs(stage: PairedStage): ColumnPair[] {
  const { inputCol, outputCol, inputCols, outputCols } = stage.settings;
  if (inputCol !== undefined && !inputCols) {
    if (outputCols) throw misplaced("outputCols", "inputCol", "outputCol");
    return [{ input: inputCol, output: outputCol }];
  }
  if (inputCol !== undefined || !inputCols?.length)
    throw new InputError("set either inputCol, or inputCols with one or more columns.");
  if (stage.isSet(stage.outputCol)) throw misplaced("outputCol", "inputCols", "outputCols");
  checkOnePerColumn(inputCols, "outputCols", outputCols);
  return inputCols.map((input, at) => ({ input, output: outputCols?.[at] as string }));
}

/** Each column's value of a param that has one form for all columns and another with a value for each. */
export function perColumn<T>(stage: PairedStage, forAll: Param<T>, forEach: Param<readonly T[]>): readonly T[] {
  const pairs = columnPairs(stage);
  const values = stage.get(forEach);
  if (!values) return pairs.map(() => stage.getOrDefault(forAll));
  const { inputCols } = stage.settings;
  if (!inputCols) throw misplaced(forEach.name, "inputCol", forAll.name);
  if (stage.isSet(forAll)) throw new InputError(`both ${forAll.name} and ${forEach.name} are set. Set only one.`);
  checkOnePerColumn(inputCols, forEach.name, values);
  return values;
}

/** Without `outputType`, each output has the type of its input. */
export function pairedSchema(
  schema: Schema,
  pairs: readonly ColumnPair[],
  inputTypes: ColumnType | readonly ColumnType[],
  outputType?: ColumnType,
): Schema {
  return pairs.reduce((extended, { input, output }) => {
    const inputType = schema.require(input, inputTypes);
    return extended.add(output, outputType ?? inputType);
  }, schema);
}

export const withOutputs = (
  data: DataFrame,
  pairs: readonly ColumnPair[],
  compute: (input: string, at: number) => Column,
): DataFrame => pairs.reduce((result, { input, output }, at) => result.withColumn(output, compute(input, at)), data);

/** The input and output columns of a model, which holds what it learnt of each column by position. */
export function fittedPairs(model: PairedStage, fittedColumns: number): ColumnPair[] {
  const pairs = columnPairs(model);
  if (pairs.length === fittedColumns) return pairs;
  throw new InputError(
    `the model was fitted on ${counted(fittedColumns, "column")}, but is given ${pairs.length}. Name as many as it was fitted on.`,
  );
}
