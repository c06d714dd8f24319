export { DecisionTreeClassificationModel, DecisionTreeClassifier } from "./decision-tree-classifier.ts";
export { DecisionTreeRegressionModel, DecisionTreeRegressor } from "./decision-tree-regressor.ts";
export { GBTClassificationModel, GBTClassifier } from "./gbt-classifier.ts";
export { GBTRegressionModel, GBTRegressor } from "./gbt-regressor.ts";
export { RandomForestClassificationModel, RandomForestClassifier } from "./random-forest-classifier.ts";
export { RandomForestRegressionModel, RandomForestRegressor } from "./random-forest-regressor.ts";
