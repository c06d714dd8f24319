export { NaiveBayes, NaiveBayesModel } from "./naive-bayes.ts";
