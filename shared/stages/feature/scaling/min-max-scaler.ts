import { InputError } from "../../../base/errors.ts";
import { vectorsOfSize } from "../../../frame/checked.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { DenseVector } from "../../../frame/vector.ts";
import { slotStatistics } from "../../../numeric/statistics/slot-statistics.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../../persistence/saved-form.ts";
import { declareStage, type Settings } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { rescaled, savedVectors } from "./rescale.ts";

const params = {
  inputCol,
  outputCol,
  min: param.number("What each slot's smallest value becomes.", { default: 0 }),
  max: param.number("What each slot's largest value becomes.", { default: 1 }),
};

const SAVED = { originalMin: "vector", originalMax: "vector" } as const;

function scaledSchema(input: Schema, settings: Settings<typeof params>): Schema {
  const { min, max } = settings;
  if (min >= max) throw new InputError(`min is ${min} and max is ${max}. Make min the smaller.`);
  return oneColumnSchema(input, settings);
}

export class MinMaxScaler extends declareStage(Estimator, {
  type: "MinMaxScaler",
  spark: "org.apache.spark.ml.feature.MinMaxScaler",
  summary: "Maps each slot's range onto [min, max]. A constant slot goes to the middle.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return scaledSchema(input, this.settings);
  }

  train(data: DataFrame): MinMaxScalerModel {
    const { min, max } = slotStatistics(data.vectors(this.getInputCol()));
    return new MinMaxScalerModel(new DenseVector(min.slice()), new DenseVector(max.slice()));
  }
}

export class MinMaxScalerModel extends declareStage(Model, {
  type: "MinMaxScalerModel",
  spark: "org.apache.spark.ml.feature.MinMaxScalerModel",
  summary: "A fitted MinMaxScaler.",
  params,
}) {
  constructor(
    readonly originalMin: DenseVector,
    readonly originalMax: DenseVector,
  ) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return scaledSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, min, max } = this.settings;
    // A slot that held only NaN counts as constant.
    const origins = this.originalMin.values.map((least) => least || 0);
    const factors = this.originalMax.values.map((most, slot) =>
      most > origins[slot] ? (max - min) / (most - origins[slot]) : 0,
    );
    const bases = factors.map((factor) => (factor === 0 ? (min + max) / 2 : min));
    const shift = { origins, bases, remedy: "Use a MaxAbsScaler, which keeps them sparse." };
    return data.withColumn(outputCol, rescaled(vectorsOfSize(data, inputCol, factors.length), factors, shift));
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [{ originalMin: this.originalMin, originalMax: this.originalMax }]) } };
  }

  static async read(saved: SavedStage): Promise<MinMaxScalerModel> {
    const row = await saved.row("data", SAVED);
    return new MinMaxScalerModel(...savedVectors(row.originalMin, row.originalMax));
  }
}
