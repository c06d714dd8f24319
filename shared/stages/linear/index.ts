export { GeneralizedLinearRegression, GeneralizedLinearRegressionModel } from "./generalized-linear-regression.ts";
export { LinearRegression, LinearRegressionModel } from "./linear-regression.ts";
export { LinearSVC, LinearSVCModel } from "./linear-svc.ts";
export { LogisticRegression, LogisticRegressionModel } from "./logistic-regression.ts";
