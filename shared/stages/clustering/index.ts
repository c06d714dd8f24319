export { ClusteringEvaluator } from "../../evaluation/clustering-evaluator.ts";
export { KMeans, KMeansModel, type KMeansSummary } from "./k-means.ts";
