import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { counted } from "../../base/wording.ts";
import { requireWeights, rowWeights } from "../../frame/checked.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { fitMixture } from "../../numeric/spark/clustering/expectation-maximization.ts";
import { readPoints } from "../../numeric/spark/clustering/points.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { Estimator } from "../../pipeline/stage.ts";
import { checkExpansion } from "../feature/size-limits.ts";
import { trainingRecord } from "../summaries/training.ts";
import { clusteringBytes } from "../working-memory.ts";
import { GaussianMixtureModel, mixtureParams, mixtureSchema } from "./gaussian-mixture-model.ts";

/** A fit holds this many matrices for each Gaussian: the sums, the old and the new covariance, and an inverse. */
const MATRICES_PER_GAUSSIAN = 4;

export class GaussianMixture extends declareStage(Estimator, {
  type: "GaussianMixture",
  spark: "org.apache.spark.ml.clustering.GaussianMixture",
  workingBytes: clusteringBytes,
  summary: "Groups rows into k Gaussians, and gives each row's probability of being from each.",
  params: mixtureParams,
}) {
  protected outputSchema(input: Schema): Schema {
    requireWeights(input, this.getWeightCol());
    return mixtureSchema(input, this.settings);
  }

  train(data: DataFrame, context: FitContext): GaussianMixtureModel {
    const { featuresCol, weightCol, k } = this.settings;
    const points = readPoints(data, featuresCol);
    const remedy = "Scale the features, or use fewer, as a PCA gives.";
    checkExpansion(MATRICES_PER_GAUSSIAN * k * points.size ** 2, "the covariances", remedy);
    const { gaussians, iterations, logLikelihood, strayRows } = fitMixture(
      points,
      rowWeights(data, weightCol),
      this.settings,
      context,
    );
    if (!Number.isFinite(logLikelihood)) throw new InputError(`the densities overflow. ${remedy}`);
    if (strayRows > points.length / 2) {
      context.warn(
        `${this} cannot place ${counted(strayRows, "row")}: each density is below Spark's floor of 2e-16, so the Gaussians seem equally likely. ${remedy}`,
      );
    }
    return new GaussianMixtureModel(
      gaussians,
      trainingRecord({ k, numIter: iterations, logLikelihood }, data, context),
    );
  }
}
