// A row's answer, from the columns that a model's last learner made.

import { InputError } from "../base/errors.ts";
import type { ExplainedScale } from "../pipeline/additive-scores.ts";
import type { Component } from "../pipeline/component.ts";
import { categoriesByColumn } from "../pipeline/model-inputs.ts";
import type { Transformer } from "../pipeline/stage.ts";
import { inputBehind, learnerAmong, textSetting } from "../pipeline/wiring.ts";

export type ClassName = string | number | boolean;

export interface Explanation {
  /** Each input column's contribution. With `baseValue`, they add up to what `explained` names. */
  readonly contributions: Readonly<Record<string, number>>;
  readonly baseValue: number;
  readonly explained: {
    readonly scale: ExplainedScale;
    /** The class that is explained: the second if there are two, and otherwise the predicted one. */
    readonly class?: ClassName;
    /** The sum is exact, but how it is shared among the columns is an estimate. */
    readonly approximate?: boolean;
  };
}

export interface PredictOptions {
  /** Adds an Explanation to each prediction. */
  readonly explain?: boolean;
}

export interface Prediction extends Partial<Explanation> {
  /** A class, a number or a list. Null for a row that cannot be scored. */
  readonly prediction: ClassName | readonly (string | number | null)[] | null;
  /** The name of the predicted class, where a StringIndexer numbered the labels and `prediction` is that number. */
  readonly predictedLabel?: string;
  /** Each class's probability, in the order of the predictor's `classes`. */
  readonly probability?: readonly number[];
  /** The same, by class. */
  readonly probabilities?: Readonly<Record<string, number>>;
  /** The columns in which the row has a category that the fit did not see. */
  readonly unseen?: readonly string[];
  /** Why the row cannot be scored. */
  readonly error?: string;
}

/** The stages that run, in order. Those inside a learner, such as a blend's members, are its own affair. */
export const runningStages = (model: Component): Transformer[] =>
  model.declaration.container ? model.children.flatMap(runningStages) : [model as Transformer];

/** The labels that an indexer gave numbers to, if the learner was fitted on those numbers. */
function indexedLabels(stages: readonly Transformer[], learner: Transformer): readonly string[] | undefined {
  const labelCol = textSetting(learner, "labelCol") ?? "";
  for (const stage of stages) {
    const source = inputBehind(stage, labelCol);
    const labels = source === undefined ? undefined : categoriesByColumn(stage).get(source);
    if (labels) return labels;
  }
  return undefined;
}

export class Outputs {
  readonly prediction: string;
  readonly probability: string | undefined;
  readonly rawPrediction: string | undefined;
  readonly features: string | undefined;
  /** The model's classes, or undefined if it is no classifier. */
  readonly classes: readonly ClassName[] | undefined;
  /** Whether the model predicts each class's place among `classes`, and not its name. */
  readonly predictsIndices: boolean;
  private readonly keys: readonly string[];

  constructor(stages: readonly Transformer[]) {
    const learner = learnerAmong(stages);
    const named = (param: string) => (learner && textSetting(learner, param)) || undefined;
    const prediction = named("predictionCol");
    if (!learner || !prediction)
      throw new InputError("the model has no stage that predicts. Load it from the library, and call transform.");
    this.prediction = prediction;
    this.probability = named("probabilityCol");
    this.rawPrediction = named("rawPredictionCol");
    this.features = named("featuresCol");
    const { classLabels, labels, numClasses = 0 } = learner as Partial<Classifying>;
    const own = classLabels ?? (Array.isArray(labels) ? labels : undefined);
    const indexed = own || numClasses === 0 ? undefined : indexedLabels(stages, learner);
    const numbered = Array.from({ length: numClasses }, (_, at) => (indexed ? (indexed[at] ?? "__unknown") : at));
    this.classes = own ?? (numClasses > 0 ? numbered : undefined);
    this.predictsIndices = indexed !== undefined;
    this.keys = (this.classes ?? []).map(String);
  }

  /** The predicted class's place among `classes`. */
  classIndexOf({ prediction }: Prediction): number {
    return this.predictsIndices ? (prediction as number) : (this.classes?.indexOf(prediction as ClassName) ?? -1);
  }

  /**
   * A row's prediction, or undefined if the model's arithmetic broke down, in which case its choice of class means
   * nothing.
   */
  answer(prediction: unknown, probability?: number[], raw?: ArrayLike<number>): Prediction | undefined {
    if (prediction === null || (typeof prediction === "number" && !Number.isFinite(prediction))) return undefined;
    for (let at = 0; raw && at < raw.length; at++) if (Number.isNaN(raw[at])) return undefined;
    const answer: { -readonly [K in keyof Prediction]: Prediction[K] } = { prediction: prediction as ClassName };
    if (this.predictsIndices) answer.predictedLabel = this.keys[prediction as number];
    if (!probability) return answer;
    if (!probability.every(Number.isFinite)) return undefined;
    answer.probability = probability;
    answer.probabilities = Object.fromEntries(probability.map((share, at) => [this.keys[at] ?? at, share]));
    return answer;
  }
}

/** What the models that classify have. A multilabel one has `labels`. */
interface Classifying {
  readonly numClasses: number;
  readonly classLabels: readonly ClassName[];
  readonly labels: unknown;
}
