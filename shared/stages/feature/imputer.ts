import { presentValues, sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { alternatives, quote } from "../../base/wording.ts";
import type { NumberColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../frame/schema.ts";
import { approximateQuantiles } from "../../numeric/spark/approximate-quantiles.ts";
import { relativeError } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { pairedStep, type RowColumns, type RowStep } from "../../pipeline/row-step.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { columnPairParams, columnPairs, pairedSchema, withOutputs } from "./column-pairs.ts";

const params = {
  ...columnPairParams("number"),
  strategy: param.choice(
    "What fills a missing value. Of several modes, the smallest is taken. In an integer column, the fraction is cut off.",
    ["mean", "median", "mode"],
    { default: "mean" },
  ),
  missingValue: param.number("The value that marks a missing value, as a null always does.", {
    default: Number.NaN,
    nonFinite: true,
  }),
  relativeError,
};

/** The saved table has a column for each input column. */
const savedColumns = (names: Iterable<string>) =>
  Object.fromEntries(Array.from(names, (name) => [name, "double" as const]));

function smallestMode(sorted: Float64Array): number {
  let [mode, longest] = [sorted[0], 0];
  for (let at = 0, start = 0; at < sorted.length; at++) {
    if (sorted[at] !== sorted[start]) start = at;
    if (at - start > longest) [mode, longest] = [sorted[at], at - start];
  }
  return mode;
}

// Adding 0 turns -0 into 0, which is all that an integer has.
const fillerOf = (surrogate: number, integer: boolean | undefined) => (integer ? Math.trunc(surrogate) + 0 : surrogate);

function filled(
  { length, values, nulls, integer }: NumberColumn,
  missingValue: number,
  surrogate: number,
): NumberColumn {
  const filler = fillerOf(surrogate, integer);
  const nanIsMissing = Number.isNaN(missingValue);
  const result = values.slice();
  for (let row = 0; row < length; row++) {
    if (Number.isNaN(values[row]) ? nanIsMissing || nulls?.[row] : values[row] === missingValue) result[row] = filler;
  }
  return { kind: "number", length, values: result, integer };
}

export class Imputer extends declareStage(Estimator, {
  type: "Imputer",
  spark: "org.apache.spark.ml.feature.Imputer",
  summary: "Fills the missing values in number columns with each column's mean, median or mode.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return pairedSchema(input, columnPairs(this), NUMERIC);
  }

  train(data: DataFrame): ImputerModel {
    return new ImputerModel(new Map(columnPairs(this).map(({ input }) => [input, this.surrogateFor(data, input)])));
  }

  private surrogateFor(data: DataFrame, name: string): number {
    const { strategy, missingValue, relativeError } = this.settings;
    const present = presentValues((data.column(name) as NumberColumn).values, missingValue);
    if (present.length === 0) {
      throw new InputError(`every value in column ${quote(name)} is missing, so it has no ${strategy}. Leave it out.`);
    }
    if (strategy === "median") return approximateQuantiles(present, [0.5], relativeError)[0];
    if (strategy === "mode") return smallestMode(present.sort());
    return sumOf(present) / present.length;
  }
}

export class ImputerModel extends declareStage(Model, {
  type: "ImputerModel",
  spark: "org.apache.spark.ml.feature.ImputerModel",
  summary: "A fitted Imputer.",
  params,
}) {
  /** `surrogates` has what fills each input column's missing values. */
  constructor(readonly surrogates: ReadonlyMap<string, number>) {
    super();
  }

  /** The surrogates as one row. */
  get surrogateDF(): DataFrame {
    return DataFrame.fromRows([Object.fromEntries(this.surrogates)]);
  }

  protected outputSchema(input: Schema): Schema {
    const pairs = columnPairs(this);
    const unknown = pairs.find((pair) => !this.surrogates.has(pair.input))?.input;
    if (unknown === undefined) return pairedSchema(input, pairs, NUMERIC);
    const remedy = alternatives(unknown, [...this.surrogates.keys()], "fitted columns");
    throw new InputError(`the model was not fitted on column ${quote(unknown)}. ${remedy}`);
  }

  protected compute(data: DataFrame): DataFrame {
    return withOutputs(data, columnPairs(this), (input) =>
      filled(data.column(input) as NumberColumn, this.getMissingValue(), this.surrogates.get(input) as number),
    );
  }

  override rowStep(columns: RowColumns): RowStep {
    const { missingValue } = this.settings;
    return pairedStep(columns, columnPairs(this), ({ input }) => {
      const filler = fillerOf(this.surrogates.get(input) as number, (columns.sample(input) as NumberColumn).integer);
      return (cell) => (Number.isNaN(cell) ? undefined : cell === null || cell === missingValue ? filler : cell);
    });
  }

  override write(): SavedForm {
    return { tables: { data: table(savedColumns(this.surrogates.keys()), [Object.fromEntries(this.surrogates)]) } };
  }

  static async read(saved: SavedStage): Promise<ImputerModel> {
    const { inputCol, inputCols = [inputCol] } = saved.paramMap;
    const names = saved.value(inputCols, { array: "string" }, "inputCols");
    return new ImputerModel(new Map(Object.entries(await saved.row("data", savedColumns(names)))));
  }
}
