// For stages that take either `inputCol` and `outputCol`, or `inputCols` and `outputCols`.
import { InputError } from "../errors.ts";
import type { Column, ColumnType } from "../frame/column.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { Schema } from "../frame/schema.ts";
import { outputCol, outputCols } from "../params/common.ts";
import type { Settings } from "../params/declare.ts";
import { param } from "../params/spec.ts";
import { counted } from "../wording.ts";

export const columnPairParams = {
  inputCol: param.string("The input column. Set either this or inputCols."),
  outputCol,
  inputCols: param.list("The input columns. Set either this or inputCol.", param.string("")),
  outputCols,
};

export interface ColumnPair {
  readonly input: string;
  readonly output: string;
}

interface PairedStage {
  readonly settings: Settings<typeof columnPairParams>;
  paramValues(): { chosen: [string, unknown][] };
}

/** Each input with its output. `perColumn` names further params that have a form for one column and one for many. */
export function columnPairs(stage: PairedStage, perColumn: readonly (readonly [string, string])[] = []): ColumnPair[] {
  const { inputCol, outputCol, inputCols, outputCols } = stage.settings;
  if ((inputCol === undefined) === (inputCols === undefined)) {
    throw new InputError("set exactly one of inputCol and inputCols.");
  }
  const chosen = new Map(stage.paramValues().chosen);
  for (const [one, many] of [["outputCol", "outputCols"], ...perColumn]) {
    const [input, right, wrong] = inputCols ? ["inputCols", many, one] : ["inputCol", one, many];
    if (chosen.has(wrong)) throw new InputError(`${wrong} does not go with ${input}. Set ${right} instead.`);
    const given = chosen.get(many) as readonly unknown[] | undefined;
    if (inputCols && (given || many === "outputCols") && given?.length !== inputCols.length) {
      throw new InputError(
        `inputCols names ${counted(inputCols.length, "column")}, but ${many} has ${counted(given?.length ?? 0, "entry", "entries")}. Give one for each.`,
      );
    }
  }
  if (inputCol !== undefined) return [{ input: inputCol, output: outputCol }];
  if (!inputCols?.length || !outputCols) throw new InputError("inputCols is empty. Name at least one column.");
  return inputCols.map((input, at) => ({ input, output: outputCols[at] }));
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

/** For a model, which holds what it learnt of each column by position. */
export function fittedPairs(model: PairedStage, fittedColumns: number): ColumnPair[] {
  const pairs = columnPairs(model);
  if (pairs.length === fittedColumns) return pairs;
  throw new InputError(
    `the model was fitted on ${counted(fittedColumns, "column")}, but is given ${pairs.length}. Name as many as it was fitted on.`,
  );
}
