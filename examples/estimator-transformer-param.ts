// An Estimator is fitted into a Model, which is a Transformer. Params are set on the stage, or for one call.
import { DataFrame, LogisticRegression, ParamMap, Vectors } from "fanfold";

const training = DataFrame.fromRows([
  { label: 1, features: Vectors.dense(0.2, 1.4, 0.3) },
  { label: 0, features: Vectors.dense(2.3, 0.9, -0.8) },
  { label: 0, features: Vectors.dense(1.8, 1.2, 1.1) },
  { label: 1, features: Vectors.dense(-0.1, 1.0, -0.6) },
]);

const lr = new LogisticRegression({ maxIter: 10 }).setRegParam(0.01);
console.log(lr.explainParam(lr.regParam));

const first = await lr.fit(training);
console.log(`first model: regParam ${first.parent?.extractParamMap().get(lr.regParam)}`);

// A ParamMap overrides the stage's own values for this fit, and leaves the stage as it is.
const overrides = new ParamMap(lr.maxIter.w(30)).put(lr.regParam, 0.1).put(lr.threshold, 0.55);
const second = await lr.fit(training, overrides.combine(new ParamMap(lr.probabilityCol.w("chance"))));
console.log(`second model: regParam ${second.getRegParam()}`);

const unseen = DataFrame.fromRows([
  { features: Vectors.dense(-0.8, 1.6, 1.0) },
  { features: Vectors.dense(2.9, 1.1, 0) },
]);
second.transform(unseen).select("features", "chance", "prediction").show(2, false);
