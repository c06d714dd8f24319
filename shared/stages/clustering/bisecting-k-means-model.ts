import { sumOf } from "../../base/arrays.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { asDense, type DenseVector, type Vector, Vectors } from "../../frame/vector.ts";
import { type Cluster, costsAround, leavesOf, rowsByLeaf } from "../../numeric/spark/clustering/cluster-tree.ts";
import { featuresCol, predictionCol, seed, weightCol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import type { SparkRow } from "../../persistence/spark-types.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { Model } from "../../pipeline/stage.ts";
import { type CenterFacts, KMeansSummary } from "../summaries/clustering.ts";
import { summaryOf, type Training } from "../summaries/training.ts";
import { clusterColumn, clusteredSchema, distanceMeasure, pointsOfSize } from "./clusters.ts";

export const bisectingParams = {
  featuresCol,
  predictionCol,
  weightCol,
  k: param.integer("The number of clusters. There are fewer if no more can be divided.", {
    default: 4,
    min: 2,
    simpler: "lower",
  }),
  distanceMeasure,
  minDivisibleClusterSize: param.number(
    "The fewest rows in a cluster that is divided or, below 1, their share of all.",
    {
      default: 1,
      above: 0,
      simpler: "higher",
    },
  ),
  maxIter: param.integer("The most iterations for each division.", { default: 20, min: 1, simpler: "lower" }),
  seed: seed(566573821),
};

/** Leaves are numbered from 0 up, and inner nodes from -1 down. */
const NODE = {
  index: "integer",
  size: "long",
  center: "mllibVector",
  norm: "double",
  cost: "double",
  height: "double",
  children: { array: "integer" },
} as const;
const ROOT = -1;

export class BisectingKMeansModel extends declareStage(Model, {
  type: "BisectingKMeansModel",
  spark: "org.apache.spark.ml.clustering.BisectingKMeansModel",
  summary: "A fitted BisectingKMeans.",
  params: bisectingParams,
}) {
  readonly numFeatures: number;

  constructor(
    private readonly root: Cluster,
    private readonly training?: Training<CenterFacts>,
  ) {
    super();
    this.numFeatures = root.center.length;
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): KMeansSummary {
    return summaryOf(this, this.training, KMeansSummary);
  }

  clusterCenters(): DenseVector[] {
    return leavesOf(this.root).map(({ center }) => Vectors.dense(center));
  }

  /** The index of the cluster that the row reaches. */
  predict(features: Vector): number {
    return this.assign(DataFrame.fromRows([{ features }]), "features").parts.findIndex((rows) => rows.length > 0);
  }

  /** The sum of the rows' squared (or cosine) distances from their clusters' centers. */
  computeCost(data: DataFrame): number {
    const { points, parts } = this.assign(data, this.getFeaturesCol());
    if (points.length === 0) return 0;
    return sumOf(
      leavesOf(this.root).map(({ center }, at) => sumOf(costsAround(points, parts[at], center, this.isCosine))),
    );
  }

  private get isCosine(): boolean {
    return this.getDistanceMeasure() === "cosine";
  }

  private assign(data: DataFrame, name: string) {
    const points = pointsOfSize(data, name, this.numFeatures, this.isCosine);
    return { points, parts: rowsByLeaf(points, this.root) };
  }

  protected outputSchema(input: Schema): Schema {
    return clusteredSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { parts } = this.assign(data, this.getFeaturesCol());
    const clusterOf = new Int32Array(data.numRows);
    for (const [index, rows] of parts.entries()) for (const row of rows) clusterOf[row] = index;
    return data.withColumn(this.getPredictionCol(), clusterColumn(clusterOf, parts.length));
  }

  override write(): SavedForm {
    const rows: SparkRow<typeof NODE>[] = [];
    let [nextLeaf, nextInner] = [0, ROOT];
    const add = ({ center: values, size, cost, children }: Cluster): number => {
      const index = children.length > 0 ? nextInner-- : nextLeaf++;
      const center = Vectors.dense(values);
      const squared = Math.max(0, ...children.map((child) => center.squaredDistance(child.center)));
      const height = this.isCosine ? squared / 2 : Math.sqrt(squared);
      rows.push({ index, size, center, norm: center.norm(2), cost, height, children: children.map(add) });
      return index;
    };
    const data = {
      class: "org.apache.spark.mllib.clustering.BisectingKMeansModel",
      version: "3.0",
      rootId: add(this.root),
      distanceMeasure: this.getDistanceMeasure(),
      trainingCost: sumOf(leavesOf(this.root).map(({ cost }) => cost)),
    };
    return { documents: { data }, tables: { "data/data": table(NODE, rows) } };
  }

  static async read(saved: SavedStage): Promise<BisectingKMeansModel> {
    const rows = await saved.rows("data/data", NODE);
    const unread = new Map(rows.map((row) => [row.index, row]));
    let nextLeaf = 0;
    const take = (index: number): Cluster => {
      const row = unread.get(index);
      if (!row || row.center.size !== rows[0].center.size || (row.children.length === 0 && index !== nextLeaf++))
        throw new RangeError(`its node ${index} is missing or out of place`);
      unread.delete(index);
      return { center: asDense(row.center).values, size: row.size, cost: row.cost, children: row.children.map(take) };
    };
    return new BisectingKMeansModel(take(unread.has(ROOT) ? ROOT : 0));
  }
}
