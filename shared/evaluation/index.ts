export { BinaryClassificationEvaluator } from "./binary-classification.ts";
export { ClusteringEvaluator } from "./clustering.ts";
export { MulticlassClassificationEvaluator } from "./multiclass-classification.ts";
export { MultilabelClassificationEvaluator } from "./multilabel-classification.ts";
export { RankingEvaluator } from "./ranking.ts";
export { RegressionEvaluator } from "./regression.ts";
