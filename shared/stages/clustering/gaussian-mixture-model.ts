import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { allocateSlots, denseColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { DenseMatrix } from "../../frame/matrix.ts";
import type { Schema } from "../../frame/schema.ts";
import { asDense, type DenseVector, type Vector, Vectors } from "../../frame/vector.ts";
import { type Gaussian, Mixture } from "../../numeric/spark/clustering/mixture.ts";
import {
  aggregationDepth,
  featuresCol,
  maxIter,
  predictionCol,
  probabilityCol,
  seed,
  weightCol,
} from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { declareStage, type Settings } from "../../pipeline/declare.ts";
import { Model } from "../../pipeline/stage.ts";
import { bestClasses } from "../classification/classifier.ts";
import { GaussianMixtureSummary, type MixtureFacts } from "../summaries/clustering.ts";
import { summaryOf, type Training } from "../summaries/training.ts";
import { clusterColumn, clusteredSchema, pointsOfSize } from "./clusters.ts";

export const mixtureParams = {
  featuresCol,
  predictionCol,
  probabilityCol,
  weightCol,
  k: param.integer("The number of Gaussians.", { default: 2, min: 2, simpler: "lower" }),
  maxIter: maxIter(100),
  tol: param.number("Iteration stops once the log-likelihood changes by no more than this.", { default: 0.01, min: 0 }),
  seed: seed(538009335),
  aggregationDepth,
};

export const mixtureSchema = (input: Schema, settings: Settings<typeof mixtureParams>): Schema =>
  clusteredSchema(input.add(settings.probabilityCol, "vector"), settings);

const SAVED = {
  weights: { array: "double" },
  mus: { array: "mllibVector" },
  sigmas: { array: "mllibMatrix" },
} as const;

export class GaussianMixtureModel extends declareStage(Model, {
  type: "GaussianMixtureModel",
  spark: "org.apache.spark.ml.clustering.GaussianMixtureModel",
  summary: "A fitted GaussianMixture.",
  params: mixtureParams,
}) {
  readonly numFeatures: number;
  /** Each Gaussian's share of the rows. */
  readonly weights: readonly number[];
  readonly gaussians: readonly { readonly mean: DenseVector; readonly cov: DenseMatrix }[];
  private readonly mixture: Mixture;

  constructor(
    gaussians: readonly Gaussian[],
    private readonly training?: Training<MixtureFacts>,
  ) {
    super();
    const size = gaussians[0].mean.length;
    this.numFeatures = size;
    this.weights = gaussians.map(({ weight }) => weight);
    this.gaussians = gaussians.map(({ mean, covariance }) => ({
      mean: Vectors.dense(mean),
      cov: new DenseMatrix(size, size, covariance),
    }));
    this.mixture = new Mixture(gaussians);
  }

  /** The columns `mean` and `cov`. A column holds no matrices, so `cov` is a vector of the rows in turn. */
  get gaussiansDF(): DataFrame {
    return DataFrame.fromRows(this.gaussians.map(({ mean, cov }) => ({ mean, cov: Vectors.dense(cov.values) })));
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): GaussianMixtureSummary {
    return summaryOf(this, this.training, GaussianMixtureSummary);
  }

  /** The index of the likeliest Gaussian. */
  predict(features: Vector): number {
    return this.predictProbability(features).argmax();
  }

  predictProbability(features: Vector): DenseVector {
    return Vectors.dense(this.probabilities(DataFrame.fromRows([{ features }]), "features").map(([share]) => share));
  }

  private probabilities(data: DataFrame, name: string): Float64Array[] {
    const { mixture } = this;
    const points = pointsOfSize(data, name, this.numFeatures);
    const slots = allocateSlots(points.length, this.weights.length);
    for (let row = 0; row < points.length; row++) {
      if (!Number.isFinite(mixture.measure(points, row)))
        throw new InputError(
          `the density of row ${row + 1} of column ${quote(name)} overflows. Scale the features first.`,
        );
      for (let index = 0; index < slots.length; index++) slots[index][row] = mixture.shares[index];
    }
    return slots;
  }

  protected outputSchema(input: Schema): Schema {
    return mixtureSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { featuresCol, probabilityCol, predictionCol } = this.settings;
    const probabilities = this.probabilities(data, featuresCol);
    return data
      .withColumn(probabilityCol, denseColumn(data.numRows, probabilities))
      .withColumn(predictionCol, clusterColumn(bestClasses(probabilities), probabilities.length));
  }

  override write(): SavedForm {
    const [mus, sigmas] = [this.gaussians.map(({ mean }) => mean), this.gaussians.map(({ cov }) => cov)];
    return { tables: { data: table(SAVED, [{ weights: this.weights, mus, sigmas }]) } };
  }

  static async read(saved: SavedStage): Promise<GaussianMixtureModel> {
    const { weights, mus, sigmas } = await saved.row("data", SAVED);
    const sizes = new Set([
      ...mus.map(({ size }) => size),
      ...sigmas.flatMap(({ numRows, numCols }) => [numRows, numCols]),
    ]);
    if (sizes.size !== 1 || mus.length !== weights.length || sigmas.length !== weights.length)
      throw new RangeError("its weights, means and covariances do not fit each other");
    return new GaussianMixtureModel(
      weights.map((weight, at) => ({ weight, mean: asDense(mus[at]).values, covariance: sigmas[at].values })),
    );
  }
}
