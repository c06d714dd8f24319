import type { JsonObject } from "../../base/json.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import type { ParamMap } from "../../params/param-map.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import type { Component } from "../../pipeline/component.ts";
import { type Estimator, Model } from "../../pipeline/stage.ts";
import type { TuningReport } from "../../tuning/report.ts";
import type { Tuned } from "./fit-in-memory.ts";
import { paramMapOf } from "./param-maps.ts";
import { readTuned, writeTuned } from "./validator.ts";

type SubModels = NonNullable<Tuned["subModels"]>;

/** A tuned model: it transforms with `bestModel`, and keeps what the search found. */
export abstract class ValidatorModel extends Model {
  /** The winner, refitted on all the rows. */
  bestModel!: Model;
  /** Everything that the search found. A model that Spark saved has none. */
  report: TuningReport | undefined;
  /** If `outOfFold` was set: `row`, `fold`, `prediction` and any `probability`. It is not saved. */
  outOfFoldPredictions: DataFrame | undefined;
  /** NaN for a candidate without a score. */
  protected means: readonly number[] = [];
  protected modelsByFold: SubModels | undefined;

  /** Where Spark keeps the model of a fold and candidate, and what it calls the means. */
  protected abstract readonly layout: { readonly means: string; subModel(fold: number, candidate: number): string };

  get hasSubModels(): boolean {
    return this.modelsByFold !== undefined;
  }

  /** @internal Fills in what a validator's `train` found. */
  withTuned({ bestModel, report, candidates, subModels, outOfFold }: Tuned, estimator: Estimator): this {
    Object.assign(this, { bestModel, report, outOfFoldPredictions: outOfFold });
    this.means = meansOf(report);
    this.modelsByFold = subModels;
    return this.set(
      this.getParam("estimatorParamMaps"),
      candidates.map((params) => paramMapOf(estimator, params)),
    );
  }

  /** @internal Fills in what `read` finds in a saved model. */
  async withSaved(saved: SavedStage, numFolds: number): Promise<this> {
    for (const [name, value] of Object.entries(await readTuned(saved))) if (value) this.set(this.getParam(name), value);
    this.bestModel = await saved.child("bestModel", Model);
    this.report = saved.extra.report as TuningReport | undefined;
    this.means = this.report ? meansOf(this.report) : (saved.metadata[this.layout.means] as unknown[]).map(Number);
    if (saved.metadata.persistSubModels === true) {
      const modelsByFold = [];
      for (let fold = 0; fold < numFolds; fold++) {
        modelsByFold.push(
          await Promise.all(
            this.means.map((_, candidate) => saved.child(this.layout.subModel(fold, candidate), Model)),
          ),
        );
      }
      this.modelsByFold = modelsByFold;
    }
    return this;
  }

  override get children(): Component[] {
    return [this.bestModel];
  }

  override copy(extra?: ParamMap): this {
    return Object.assign(super.copy(extra), { bestModel: this.bestModel.copy(extra) });
  }

  protected outputSchema(input: Schema): Schema {
    return this.bestModel.transformSchema(input);
  }

  protected compute(data: DataFrame): DataFrame {
    return this.bestModel.transform(data);
  }

  override transformTrainingRows(data: DataFrame): DataFrame {
    return this.bestModel.transformTrainingRows(data);
  }

  override write(): SavedForm {
    const { paramMap, children } = writeTuned(this);
    const all = this.modelsByFold?.flatMap((models, fold) =>
      models.map((model, candidate) => [this.layout.subModel(fold, candidate), model] as const),
    );
    // Spark's layout has no place for a missing sub-model, nor for NaN, which stands as the worst of scores.
    const subModels = all?.every((entry): entry is [string, Model] => entry[1] !== undefined) ? all : undefined;
    const worst = this.report?.largerIsBetter === false ? Number.MAX_VALUE : -Number.MAX_VALUE;
    return {
      paramMap,
      children: { ...children, bestModel: this.bestModel, ...Object.fromEntries(subModels ?? []) },
      metadata: {
        [this.layout.means]: this.means.map((mean) => (Number.isFinite(mean) ? mean : worst)),
        persistSubModels: subModels !== undefined,
      },
      extra: { report: this.report as JsonObject | undefined },
    };
  }
}

const meansOf = ({ candidates }: TuningReport) => candidates.map(({ avgMetric }) => avgMetric ?? Number.NaN);
