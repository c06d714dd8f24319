import { vectorsOfSize } from "../../../frame/checked.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { asDense, DenseVector } from "../../../frame/vector.ts";
import { slotStatistics } from "../../../numeric/statistics/slot-statistics.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { type SavedForm, type SavedStage, table } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { rescaled } from "./rescale.ts";

const params = { inputCol, outputCol };

const SAVED = { maxAbs: "vector" } as const;

export class MaxAbsScaler extends declareStage(Estimator, {
  type: "MaxAbsScaler",
  spark: "org.apache.spark.ml.feature.MaxAbsScaler",
  summary: "Divides each slot by its largest magnitude. Sparse input stays sparse.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  train(data: DataFrame): MaxAbsScalerModel {
    const { min, max } = slotStatistics(data.vectors(this.getInputCol()));
    return new MaxAbsScalerModel(new DenseVector(max.map((most, slot) => Math.max(most, -min[slot]))));
  }
}

export class MaxAbsScalerModel extends declareStage(Model, {
  type: "MaxAbsScalerModel",
  spark: "org.apache.spark.ml.feature.MaxAbsScalerModel",
  summary: "A fitted MaxAbsScaler.",
  params,
}) {
  constructor(readonly maxAbs: DenseVector) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol } = this.settings;
    const factors = this.maxAbs.values.map((magnitude) => (magnitude === 0 ? 1 : 1 / magnitude));
    return data.withColumn(outputCol, rescaled(vectorsOfSize(data, inputCol, factors.length), factors));
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [{ maxAbs: this.maxAbs }]) } };
  }

  static async read(saved: SavedStage): Promise<MaxAbsScalerModel> {
    return new MaxAbsScalerModel(asDense((await saved.row("data", SAVED)).maxAbs));
  }
}
