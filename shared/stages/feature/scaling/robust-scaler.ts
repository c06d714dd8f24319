import { presentValues } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import { vectorsOfSize } from "../../../frame/checked.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { DenseVector } from "../../../frame/vector.ts";
import { forEachSlot } from "../../../frame/vector-layout.ts";
import { approximateQuantiles } from "../../../numeric/spark/approximate-quantiles.ts";
import { inputCol, outputCol, relativeError } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../../persistence/saved-form.ts";
import { declareStage, type Settings } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { savedVectors, standardized } from "./rescale.ts";

const params = {
  inputCol,
  outputCol,
  lower: param.number("The quantile at which the range starts.", { default: 0.25, above: 0, below: 1 }),
  upper: param.number("The quantile at which the range ends.", { default: 0.75, above: 0, below: 1 }),
  withCentering: param.boolean("Whether to subtract the median, which can make sparse input dense.", {
    default: false,
  }),
  withScaling: param.boolean("Whether to divide by the range. A slot whose range is 0 becomes 0.", { default: true }),
  relativeError,
};

const SAVED = { range: "vector", median: "vector" } as const;

function scaledSchema(input: Schema, settings: Settings<typeof params>): Schema {
  const { lower, upper } = settings;
  if (lower >= upper) throw new InputError(`lower is ${lower} and upper is ${upper}. Make lower the smaller.`);
  return oneColumnSchema(input, settings);
}

export class RobustScaler extends declareStage(Estimator, {
  type: "RobustScaler",
  spark: "org.apache.spark.ml.feature.RobustScaler",
  summary: "Scales each slot by the range between two quantiles, and can centre it on its median.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return scaledSchema(input, this.settings);
  }

  train(data: DataFrame): RobustScalerModel {
    const { inputCol, lower, upper, relativeError } = this.settings;
    const vectors = data.vectors(inputCol);
    const [range, median] = [new Float64Array(vectors.size), new Float64Array(vectors.size)];
    const probabilities = [lower, 0.5, upper].sort((a, b) => a - b);
    // With fewer entries than this, a sparse slot has zeros at every rank that the sketch could answer with.
    const fewEntries = Math.max((Math.min(lower, 1 - upper) - 2 * relativeError) * vectors.length - 2, 1);
    forEachSlot(vectors, (slot, stored, rows) => {
      if (rows && rows.length < fewEntries) return;
      const values = rows ? new Float64Array(vectors.length) : stored;
      for (const [at, row] of rows?.entries() ?? []) values[row] = stored[at];
      const present = presentValues(values);
      if (present.length === 0) {
        throw new InputError(
          `slot ${slot} of column ${quote(inputCol)} holds only NaN, so it has no median. Leave it out.`,
        );
      }
      const quantiles = approximateQuantiles(present, probabilities, relativeError);
      const quantile = (probability: number) => quantiles[probabilities.indexOf(probability)];
      range[slot] = quantile(upper) - quantile(lower);
      median[slot] = quantile(0.5);
    });
    return new RobustScalerModel(new DenseVector(range), new DenseVector(median));
  }
}

export class RobustScalerModel extends declareStage(Model, {
  type: "RobustScalerModel",
  spark: "org.apache.spark.ml.feature.RobustScalerModel",
  summary: "A fitted RobustScaler.",
  params,
}) {
  constructor(
    readonly range: DenseVector,
    readonly median: DenseVector,
  ) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return scaledSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, withCentering, withScaling } = this.settings;
    const vectors = vectorsOfSize(data, inputCol, this.range.size);
    const shift = withCentering ? { origins: this.median.values, remedy: "Set withCentering to false." } : undefined;
    return data.withColumn(outputCol, standardized(vectors, withScaling ? this.range : undefined, shift));
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [{ range: this.range, median: this.median }]) } };
  }

  static async read(saved: SavedStage): Promise<RobustScalerModel> {
    const row = await saved.row("data", SAVED);
    return new RobustScalerModel(...savedVectors(row.range, row.median));
  }
}
