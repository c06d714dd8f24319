const kMeans = (name, params) => ({ name: `k-means-${name}`, stage: { type: "KMeans", params } });
const silhouette = (name, params) => ({
  name: `silhouette-${name}`,
  stage: { type: "ClusteringEvaluator", params: { predictionCol: "grade", ...params } },
});

export default [
  kMeans("defaults", {}),
  kMeans("weights", { k: 5, weightCol: "weight", seed: 3 }),
  kMeans("init-steps", { k: 6, initSteps: 4, maxIter: 1, seed: 4 }),
  kMeans("random", { k: 4, initMode: "random", seed: 5 }),
  kMeans("random-many", { k: 30, initMode: "random", seed: 6 }),
  kMeans("tol", { k: 7, tol: 0.5, seed: 7 }),
  kMeans("cosine", { k: 4, distanceMeasure: "cosine", weightCol: "weight", seed: 8 }),
  kMeans("sparse-cosine", { k: 3, featuresCol: "counts", distanceMeasure: "cosine", seed: 9 }),
  kMeans("sparse", { k: 3, featuresCol: "counts", seed: 10 }),
  silhouette("defaults", {}),
  silhouette("weights", { weightCol: "weight" }),
  silhouette("sparse-cosine", { featuresCol: "counts", distanceMeasure: "cosine", weightCol: "weight" }),
];
