import { sumOf } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { finiteNumbers, requireWeights, rowWeights } from "../frame/checked.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../frame/schema.ts";
import { POINT_TYPES, type Points, readPoints } from "../numeric/spark/clustering/points.ts";
import { featuresCol, predictionCol, weightCol } from "../params/common.ts";
import { param } from "../params/spec.ts";
import { declareStage } from "../pipeline/declare.ts";
import { Evaluator } from "./evaluator.ts";

/**
 * A row's mean squared distance from a cluster's rows is its squared distance from their mean, plus their own spread
 * around it. So no two rows are ever compared.
 */
function silhouette(points: Points, clusterOf: Int32Array, numClusters: number, weights?: Float64Array): number {
  const { totals, means } = points.means(clusterOf, numClusters, weights);
  if (totals.filter((total) => total > 0).length < 2) {
    throw new InputError("all rows are in one cluster, and the silhouette needs two. Score more rows, or raise k.");
  }
  const ruler = points.rulerTo(means);
  const spreads = new Float64Array(numClusters);
  for (const [row, own] of clusterOf.entries()) spreads[own] += ((weights?.[row] ?? 1) * ruler(row)[own]) / totals[own];

  let sum = 0;
  for (const [row, own] of clusterOf.entries()) {
    const weight = weights?.[row] ?? 1;
    if (weight === 0 || weight === totals[own]) continue;
    const distances = ruler(row);
    const within = ((distances[own] + spreads[own]) * totals[own]) / (totals[own] - weight);
    let between = Infinity;
    for (let other = 0; other < numClusters; other++) {
      if (other !== own && totals[other] > 0) between = Math.min(between, distances[other] + spreads[other]);
    }
    if (between !== within) sum += (weight * (between - within)) / Math.max(between, within);
  }
  return sum / sumOf(totals);
}

export class ClusteringEvaluator extends declareStage(Evaluator, {
  type: "ClusteringEvaluator",
  spark: "org.apache.spark.ml.evaluation.ClusteringEvaluator",
  summary: "Scores clusters, from -1 to 1, by how much nearer each row is to its own than to the next.",
  params: {
    featuresCol,
    predictionCol,
    weightCol,
    metricName: param.choice("The metric.", ["silhouette"], { default: "silhouette" }),
    distanceMeasure: param.choice("How distance is measured.", ["squaredEuclidean", "cosine"], {
      default: "squaredEuclidean",
    }),
  },
}) {
  protected requireColumns(schema: Schema): void {
    const { featuresCol, predictionCol, weightCol } = this.settings;
    schema.require(featuresCol, POINT_TYPES);
    schema.require(predictionCol, NUMERIC);
    requireWeights(schema, weightCol);
  }

  protected score(data: DataFrame): number {
    const { featuresCol, predictionCol, weightCol, distanceMeasure } = this.settings;
    const { values } = finiteNumbers(data, predictionCol);
    const indexOf = new Map(Array.from(new Set(values), (cluster, index) => [cluster, index]));
    const clusterOf = Int32Array.from(values, (cluster) => indexOf.get(cluster) as number);
    const points = readPoints(data, featuresCol, distanceMeasure === "cosine");
    return silhouette(points, clusterOf, indexOf.size, rowWeights(data, weightCol));
  }
}
