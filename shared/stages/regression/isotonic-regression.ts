import { countBelow } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { finiteNumbers, requireWeights, rowWeights } from "../../frame/checked.ts";
import { numberColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../frame/schema.ts";
import { type DenseVector, isVector, type Vector, Vectors } from "../../frame/vector.ts";
import { toDense } from "../../frame/vector-layout.ts";
import { fitIsotonic } from "../../numeric/spark/isotonic.ts";
import { weightCol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { declareStage, type Settings } from "../../pipeline/declare.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { selectSlots } from "../feature/selection/select-slots.ts";
import { regressorParams } from "./regressor.ts";

const params = {
  ...regressorParams,
  featuresCol: param.string("The column of the feature: numbers, or vectors.", { default: "features" }),
  weightCol,
  isotonic: param.boolean("Whether the prediction rises with the feature, or falls.", { default: true }),
  featureIndex: param.integer("The feature's slot, if the column holds vectors.", { default: 0, min: 0 }),
};

const SAVED = { boundaries: { array: "double" }, predictions: { array: "double" }, isotonic: "boolean" } as const;

function predictedSchema(input: Schema, { featuresCol, predictionCol }: Settings<typeof params>): Schema {
  input.require(featuresCol, [...NUMERIC, "vector"]);
  return input.add(predictionCol, "double");
}

const featureIn = (data: DataFrame, { featuresCol, featureIndex }: Settings<typeof params>): Float64Array =>
  data.column(featuresCol).kind === "number"
    ? data.numbers(featuresCol).values
    : toDense(selectSlots(data, featuresCol, [featureIndex])).slots[0];

export class IsotonicRegression extends declareStage(Estimator, {
  type: "IsotonicRegression",
  spark: "org.apache.spark.ml.regression.IsotonicRegression",
  summary: "Predicts a number from one feature by a line that never falls, as for calibrating scores.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    input.require(this.getLabelCol(), NUMERIC);
    requireWeights(input, this.getWeightCol());
    return predictedSchema(input, this.settings);
  }

  train(data: DataFrame): IsotonicRegressionModel {
    const { featuresCol, labelCol, weightCol, isotonic } = this.settings;
    const feature = featureIn(data, this.settings);
    if (!feature.every(Number.isFinite))
      throw new InputError(`the feature in column ${quote(featuresCol)} holds NaN or an infinity. Drop those rows.`);
    const rising = (values: Float64Array) => (isotonic ? values : values.map((value) => 0 - value));
    const labels = rising(finiteNumbers(data, labelCol).values);
    const { boundaries, predictions } = fitIsotonic(feature, labels, rowWeights(data, weightCol));
    return new IsotonicRegressionModel(Vectors.dense(boundaries), Vectors.dense(rising(predictions)));
  }
}

export class IsotonicRegressionModel extends declareStage(Model, {
  type: "IsotonicRegressionModel",
  spark: "org.apache.spark.ml.regression.IsotonicRegressionModel",
  summary: "A fitted IsotonicRegression.",
  params,
}) {
  readonly numFeatures = 1;

  constructor(
    /** The features at the line's corners, in ascending order. */
    readonly boundaries: DenseVector,
    /** The prediction at each corner. */
    readonly predictions: DenseVector,
  ) {
    super();
  }

  /** Given a vector, it reads the slot `featureIndex`. */
  predict(feature: number | Vector): number {
    if (typeof feature === "number") return this.lineAt(feature);
    if (!isVector(feature)) throw new InputError(`predict takes a number or a vector, not ${quote(feature)}.`);
    return this.lineAt(featureIn(DataFrame.fromRows([{ [this.getFeaturesCol()]: feature }]), this.settings)[0]);
  }

  /** The line is straight between its corners, and level beyond the outer ones. NaN gives NaN. */
  private lineAt(feature: number): number {
    const [xs, ys] = [this.boundaries.values, this.predictions.values];
    if (Number.isNaN(feature)) return Number.NaN;
    const next = countBelow(xs, feature);
    if (next === xs.length) return ys[next - 1];
    if (next === 0 || xs[next] === feature) return ys[next];
    return ys[next - 1] + ((ys[next] - ys[next - 1]) * (feature - xs[next - 1])) / (xs[next] - xs[next - 1]);
  }

  protected outputSchema(input: Schema): Schema {
    return predictedSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const predictions = featureIn(data, this.settings).map((feature) => this.lineAt(feature));
    return data.withColumn(this.getPredictionCol(), numberColumn(predictions));
  }

  override write(): SavedForm {
    const [boundaries, predictions] = [this.boundaries.toArray(), this.predictions.toArray()];
    return { tables: { data: table(SAVED, [{ boundaries, predictions, isotonic: this.getIsotonic() }]) } };
  }

  static async read(saved: SavedStage): Promise<IsotonicRegressionModel> {
    const { boundaries, predictions } = await saved.row("data", SAVED);
    const ascend = boundaries.every((boundary, at) => at === 0 || boundary >= boundaries[at - 1]);
    if (!ascend || boundaries.length === 0 || boundaries.length !== predictions.length)
      throw new RangeError("its boundaries do not ascend, or do not fit its predictions");
    return new IsotonicRegressionModel(Vectors.dense(boundaries), Vectors.dense(predictions));
  }
}
