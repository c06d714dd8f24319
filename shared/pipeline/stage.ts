import { InputError } from "../base/errors.ts";
import { createFitContext, type FitContext } from "../base/fit-context.ts";
import { type DataFrame, schemaOf } from "../frame/data-frame.ts";
import type { ModelInput } from "../frame/model-input.ts";
import type { Schema } from "../frame/schema.ts";
import type { ParamMap } from "../params/param-map.ts";
import type { AdditiveScores } from "./additive-scores.ts";
import { Component } from "./component.ts";
import type { KnownCategories } from "./input-reader.ts";
import type { Members } from "./members.ts";
import { recordInputs, transformAsTrained } from "./model-inputs.ts";
import type { RowColumns, RowStep } from "./row-step.ts";

/** A Transformer or an Estimator. */
export abstract class PipelineStage extends Component {
  /** To implement: require the input columns, check rules that span params, and add the outputs. */
  protected abstract outputSchema(input: Schema): Schema;

  /** The schema of this stage's output. Throws, naming the stage, if it cannot run on such input. */
  transformSchema(input: Schema): Schema {
    try {
      this.checkRequiredParams();
      return this.outputSchema(input);
    } catch (error) {
      throw this.attributeError(error);
    }
  }
}

/**
 * Where the slots of a stage's output come from. Its input slots are those of its input columns, joined in order; a column
 * that is no vector has one.
 */
export type SlotOrigins =
  /** One output slot for each input slot. `inputCols` is needed if no param of that name, or `inputCol`, lists them. */
  | { readonly kind: "oneToOne"; readonly inputCols?: readonly string[] }
  /** Input slot `i` becomes the next `widths[i]` output slots. */
  | { readonly kind: "expanded"; readonly widths: readonly number[] }
  /** Output slot `i` comes from input slot `slots[i]`. */
  | { readonly kind: "selected"; readonly slots: readonly number[] }
  /** Output slot `i` combines the input slots `slots[i]`, which share its contribution equally. */
  | { readonly kind: "crossed"; readonly slots: readonly (readonly number[])[] }
  /** The output is made by running these stages in order. */
  | { readonly kind: "delegated"; readonly stages: readonly Transformer[] };

export abstract class Transformer extends PipelineStage {
  /** @internal The columns that a model reads, and how, if a run or a Pipeline fitted it. It is saved with them. */
  declare savedInputs?: readonly ModelInput[];
  /** @internal The options that the user gave for reading the data, if the inputs were saved without readings. See format-1-models.ts. */
  declare statedOptions?: Readonly<Record<string, unknown>>;

  /** To implement. The schema has been checked. */
  protected abstract compute(data: DataFrame): DataFrame;

  /** To implement if the stage has learnt categories, so that others are reported as unseen. */
  knownCategories?(): KnownCategories[];

  /** To implement if the stage treats an infinity as a missing value, so that one in a column that had none is reported. */
  infinityAsMissing?(): (readonly [column: string, seenInTraining: boolean])[];

  /** To implement in a feature stage, for explanations. Without it, each output slot is credited to all the inputs jointly. */
  slotOrigins?(input: DataFrame): SlotOrigins | undefined;

  /** To implement in a learner, for explanations. */
  additiveScores?(): AdditiveScores;

  /** To implement in a model that averages fitted pipelines, which is then explained through them. */
  blendedMembers?(): Members<Transformer>;

  /** To implement for speed with single rows. Undefined if there is no step for these params or columns. */
  rowStep?(columns: RowColumns): RowStep | undefined;

  /** `paramMap` overrides params for this call alone. */
  transform(data: DataFrame, paramMap?: ParamMap): DataFrame {
    if (paramMap) return this.copy(paramMap).transform(data);
    const schema = schemaOf(data);
    if (this.savedInputs) return transformAsTrained(this, data, (conformed) => this.computeAttributed(conformed));
    this.transformSchema(schema);
    return this.computeAttributed(data);
  }

  private computeAttributed(data: DataFrame): DataFrame {
    try {
      return this.compute(data);
    } catch (error) {
      throw this.attributeError(error);
    }
  }

  /**
   * What later stages are fitted on, given the rows that this one was fitted on. To override in a model that has
   * learnt from the labels, so that a row's output does not give its own label away.
   */
  transformTrainingRows(data: DataFrame): DataFrame {
    return this.transform(data);
  }
}

/** A Transformer that an Estimator made. It has that estimator's uid and param values. */
export abstract class Model extends Transformer {
  /** The estimator that made it, with the params that it was fitted with. A loaded model has none. */
  parent: Estimator | undefined;
  /** @internal Shared by its copies and by nothing else: two fits of one estimator have the same uid and params. */
  readonly fitIdentity = {};

  get hasParent(): boolean {
    return this.parent !== undefined;
  }
}

export type ModelOf<E extends Estimator> = Awaited<ReturnType<E["train"]>>;

export abstract class Estimator extends PipelineStage {
  /** To implement; callers use `fit`. The schema has been checked and there is at least one row. */
  abstract train(data: DataFrame, context: FitContext): Model | Promise<Model>;

  /** Leaves this estimator as it is. `paramMap` overrides params for this call alone. */
  fit(data: DataFrame, paramMap?: ParamMap): Promise<ModelOf<this>>;
  /** One model for each ParamMap. */
  fit(data: DataFrame, paramMaps: readonly ParamMap[]): Promise<ModelOf<this>[]>;
  async fit(data: DataFrame, paramMap?: ParamMap | readonly ParamMap[]): Promise<ModelOf<this> | ModelOf<this>[]> {
    if (!Array.isArray(paramMap)) {
      const model = await this.copy(paramMap as ParamMap).fitWithin(data, createFitContext());
      recordInputs(model, data);
      return model;
    }
    const models: ModelOf<this>[] = [];
    for (const each of paramMap) models.push(await this.fit(data, each as ParamMap));
    return models;
  }

  /** @internal Fits as a part of a larger fit, whose warnings and pauses it shares. */
  async fitWithin(data: DataFrame, context: FitContext): Promise<ModelOf<this>> {
    this.transformSchema(schemaOf(data));
    try {
      if (data.numRows === 0)
        throw new InputError("there are no rows to fit on. Check the data and any filter before this stage.");
      return this.own(await this.train(data, context.within(this.uid))) as ModelOf<this>;
    } catch (error) {
      throw this.attributeError(error);
    }
  }

  /** @internal The model that fitting would give, from one fitted on the same rows that differs only in params marked `sharing`. */
  fitFrom(wider: Model): ModelOf<this> {
    const model = this.narrow(wider).copy();
    for (const param of model.params) if (param.spec.sharing) model.clear(param);
    return this.own(model) as ModelOf<this>;
  }

  /** To override if some values of a `nested` param cannot be cut from the model that `wider` fits. */
  canFitFrom(_wider: Estimator): boolean {
    return true;
  }

  /** To implement if a param is marked `nested`: cut `wider` down to this estimator's values. */
  protected narrow(wider: Model): Model {
    return wider;
  }

  private own(model: Model): Model {
    const { chosen, defaults } = this.paramValues();
    const plain = chosen.filter(([name]) => this.declaration.params[name].kind !== "stages");
    model.adopt(this.uid, plain, defaults).parent = this;
    return model;
  }
}
