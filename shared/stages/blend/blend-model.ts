import { InputError } from "../../base/errors.ts";
import { type ClassLabels, type ClassScores, predictionColumn, predictionType } from "../../frame/classes.ts";
import { denseColumn, numberColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { rowsWhere } from "../../frame/take.ts";
import { labelCol, predictionCol, probabilityCol, rawPredictionCol, thresholds } from "../../params/common.ts";
import { SAVE_AGAIN } from "../../persistence/manifest.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import type { Component } from "../../pipeline/component.ts";
import { declareStage, type InitialValues, type Settings } from "../../pipeline/declare.ts";
import { forEachMember, layerInputOf, type Members, type SecondLayer } from "../../pipeline/members.ts";
import type { RowColumns, RowStep } from "../../pipeline/row-step.ts";
import { Model, Transformer } from "../../pipeline/stage.ts";
import { bestClasses, readClassLabels } from "../classification/classifier.ts";
import { blendStep } from "./blend-step.ts";
import { applyLayer } from "./second-layer.ts";
import { answersIn, WeightedMean } from "./weighted-mean.ts";

const params = { labelCol, predictionCol, rawPredictionCol, probabilityCol, thresholds };

export type BlendColumns = Settings<typeof params>;

export interface BlendParts extends Members<Transformer> {
  /** It is 0 in a blend of regressors. */
  readonly numClasses: number;
  /** The user's own label for each class, if the label column held strings or booleans. */
  readonly classLabels?: ClassLabels;
}

/** The version of a blend's saved form. */
/** A blend without a second layer keeps the first format, which earlier releases can load. */
const BLEND_FORMATS = { mean: 1, secondLayer: 2 };
const SAVED_LAYER = {
  weights: { array: "double" },
  intercepts: { array: "double" },
  share: "double",
  minProbability: "double",
} as const;
const SAVED_MEMBER = {
  path: { array: "integer" },
  weight: "double",
  slots: { array: "integer" },
  column: "string",
  isRaw: "boolean",
} as const;

/** A temporary column of row numbers, which tells which rows are left after a member has dropped some. */
const ROW_NUMBER = "__fanfold_blend_row";

/** Adds a blend's predictions, given each class's probabilities or, with no classes, the predicted numbers. */
export function withBlendOutputs(
  data: DataFrame,
  means: ClassScores,
  columns: BlendColumns,
  { numClasses, classLabels }: Pick<BlendParts, "numClasses" | "classLabels">,
): DataFrame {
  if (numClasses === 0) return data.withColumn(columns.predictionCol, numberColumn(means[0]));
  const probabilities = denseColumn(data.numRows, means, { labels: classLabels });
  const predicted = predictionColumn(bestClasses(means, columns.thresholds), numClasses, classLabels);
  return data
    .withColumn(columns.rawPredictionCol, probabilities)
    .withColumn(columns.probabilityCol, probabilities)
    .withColumn(columns.predictionCol, predicted);
}

function readLayer(saved: SavedStage, numModels: number, numClasses: number): SecondLayer {
  const layer = saved.value(saved.extra.secondLayer, { struct: SAVED_LAYER }, "secondLayer");
  if (numModels % layer.weights.length !== 0 || layer.intercepts.length !== Math.max(numClasses, 1))
    throw new InputError(`the blend's second layer does not match its members. ${SAVE_AGAIN}`);
  return layer;
}

export class BlendModel extends declareStage(Model, {
  type: "BlendModel",
  summary: "The weighted mean of several fitted pipelines' probabilities or predicted numbers.",
  params,
}) {
  constructor(
    readonly parts: BlendParts,
    values?: InitialValues<typeof params>,
  ) {
    super(values);
  }

  get numClasses(): number {
    return this.parts.numClasses;
  }

  get classLabels(): ClassLabels | undefined {
    return this.parts.classLabels;
  }

  override get children(): Component[] {
    return [...this.parts.stages];
  }

  override blendedMembers(): Members<Transformer> {
    return this.parts;
  }

  protected outputSchema(input: Schema): Schema {
    const { predictionCol, rawPredictionCol, probabilityCol, thresholds } = this.settings;
    const { numClasses, classLabels, hiddenCols } = this.parts;
    if (thresholds && thresholds.length !== numClasses) {
      throw new InputError(
        `there are ${thresholds.length} thresholds for ${numClasses} classes. Give one for each class.`,
      );
    }
    forEachMember(
      this.parts,
      hiddenCols.reduce((schema, name) => schema.drop(name), input),
      (schema, stage) => stage.transformSchema(schema),
      (schema, { column }) => schema.require(column),
    );
    if (numClasses === 0) return input.add(predictionCol, "double");
    return input
      .add(rawPredictionCol, "vector")
      .add(probabilityCol, "vector")
      .add(predictionCol, predictionType(classLabels));
  }

  /** A row that some members drop gets the mean of the others, and is dropped only if all drop it. */
  protected compute(data: DataFrame): DataFrame {
    const { numRows } = data;
    const { secondLayer } = this.parts;
    const newMean = () => new WeightedMean(numRows, Math.max(this.numClasses, 1));
    const mean = newMean();
    const layerInputs = secondLayer?.weights.map(newMean) ?? [];
    const isKept = new Uint8Array(numRows);
    const rowNumbers = numberColumn(new Float64Array(numRows).map((_, row) => row));
    forEachMember(
      this.parts,
      data.drop(...this.parts.hiddenCols).withColumn(ROW_NUMBER, rowNumbers),
      (rows, stage) => stage.transform(rows),
      (output, member) => {
        const rows = output.numbers(ROW_NUMBER).values;
        for (let at = 0; at < rows.length; at++) isKept[rows[at]] = 1;
        const answers = answersIn(output, member);
        mean.add(answers, member.weight, member.slots, rows);
        layerInputs[layerInputOf(this.parts, member)]?.add(answers, 1, member.slots, rows);
      },
    );
    const means = mean.finish();
    const inputs = layerInputs.map((input) => input.finish());
    if (secondLayer) applyLayer(secondLayer, inputs, means);
    const output = withBlendOutputs(data, means, this.settings, this.parts);
    return isKept.includes(0) ? output.takeRows(rowsWhere(numRows, (row) => isKept[row])) : output;
  }

  override rowStep(columns: RowColumns): RowStep | undefined {
    return blendStep(this.parts, this.settings, columns);
  }

  override write(): SavedForm {
    const { stages, members, numClasses, classLabels, hiddenCols, secondLayer } = this.parts;
    return {
      children: Object.fromEntries(stages.map((stage, at) => [`stages/${at}`, stage])),
      extra: {
        blendFormat: secondLayer ? BLEND_FORMATS.secondLayer : BLEND_FORMATS.mean,
        numStages: stages.length,
        members: members.map((member) => ({ ...member })),
        numClasses,
        classLabels,
        hiddenCols,
        secondLayer: secondLayer && { ...secondLayer },
      },
    };
  }

  static async read(saved: SavedStage): Promise<BlendModel> {
    const { extra } = saved;
    const format = saved.value(extra.blendFormat, "integer", "blendFormat");
    if (format > BLEND_FORMATS.secondLayer)
      throw new InputError("this blend was saved by a later fanfold. Upgrade fanfold.");
    const numStages = saved.value(extra.numStages, "integer", "numStages");
    const members = saved.value(extra.members, { array: { struct: SAVED_MEMBER } }, "members");
    if (members.length === 0 || members.some(({ path }) => path.some((at) => at < 0 || at >= numStages)))
      throw new InputError(`the blend's members do not match its stages. ${SAVE_AGAIN}`);
    const numClasses = saved.value(extra.numClasses, "integer", "numClasses");
    return new BlendModel({
      stages: await Promise.all(Array.from({ length: numStages }, (_, at) => saved.child(`stages/${at}`, Transformer))),
      members,
      numClasses,
      classLabels: readClassLabels(saved),
      hiddenCols: saved.value(extra.hiddenCols, { array: "string" }, "hiddenCols"),
      secondLayer: format === BLEND_FORMATS.secondLayer ? readLayer(saved, members.length, numClasses) : undefined,
    });
  }
}
