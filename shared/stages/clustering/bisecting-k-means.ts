import { sumOf } from "../../base/arrays.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { counted } from "../../base/wording.ts";
import { requireWeights, rowWeights } from "../../frame/checked.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { bisect } from "../../numeric/spark/clustering/bisect.ts";
import { leavesOf } from "../../numeric/spark/clustering/cluster-tree.ts";
import { readPoints } from "../../numeric/spark/clustering/points.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { Estimator } from "../../pipeline/stage.ts";
import { trainingRecord } from "../summaries/training.ts";
import { clusteringBytes } from "../working-memory.ts";
import { BisectingKMeansModel, bisectingParams } from "./bisecting-k-means-model.ts";
import { clusteredSchema } from "./clusters.ts";

export class BisectingKMeans extends declareStage(Estimator, {
  type: "BisectingKMeans",
  spark: "org.apache.spark.ml.clustering.BisectingKMeans",
  workingBytes: clusteringBytes,
  summary: "Groups rows into k clusters by dividing them in two again and again.",
  params: bisectingParams,
}) {
  protected outputSchema(input: Schema): Schema {
    requireWeights(input, this.getWeightCol());
    return clusteredSchema(input, this.settings);
  }

  train(data: DataFrame, context: FitContext): BisectingKMeansModel {
    const { featuresCol, weightCol, distanceMeasure, k, maxIter } = this.settings;
    const cosine = distanceMeasure === "cosine";
    const options = { ...this.settings, cosine, weights: rowWeights(data, weightCol) };
    const root = bisect(readPoints(data, featuresCol, cosine), options, context);
    const leaves = leavesOf(root);
    if (leaves.length < k)
      context.warn(`${this} made ${counted(leaves.length, "cluster")}, not ${k}: no more could be divided.`);
    const clusterSizes = Array.from({ length: k }, (_, index) => leaves[index]?.size ?? 0);
    const facts = { k, numIter: maxIter, trainingCost: sumOf(leaves.map(({ cost }) => cost)), clusterSizes };
    return new BisectingKMeansModel(root, trainingRecord(facts, data, context));
  }
}
