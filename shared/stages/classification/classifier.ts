import { InputError } from "../../base/errors.ts";
import type { JsonObject } from "../../base/json.ts";
import { requireWeights, singleRow, vectorsOfSize } from "../../frame/checked.ts";
import type { ClassScores } from "../../frame/classes.ts";
import { type ClassLabels, LABEL_TYPES, predictionColumn, predictionType } from "../../frame/classes.ts";
import { denseColumn, type VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { type DenseVector, type Vector, Vectors } from "../../frame/vector.ts";
import {
  featuresCol,
  labelCol,
  predictionCol,
  probabilityCol,
  rawPredictionCol,
  thresholds,
} from "../../params/common.ts";
import type { SavedStage } from "../../persistence/saved-form.ts";
import { type AdditiveScores, type ScoreForm, softmaxScores } from "../../pipeline/additive-scores.ts";
import type { Settings } from "../../pipeline/declare.ts";
import { learnerStep, type RowCell, type RowColumns, type RowStep } from "../../pipeline/row-step.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { ClassificationSummary } from "../summaries/classification.ts";
import { labelledRows } from "../summaries/training.ts";

export const classifierParams = {
  featuresCol,
  labelCol: { ...labelCol, columnUse: "class" } as const,
  predictionCol,
  rawPredictionCol,
};
export const probabilisticParams = { ...classifierParams, probabilityCol, thresholds };

type ClassifierSettings = Settings<typeof classifierParams> &
  Partial<Settings<typeof probabilisticParams>> & { weightCol?: string };

function classifiedSchema(input: Schema, settings: ClassifierSettings, labels?: ClassLabels): Schema {
  input.require(settings.featuresCol, "vector");
  return input
    .add(settings.rawPredictionCol, "vector")
    .add(settings.probabilityCol ?? "", "vector")
    .add(settings.predictionCol, predictionType(labels));
}

/** An estimator of classes. Its `train` reads the label column with `readClasses`, and hands the labels to its model. */
export abstract class Classifier extends Estimator {
  protected outputSchema(input: Schema): Schema {
    const settings = this.settings as ClassifierSettings;
    const labelType = input.require(settings.labelCol, LABEL_TYPES);
    requireWeights(input, settings.weightCol);
    return classifiedSchema(
      input,
      settings,
      labelType === "string" ? [""] : labelType === "boolean" ? [false] : undefined,
    );
  }
}

/** Each row's best class; the first wins a tie. `divisors` scale the scores first. */
export function bestClasses(scores: ClassScores, divisors?: readonly number[]): Float64Array {
  const best = new Float64Array(scores[0].length);
  const bestScores = new Float64Array(best.length).fill(-Infinity);
  for (let index = 0; index < scores.length; index++) {
    const column = scores[index];
    const divisor = divisors?.[index] ?? 1;
    for (let row = 0; row < best.length; row++) {
      const score = column[row] / divisor;
      if (score > bestScores[row]) {
        bestScores[row] = score;
        best[row] = index;
      }
    }
  }
  return best;
}

export function readClassLabels(saved: SavedStage): ClassLabels | undefined {
  const { classLabels } = saved.extra;
  const type = Array.isArray(classLabels) && typeof classLabels[0] === "boolean" ? "boolean" : "string";
  return saved.value(classLabels, { nullable: { array: type } }, "classLabels") ?? undefined;
}

export abstract class ClassificationModel extends Model {
  abstract readonly numFeatures: number;
  abstract readonly numClasses: number;
  /** The user's own label for each class, if the label column held strings or booleans. */
  classLabels: ClassLabels | undefined;

  abstract rawScores(features: VectorColumn): ClassScores;

  /** To implement if the features are not centred on 0: the vector from which explanations are measured. */
  protected typicalFeatures?(): Float64Array;

  /** To implement if the model has a `probabilityCol`. It must leave `raw` as it is. */
  protected probabilities?(raw: ClassScores): ClassScores;

  protected decide(raw: ClassScores, probabilities: ClassScores | undefined): Float64Array {
    const { thresholds } = this.settings as ClassifierSettings;
    return thresholds && probabilities ? bestClasses(probabilities, thresholds) : bestClasses(raw);
  }

  /** @internal */
  withLabels(labels: ClassLabels | undefined): this {
    this.classLabels = labels;
    return this;
  }

  /** @internal For `read`: takes back what `savedLabels` gave to `write` as `extra`. */
  withSavedLabels(saved: SavedStage): this {
    return this.withLabels(readClassLabels(saved));
  }

  protected savedLabels(): JsonObject {
    return { classLabels: this.classLabels };
  }

  /** @internal The scores and the index of the predicted class, for vectors of the right size. */
  classify(features: VectorColumn): { raw: ClassScores; probabilities?: ClassScores; classes: Float64Array } {
    const raw = this.rawScores(features);
    const probabilities = this.probabilities?.(raw);
    return { raw, probabilities, classes: this.decide(raw, probabilities) };
  }

  /** The index of the predicted class. */
  predict(features: Vector): number {
    return this.classify(singleRow(features, this.numFeatures)).classes[0];
  }

  /** The model's measures on these rows, which need labels. */
  evaluate(data: DataFrame): ClassificationSummary {
    return new ClassificationSummary(this, labelledRows(this, data));
  }

  /** The raw score of each class. */
  predictRaw(features: Vector): DenseVector {
    return Vectors.dense(this.rawScores(singleRow(features, this.numFeatures)).map(([score]) => score));
  }

  predictProbability(features: Vector): DenseVector {
    const { probabilities } = this.classify(singleRow(features, this.numFeatures));
    if (probabilities) return Vectors.dense(probabilities.map(([probability]) => probability));
    throw new InputError(`${this} gives no probabilities. Use predictRaw.`);
  }

  protected outputSchema(input: Schema): Schema {
    const settings = this.settings as ClassifierSettings;
    if (settings.thresholds && this.numClasses > 1 && settings.thresholds.length !== this.numClasses) {
      throw new InputError(
        `there are ${settings.thresholds.length} thresholds for ${this.numClasses} classes. Give one for each class.`,
      );
    }
    return classifiedSchema(input, settings, this.classLabels);
  }

  protected compute(data: DataFrame): DataFrame {
    const settings = this.settings as ClassifierSettings;
    const { raw, probabilities, classes } = this.classify(vectorsOfSize(data, settings.featuresCol, this.numFeatures));
    // Evaluators learn from this which label each slot stands for.
    const metadata = { labels: this.classLabels };
    let output = data.withColumn(settings.rawPredictionCol, denseColumn(data.numRows, raw, metadata));
    if (probabilities)
      output = output.withColumn(settings.probabilityCol ?? "", denseColumn(data.numRows, probabilities, metadata));
    return output.withColumn(settings.predictionCol, predictionColumn(classes, this.numClasses, this.classLabels));
  }

  override rowStep(columns: RowColumns): RowStep | undefined {
    const { featuresCol, predictionCol, rawPredictionCol, probabilityCol } = this.settings as ClassifierSettings;
    const { classLabels } = this;
    const [putRaw, putProbabilities] = [rawPredictionCol, probabilityCol].map((name) => {
      if (!name) return undefined;
      const [place, vector] = [columns.indexOf(name), new Float64Array((columns.sample(name) as VectorColumn).size)];
      return (scores: ClassScores, cells: RowCell[]) => {
        for (let index = 0; index < vector.length; index++) vector[index] = scores[index][0];
        cells[place] = vector;
      };
    });
    const prediction = columns.indexOf(predictionCol);
    return learnerStep(columns, featuresCol, this.numFeatures, (features, cells) => {
      const { raw, probabilities, classes } = this.classify(features);
      putRaw?.(raw, cells);
      if (probabilities) putProbabilities?.(probabilities, cells);
      cells[prediction] = classLabels ? classLabels[classes[0]] : classes[0];
    });
  }

  /** Contributions are estimated, unless a model overrides this with a form that gives them exactly. */
  override additiveScores(): AdditiveScores {
    const formOf = (classIndex: number): ScoreForm => ({
      kind: "blackBox",
      typical: this.typicalFeatures?.(),
      scoresOf: (features) => {
        const { raw, probabilities = raw } = this.classify(features);
        return probabilities[classIndex];
      },
    });
    return this.hasParam("probabilityCol") ? { scale: "probability", formOf } : softmaxScores(this.numClasses, formOf);
  }
}
