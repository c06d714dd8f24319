import { requireWeights, singleRow, vectorsOfSize } from "../../frame/checked.ts";
import { numberColumn, type VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../frame/schema.ts";
import type { Vector } from "../../frame/vector.ts";
import { featuresCol, labelCol, predictionCol } from "../../params/common.ts";
import type { AdditiveScores } from "../../pipeline/additive-scores.ts";
import type { Settings } from "../../pipeline/declare.ts";
import { learnerStep, type RowColumns, type RowStep } from "../../pipeline/row-step.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";

export const regressorParams = { featuresCol, labelCol: { ...labelCol, columnUse: "number" } as const, predictionCol };

type RegressorSettings = Settings<typeof regressorParams> & { weightCol?: string };

function withPrediction(input: Schema, settings: RegressorSettings): Schema {
  input.require(settings.featuresCol, "vector");
  return input.add(settings.predictionCol, "double");
}

export abstract class Regressor extends Estimator {
  protected outputSchema(input: Schema): Schema {
    const settings = this.settings as RegressorSettings;
    input.require(settings.labelCol, NUMERIC);
    requireWeights(input, settings.weightCol);
    return withPrediction(input, settings);
  }
}

export abstract class RegressionModel extends Model {
  abstract readonly numFeatures: number;

  abstract predictions(features: VectorColumn): Float64Array;

  /** To implement if the features are not centred on 0: the vector from which explanations are measured. */
  protected typicalFeatures?(): Float64Array;

  predict(features: Vector): number {
    return this.predictions(singleRow(features, this.numFeatures))[0];
  }

  protected outputSchema(input: Schema): Schema {
    return withPrediction(input, this.settings as RegressorSettings);
  }

  protected compute(data: DataFrame): DataFrame {
    const settings = this.settings as RegressorSettings;
    const features = vectorsOfSize(data, settings.featuresCol, this.numFeatures);
    return data.withColumn(settings.predictionCol, numberColumn(this.predictions(features)));
  }

  override rowStep(columns: RowColumns): RowStep | undefined {
    const { featuresCol, predictionCol } = this.settings as RegressorSettings;
    const output = columns.indexOf(predictionCol);
    return learnerStep(columns, featuresCol, this.numFeatures, (features, cells) => {
      cells[output] = this.predictions(features)[0];
    });
  }

  /** Contributions are estimated, unless a model overrides this with a form that gives them exactly. */
  override additiveScores(): AdditiveScores {
    return {
      scale: "prediction",
      formOf: () => ({
        kind: "blackBox",
        typical: this.typicalFeatures?.(),
        scoresOf: (features) => this.predictions(features),
      }),
    };
  }
}
