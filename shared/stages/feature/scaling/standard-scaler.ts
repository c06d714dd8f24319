import { vectorsOfSize } from "../../../frame/checked.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { DenseVector } from "../../../frame/vector.ts";
import { slotStatistics } from "../../../numeric/statistics/slot-statistics.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { savedVectors, standardized } from "./rescale.ts";

const params = {
  inputCol,
  outputCol,
  withMean: param.boolean("Whether to subtract the mean, which makes sparse input dense.", { default: false }),
  withStd: param.boolean("Whether to divide by the standard deviation. A constant slot becomes 0.", { default: true }),
};

const SAVED = { std: "vector", mean: "vector" } as const;

export class StandardScaler extends declareStage(Estimator, {
  type: "StandardScaler",
  spark: "org.apache.spark.ml.feature.StandardScaler",
  summary: "Scales each slot to a standard deviation of 1, and can centre it on 0.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  train(data: DataFrame): StandardScalerModel {
    const { mean, variance } = slotStatistics(data.vectors(this.getInputCol()));
    return new StandardScalerModel(new DenseVector(variance.map(Math.sqrt)), new DenseVector(mean.slice()));
  }
}

export class StandardScalerModel extends declareStage(Model, {
  type: "StandardScalerModel",
  spark: "org.apache.spark.ml.feature.StandardScalerModel",
  summary: "A fitted StandardScaler.",
  params,
}) {
  constructor(
    readonly std: DenseVector,
    readonly mean: DenseVector,
  ) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, withMean, withStd } = this.settings;
    const vectors = vectorsOfSize(data, inputCol, this.std.size);
    const shift = withMean ? { origins: this.mean.values, remedy: "Set withMean to false." } : undefined;
    return data.withColumn(outputCol, standardized(vectors, withStd ? this.std : undefined, shift));
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [{ std: this.std, mean: this.mean }]) } };
  }

  static async read(saved: SavedStage): Promise<StandardScalerModel> {
    const row = await saved.row("data", SAVED);
    return new StandardScalerModel(...savedVectors(row.std, row.mean));
  }
}
