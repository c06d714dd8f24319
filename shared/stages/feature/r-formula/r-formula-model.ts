import { type BooleanColumn, type NumberColumn, numberColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../../frame/schema.ts";
import { featuresCol, labelCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { registerStages } from "../../../persistence/registry.ts";
import { type SavedForm, type SavedStage, table } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { PipelineModel } from "../../../pipeline/pipeline.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Model } from "../../../pipeline/stage.ts";
import { StringIndexerModel } from "../categorical/string-indexer.ts";
import { handleInvalid } from "../handle-invalid.ts";
import { parseFormula, type ResolvedFormula } from "./formula.ts";
import { ColumnPruner, VectorAttributeRewriter } from "./inner-stages.ts";

registerStages([ColumnPruner, VectorAttributeRewriter]);

export const rFormulaParams = {
  formula: param.string(
    'The label and the terms, as in "y ~ a + b:c". "." is every other column, "-" removes a term, a*b is a + b + a:b, (a + b)^2 crosses twice, and "+ 0" or "- 1" means no intercept.',
    { required: true },
  ),
  featuresCol: { ...featuresCol, columnUse: "output" } as const,
  labelCol,
  forceIndexLabel: param.boolean("Whether a label of numbers is indexed, as one of strings always is.", {
    default: false,
  }),
  handleInvalid: handleInvalid(
    "a null, a NaN or a string that the fit did not see",
    "as a further category, or as NaN",
  ),
  stringIndexerOrderType: param.choice(
    'The order of the categories of a string term, whose last gets no slot. "alphabetDesc" drops the one that R drops.',
    ["frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc"],
    { default: "frequencyDesc" },
  ),
};

/** The column that `labelCol` is made from. */
export function formulaLabel(
  { formula, labelCol }: Readonly<Record<string, unknown>>,
  output: string,
): string | undefined {
  return (output === labelCol && typeof formula === "string" && parseFormula(formula).label) || undefined;
}

/** Adds `labelCol`, unless it is there already or the rows have no label. */
export function withLabel(input: Schema, label: string, labelCol: string): Schema {
  if (label === "" || !input.has(label)) return input;
  if (input.has(labelCol)) {
    input.require(labelCol, NUMERIC);
    return input;
  }
  input.require(label, [...NUMERIC, "boolean"]);
  return input.add(labelCol, "double");
}

const SAVED = { label: "string", terms: { array: { array: "string" } }, hasIntercept: "boolean" } as const;

export class RFormulaModel extends declareStage(Model, {
  type: "RFormulaModel",
  spark: "org.apache.spark.ml.feature.RFormulaModel",
  summary: "A fitted RFormula. It passes over a label that is absent.",
  inputBehind: formulaLabel,
  params: rFormulaParams,
}) {
  constructor(
    readonly resolvedFormula: ResolvedFormula,
    /** The stages that encode the terms. */
    readonly pipelineModel: PipelineModel,
  ) {
    super();
  }

  override knownCategories() {
    return this.pipelineModel.stages.flatMap((stage) => stage.knownCategories?.() ?? []);
  }

  protected outputSchema(input: Schema): Schema {
    const { label, terms } = this.resolvedFormula;
    const indexers = this.pipelineModel.stages.filter((stage) => stage instanceof StringIndexerModel);
    const indexed = new Set(indexers.map((indexer) => indexer.getInputCol()));
    for (const name of terms.flat()) input.require(name, indexed.has(name) && name !== label ? "string" : undefined);
    return withLabel(this.pipelineModel.transformSchema(input), label, this.getLabelCol());
  }

  protected compute(data: DataFrame): DataFrame {
    const [{ label }, { labelCol }] = [this.resolvedFormula, this.settings];
    const encoded = this.pipelineModel.transform(data);
    if (!encoded.schema.has(label) || encoded.schema.has(labelCol)) return encoded;
    const { values, nulls } = encoded.column(label) as NumberColumn | BooleanColumn;
    const numbers = Float64Array.from(values, (value, row) => (nulls?.[row] ? Number.NaN : value));
    return encoded.withColumn(labelCol, { ...numberColumn(numbers), nulls });
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "delegated", stages: this.pipelineModel.stages };
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [this.resolvedFormula]) }, children: { pipelineModel: this.pipelineModel } };
  }

  static async read(saved: SavedStage): Promise<RFormulaModel> {
    return new RFormulaModel(await saved.row("data", SAVED), await saved.child("pipelineModel", PipelineModel));
  }
}
