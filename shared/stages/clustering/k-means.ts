import type { FitContext } from "../../base/fit-context.ts";
import { counted } from "../../base/wording.ts";
import { requireWeights, rowWeights } from "../../frame/checked.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { type DenseMatrix, zeroMatrix } from "../../frame/matrix.ts";
import type { Schema } from "../../frame/schema.ts";
import { asDense, DenseVector, type Vector } from "../../frame/vector.ts";
import { parallelCenters, randomCenters } from "../../numeric/spark/clustering/initial-centers.ts";
import { runLloyd } from "../../numeric/spark/clustering/lloyd.ts";
import { readPoints } from "../../numeric/spark/clustering/points.ts";
import { featuresCol, maxBlockSizeInMB, maxIter, predictionCol, seed, weightCol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { type CenterFacts, KMeansSummary } from "../summaries/clustering.ts";
import { summaryOf, type Training, trainingRecord } from "../summaries/training.ts";
import { clusteringBytes } from "../working-memory.ts";
import { clusterColumn, clusteredSchema, distanceMeasure, pointsOfSize } from "./clusters.ts";

const params = {
  featuresCol,
  predictionCol,
  weightCol,
  k: param.integer("The number of clusters. There are fewer if the data has too few distinct rows.", {
    default: 2,
    min: 2,
    simpler: "lower",
  }),
  distanceMeasure,
  initMode: param.choice("How the first centers are drawn: spread out, or evenly.", ["k-means||", "random"], {
    default: "k-means||",
  }),
  initSteps: param.integer("The rounds of drawing in k-means||.", { default: 2, min: 1 }),
  maxIter: maxIter(20),
  tol: param.number("Iteration stops once no center moves further than this.", { default: 1e-4, min: 0 }),
  seed: seed(-1689246527),
  solver: param.choice("Whether Spark works by rows or by blocks.", ["auto", "row", "block"], {
    default: "auto",
    noEffect: true,
  }),
  maxBlockSizeInMB,
  // `fanfoldOnly` keeps it out of Spark's saved params, as Spark 3.5 would refuse it.
  intermediateStorageLevel: param.string("How Spark 4 stores the rows while it fits.", {
    noEffect: true,
    fanfoldOnly: true,
  }),
};

const SAVED = { clusterIdx: "integer", clusterCenter: "vector" } as const;

export class KMeans extends declareStage(Estimator, {
  type: "KMeans",
  spark: "org.apache.spark.ml.clustering.KMeans",
  workingBytes: clusteringBytes,
  summary: "Groups rows into k clusters, each around its mean.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    requireWeights(input, this.getWeightCol());
    return clusteredSchema(input, this.settings);
  }

  train(data: DataFrame, context: FitContext): KMeansModel {
    const { featuresCol, weightCol, k, distanceMeasure, initMode, initSteps, maxIter, tol, seed } = this.settings;
    const cosine = distanceMeasure === "cosine";
    const points = readPoints(data, featuresCol);
    const measured = readPoints(data, featuresCol, cosine);
    const { centers, clusterOf, iterations, cost } = runLloyd(
      measured,
      () =>
        initMode === "random" ? randomCenters(points, k, seed) : parallelCenters(points, measured, k, seed, initSteps),
      { weights: rowWeights(data, weightCol), maxIter, settledMove: cosine ? 2 * tol : tol * tol, unitLength: cosine },
      context,
    );
    if (centers.numRows < k) {
      context.warn(`${this} made ${counted(centers.numRows, "cluster")}, not ${k}: it drew too few distinct rows.`);
    }
    const clusterSizes = new Array<number>(k).fill(0);
    for (let row = 0; row < clusterOf.length; row++) clusterSizes[clusterOf[row]]++;
    const facts = { k, numIter: iterations, trainingCost: cosine ? cost / 2 : cost, clusterSizes };
    return new KMeansModel(centers, trainingRecord(facts, data, context));
  }
}

export class KMeansModel extends declareStage(Model, {
  type: "KMeansModel",
  spark: "org.apache.spark.ml.clustering.KMeansModel",
  summary: "A fitted KMeans.",
  params,
}) {
  constructor(
    private readonly centers: DenseMatrix,
    private readonly training?: Training<CenterFacts>,
  ) {
    super();
  }

  get numFeatures(): number {
    return this.centers.numCols;
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): KMeansSummary {
    return summaryOf(this, this.training, KMeansSummary);
  }

  clusterCenters(): DenseVector[] {
    return Array.from({ length: this.centers.numRows }, (_, index) => new DenseVector(this.centers.row(index).slice()));
  }

  /** The index of the nearest cluster. */
  predict(features: Vector): number {
    return this.clustersOf(DataFrame.fromRows([{ features }]), "features")[0];
  }

  protected outputSchema(input: Schema): Schema {
    return clusteredSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { featuresCol, predictionCol } = this.settings;
    return data.withColumn(predictionCol, clusterColumn(this.clustersOf(data, featuresCol), this.centers.numRows));
  }

  private clustersOf(data: DataFrame, name: string): Int32Array {
    return pointsOfSize(data, name, this.numFeatures, this.getDistanceMeasure() === "cosine").nearest(this.centers)
      .clusterOf;
  }

  override write(): SavedForm {
    const rows = this.clusterCenters().map((clusterCenter, clusterIdx) => ({ clusterIdx, clusterCenter }));
    return { tables: { data: table(SAVED, rows) } };
  }

  static async read(saved: SavedStage): Promise<KMeansModel> {
    const rows = (await saved.rows("data", SAVED)).sort((a, b) => a.clusterIdx - b.clusterIdx);
    const size = rows[0]?.clusterCenter.size;
    if (!size || rows.some(({ clusterCenter }) => clusterCenter.size !== size)) {
      throw new RangeError("its centers are missing, or differ in size");
    }
    const centers = zeroMatrix(rows.length, size);
    for (const [index, { clusterCenter }] of rows.entries()) centers.row(index).set(asDense(clusterCenter).values);
    return new KMeansModel(centers);
  }
}
