// The columns that a model reads: recorded when it is fitted, and otherwise worked out from its stages.
import type { ColumnType } from "../frame/column.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { ModelInput } from "../frame/model-input.ts";
import { Schema } from "../frame/schema.ts";
import { CellConverter } from "../io/inputs/cell-converter.ts";
import type { ColumnReadings } from "../io/inputs/column-readings.ts";
import { conformFrame } from "../io/inputs/conform.ts";
import { flatten } from "./component.ts";
import { withAssumedReading } from "./format-1-models.ts";
import type { InputReader } from "./input-reader.ts";
import { likeliestOf, probeInputs } from "./probe-inputs.ts";
import { columnsUsedAs, textSetting } from "./wiring.ts";

/** Every column of the data, with how it was read. Those of a frame that came from no file are taken as they are. */
export const describeInputs = (data: DataFrame, readings?: ColumnReadings): ModelInput[] =>
  data.schema.fields.map(({ name, type }) => ({
    name,
    type,
    ...(type === "vector" && { size: (data.column(name) as { size: number }).size }),
    reading: readings && Object.hasOwn(readings, name) ? readings[name] : data.readingOf(name),
  }));

/** The columns of `data` that the model cannot do without. That leaves out labels, weights and folds. */
export function featureInputs(model: InputReader, data: DataFrame, readings?: ColumnReadings): ModelInput[] {
  const runsOn = (isGiven: (name: string) => boolean) => {
    try {
      model.transformSchema(new Schema(data.schema.fields.filter(({ name }) => isGiven(name))));
      return true;
    } catch {
      return false;
    }
  };
  // Wide data has thousands of columns, which are tried one by one only for a stage that does not say what it needs.
  const asked = probeInputs(model);
  const areAll = runsOn((name) => asked.has(name));
  const isNeeded = (name: string) => asked.has(name) || !(areAll || runsOn((other) => other !== name));
  return describeInputs(data.select(data.columns.filter(isNeeded)), readings);
}

/** A pipeline remembers its inputs, and so does a validator's best one. A single stage takes columns as they come, as in Spark. */
export function recordInputs(model: InputReader, data: DataFrame): void {
  if (!model.declaration.container) return;
  model.savedInputs = featureInputs(model, data);
  const { bestModel } = model as { bestModel?: InputReader };
  if (bestModel?.declaration.container) bestModel.savedInputs = model.savedInputs;
}

/** The categories that any of the model's stages saw, by the column that it reads them from. */
export function categoriesByColumn(model: InputReader): Map<string, readonly string[]> {
  const byColumn = new Map<string, readonly string[]>();
  for (const stage of flatten(model) as Pick<InputReader, "knownCategories" | "uid">[]) {
    for (const [name, labels] of stage.knownCategories?.() ?? []) {
      const earlier = byColumn.get(name);
      byColumn.set(name, earlier ? [...new Set([...earlier, ...labels])] : labels);
    }
  }
  return byColumn;
}

/** Labels that are all printed numbers or booleans came from such a column, as when Spark reads 07030 as 7030. Any others are matched as they are written. */
function typeOfLabels(labels: readonly string[]): ColumnType {
  if (labels.length === 0) return "string";
  if (labels.every((label) => label === "true" || label === "false")) return "boolean";
  if (labels.every((label) => /^-?(0|[1-9]\d{0,14})$/.test(label))) return "integer";
  return labels.every((label) => /^-?(0|[1-9]\d*)\.(0|\d*[1-9])(E-?\d+)?$/.test(label)) ? "double" : "string";
}

/** For a model that was saved without its inputs, as Spark's are. */
function inferInputs(model: InputReader, categories: ReadonlyMap<string, readonly string[]>): ModelInput[] {
  const stages = flatten(model);
  const texts = new Set(stages.flatMap((stage) => columnsUsedAs(stage, "text")));
  return Array.from(probeInputs(model), ([name, types]): ModelInput => {
    const labels = categories.get(name);
    if (types.includes("string") && (labels || texts.has(name))) return { name, type: typeOfLabels(labels ?? []) };
    const type = likeliestOf(types);
    if (types.some((other) => other !== type && other !== "integer")) return { name, type, openTypes: types };
    const reader = stages.find((stage) => ["featuresCol", "inputCol"].some((col) => textSetting(stage, col) === name));
    const { numFeatures } = (reader ?? {}) as { numFeatures?: unknown };
    return type === "vector" && typeof numFeatures === "number" ? { name, type, size: numFeatures } : { name, type };
  });
}

/** All that is known of how the model's inputs are read. */
export function inputsOf(model: InputReader): ModelInput[] {
  const byColumn = categoriesByColumn(model);
  return (model.savedInputs ?? inferInputs(model, byColumn)).map((input) => {
    const categories = byColumn.get(input.name);
    const known = categories ? { ...input, categories } : input;
    return input.reading ? known : withAssumedReading(known, model.statedOptions);
  });
}

const convertersByModel = new WeakMap<InputReader, CellConverter[]>();

/** Checks the schema and runs `transform` on the rows as training would have read them. The caller's own columns come back unchanged. */
export function transformAsTrained(
  model: InputReader,
  data: DataFrame,
  transform: (data: DataFrame) => DataFrame,
): DataFrame {
  const converters = convertersByModel.get(model) ?? inputsOf(model).map((input) => new CellConverter(input));
  convertersByModel.set(model, converters);
  const conformed = conformFrame(data, converters);
  const names = converters.map(({ input }) => input.name);
  try {
    model.transformSchema(conformed.schema);
  } catch (error) {
    // The stage that fails may speak of a column that another would have made from the absent one.
    for (const name of names) data.schema.require(name);
    throw error;
  }
  const output = transform(conformed);
  if (conformed === data || output.numRows !== data.numRows) return output;
  const isPassedOn = (name: string) =>
    data.schema.has(name) && output.schema.has(name) && output.column(name) === conformed.column(name);
  return names.filter(isPassedOn).reduce((restored, name) => restored.withColumn(name, data.column(name)), output);
}
