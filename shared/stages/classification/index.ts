export type { ClassificationModel, Classifier } from "./classifier.ts";
export { MultilabelClassifier, MultilabelClassifierModel } from "./multilabel-classifier.ts";
export {
  MultilayerPerceptronClassificationModel,
  MultilayerPerceptronClassifier,
} from "./multilayer-perceptron.ts";
export { NaiveBayes, NaiveBayesModel } from "./naive-bayes.ts";
export { OneVsRest, OneVsRestModel } from "./one-vs-rest.ts";
