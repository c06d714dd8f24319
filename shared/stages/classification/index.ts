export { BoostedTreesClassificationModel } from "../booster/booster-model.ts";
export { BoostedTreesClassifier } from "./boosted-trees-classifier.ts";
export type { ClassificationModel, Classifier } from "./classifier.ts";
export { DecisionTreeClassificationModel, DecisionTreeClassifier } from "./decision-tree-classifier.ts";
export { ExtraTreesClassificationModel, ExtraTreesClassifier } from "./extra-trees-classifier.ts";
export { FMClassificationModel } from "./fm-classification-model.ts";
export { FMClassifier } from "./fm-classifier.ts";
export { GBTClassificationModel, GBTClassifier } from "./gbt-classifier.ts";
export { LinearSVC, LinearSVCModel } from "./linear-svc.ts";
export { LogisticRegression, LogisticRegressionModel } from "./logistic-regression.ts";
export { MultilabelClassifier, MultilabelClassifierModel } from "./multilabel-classifier.ts";
export {
  MultilayerPerceptronClassificationModel,
  MultilayerPerceptronClassifier,
} from "./multilayer-perceptron.ts";
export { NaiveBayes, NaiveBayesModel } from "./naive-bayes.ts";
export { NeuralNetworkClassificationModel, NeuralNetworkClassifier } from "./neural-network-classifier.ts";
export { OneVsRest, OneVsRestModel } from "./one-vs-rest.ts";
export { RandomForestClassificationModel, RandomForestClassifier } from "./random-forest-classifier.ts";
export { TabularNetworkClassificationModel, TabularNetworkClassifier } from "./tabular-network-classifier.ts";
