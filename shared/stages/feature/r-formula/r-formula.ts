import { InputError } from "../../../base/errors.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import { alternatives, quote } from "../../../base/wording.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../../frame/schema.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { Pipeline } from "../../../pipeline/pipeline.ts";
import { Estimator, type PipelineStage } from "../../../pipeline/stage.ts";
import { OneHotEncoder } from "../categorical/one-hot-encoder.ts";
import { StringIndexer } from "../categorical/string-indexer.ts";
import { Interaction } from "../interaction.ts";
import { VectorAssembler } from "../vector-assembler.ts";
import { VectorSizeHint } from "../vector-size-hint.ts";
import { type ResolvedFormula, removedColumns, resolveFormula } from "./formula.ts";
import { ColumnPruner, VectorAttributeRewriter } from "./inner-stages.ts";
import { formulaLabel, RFormulaModel, rFormulaParams, withLabel } from "./r-formula-model.ts";

/** Leaves room in a uid for the suffix of an inner stage. */
const MAX_UID_STEM = 70;

export class RFormula extends declareStage(Estimator, {
  type: "RFormula",
  spark: "org.apache.spark.ml.feature.RFormula",
  summary: "Makes the features and the label by an R formula. Strings are one-hot encoded.",
  indexesCategories: true,
  readsAnyColumn: true,
  inputBehind: formulaLabel,
  params: rFormulaParams,
}) {
  protected outputSchema(input: Schema): Schema {
    const { formula, featuresCol, labelCol } = this.settings;
    const { label, terms } = resolveFormula(formula, input);
    if (terms.length === 0) throw new InputError(`the formula ${quote(formula)} leaves no term. Add a column to it.`);
    for (const name of terms.flat()) input.require(name, ["string", ...NUMERIC, "boolean", "vector"]);
    const output = input.add(featuresCol, "vector");
    return this.indexesLabel(label, input) ? output.add(labelCol, "double") : withLabel(output, label, labelCol);
  }

  async train(data: DataFrame, context: FitContext): Promise<RFormulaModel> {
    const resolved = resolveFormula(this.getFormula(), data.schema);
    this.warnOfSlips(resolved, data.schema, context);
    const pipeline = new Pipeline({ uid: this.innerUid("pipeline"), stages: this.encodingStages(resolved, data) });
    return new RFormulaModel(resolved, await pipeline.fitWithin(data, context));
  }

  /** Warns of likely mistakes that Spark accepts silently, such as a label among the features. */
  private warnOfSlips({ label, terms }: ResolvedFormula, schema: Schema, context: FitContext): void {
    const { formula, labelCol, handleInvalid } = this.settings;
    if (terms.flat().includes(label))
      context.warn(
        `${this} makes a feature of its own label ${quote(label)}, so every score will be optimistically biased. Take it out of the terms.`,
      );
    if (handleInvalid === "keep" && this.indexesLabel(label, schema))
      context.warn(
        `${this} adds a class for unseen values of ${quote(label)}, as handleInvalid is "keep". A classifier then counts one class too many. Index the label with a StringIndexer, and leave it out of the formula.`,
      );
    for (const name of removedColumns(formula).filter((name) => !schema.has(name)))
      context.warn(
        `${this} removes ${quote(name)}, which is no column. If it is misspelt, the column is still a feature.`,
      );
    if (label !== "" && !schema.has(label))
      context.warn(
        `${this} makes no label, as there is no column ${quote(label)}. ${alternatives(label, schema.names, "columns")}`,
      );
    if (!schema.has(label) || label === labelCol || !schema.has(labelCol)) return;
    context.warn(
      `${this} leaves the column ${quote(labelCol)} as it is, so ${quote(label)} does not become the label. Set another labelCol.`,
    );
  }

  private indexesLabel(label: string, schema: Schema): boolean {
    return schema.has(label) && (this.getForceIndexLabel() || schema.require(label) === "string");
  }

  private innerUid(suffix: string): string {
    return `${this.uid.slice(0, MAX_UID_STEM)}_${suffix}`;
  }

  /** The stages that Spark's saved model holds. */
  private encodingStages({ label, terms, hasIntercept }: ResolvedFormula, data: DataFrame): PipelineStage[] {
    const { featuresCol, labelCol, handleInvalid, stringIndexerOrderType: stringOrderType } = this.settings;
    const stages: PipelineStage[] = [];
    const prefixes = new Map<string, string>();
    /** Adds a stage whose uid is also its output's name. Its slots' names are to start with `prefix`. */
    const temporary = (role: string, prefix: string, make: (uid: string) => PipelineStage) => {
      const uid = this.innerUid(`${role}${stages.length}`);
      stages.push(make(uid));
      prefixes.set(uid, prefix);
      return uid;
    };

    const indexed = new Map<string, string>();
    for (const inputCol of new Set(terms.flat())) {
      const column = data.column(inputCol);
      if (column.kind === "string") {
        const indexer = (uid: string) =>
          new StringIndexer({ uid, inputCol, outputCol: uid, stringOrderType, handleInvalid });
        indexed.set(inputCol, temporary("index", `${inputCol}_`, indexer));
      } else if ("size" in column) {
        const uid = this.innerUid(`size${stages.length}`);
        stages.push(new VectorSizeHint({ uid, inputCol, size: column.size, handleInvalid: "optimistic" }));
      }
    }

    // Without an intercept, the first string term keeps all its categories.
    const keepsAllCategories = hasIntercept
      ? undefined
      : terms.find((term) => term.length === 1 && indexed.has(term[0]));
    const inputCols = terms.map((term) => {
      const inputCols = term.map((name) => indexed.get(name) ?? name);
      if (term.length > 1)
        return temporary("interaction", "", (uid) => new Interaction({ uid, inputCols, outputCol: uid }));
      if (!indexed.has(term[0])) return term[0];
      const encoder = (uid: string) =>
        new OneHotEncoder({ uid, inputCols, outputCols: [uid], dropLast: term !== keepsAllCategories });
      return temporary("oneHot", `${term[0]}_`, encoder);
    });

    const rewrites = Array.from(prefixes, ([name, prefix]) => [`${name}_`, prefix] as const);
    stages.push(
      new VectorAssembler({ uid: this.innerUid("assembler"), inputCols, outputCol: featuresCol, handleInvalid }),
      new VectorAttributeRewriter(featuresCol, rewrites).adopt(this.innerUid("names"), []),
      new ColumnPruner([...prefixes.keys()]).adopt(this.innerUid("pruner"), []),
    );
    if (!this.indexesLabel(label, data.schema)) return stages;
    return [
      ...stages,
      new StringIndexer({ uid: this.innerUid("label"), inputCol: label, outputCol: labelCol, handleInvalid }),
    ];
  }
}
