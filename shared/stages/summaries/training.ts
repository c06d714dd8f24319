// A fit keeps only a few facts and a reference to its rows. All else in a summary is computed when it is read.
import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { numberColumn } from "../../frame/column.ts";
import { DataFrame, schemaOf } from "../../frame/data-frame.ts";
import type { Model } from "../../pipeline/stage.ts";

/** How a fit went. It is not saved with the model. */
export interface TrainingSummary {
  /** The penalised mean loss at the start and after each iteration. A fit that did not iterate has a single 0. */
  readonly objectiveHistory: readonly number[];
  readonly totalIterations: number;
}

export type Training<Facts = Pick<TrainingSummary, "objectiveHistory">> = Facts & { readonly data?: DataFrame };

export const trainingRecord = <Facts>(facts: Facts, data: DataFrame, context: FitContext): Training<Facts> => ({
  ...facts,
  data: context.discardsRows ? undefined : data,
});

/** For `evaluate`, which is to fail at once on rows that no measure could be taken of. */
export function labelledRows(model: Model, data: DataFrame): Training<object> {
  model.transformSchema(schemaOf(data)).require(model.getOrDefault("labelCol"));
  if (data.numRows > 0) return { data };
  throw new InputError("there are no rows to evaluate on. Check the data and any filter before this call.");
}

/** A model and some rows. Its members are getters, so that printing or saving a summary computes nothing. */
export abstract class Summary<M extends Model> {
  readonly #model: M;
  readonly #data: DataFrame | undefined;
  readonly #known = new Map<string, unknown>();

  constructor(model: M, { data }: Training<object>) {
    this.#model = model.copy();
    this.#data = data;
    // An output that is switched off is needed here all the same.
    for (const name of ["predictionCol", "probabilityCol", "rawPredictionCol"])
      if (model.hasParam(name) && model.getOrDefault(name) === "") this.#model.set(name, `${model.uid}__${name}`);
  }

  /** The rows, with the model's outputs. */
  get predictions(): DataFrame {
    return this.once("predictions", () => {
      if (this.#data) return this.#model.transform(this.#data);
      throw new InputError(
        "a model that was fitted on a fold does not keep its rows. Use evaluate(data), or an evaluator.",
      );
    });
  }

  get featuresCol(): string {
    return this.setting("featuresCol");
  }

  get predictionCol(): string {
    return this.setting("predictionCol");
  }

  protected get model(): M {
    return this.#model;
  }

  /** The column that a param names, or "" if the model has no such param. */
  protected setting(name: string): string {
    return (this.#model.settings as Record<string, string | undefined>)[name] ?? "";
  }

  protected once<T>(key: string, compute: () => T): T {
    if (!this.#known.has(key)) this.#known.set(key, compute());
    return this.#known.get(key) as T;
  }
}

export const numberFrame = (columns: Readonly<Record<string, ArrayLike<number>>>): DataFrame =>
  DataFrame.fromColumns(
    Object.entries(columns).map(([name, values]) => [name, numberColumn(Float64Array.from(values))] as const),
  );

const summaries = new WeakMap<Model, unknown>();

/** The summary is of the model as it was fitted, whatever has been set on it since. */
export function summaryOf<M extends Model, Facts, S>(
  model: M,
  training: Facts | undefined,
  kind: new (model: M, training: Facts) => S,
): S {
  if (!training) throw new InputError("a model that was loaded has no training summary. Check hasSummary first.");
  if (!summaries.has(model)) {
    const [fitted, { chosen, defaults }] = [model.copy(), (model.parent ?? model).paramValues()];
    for (const param of fitted.params) fitted.clear(param);
    summaries.set(model, new kind(fitted.adopt(model.uid, chosen, defaults), training));
  }
  return summaries.get(model) as S;
}
