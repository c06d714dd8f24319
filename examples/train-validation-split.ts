// A TrainValidationSplit scores each candidate once, which is cheaper than folds and less sure.
import {
  DataFrame,
  LinearRegression,
  ParamGridBuilder,
  RegressionEvaluator,
  TrainValidationSplit,
  Vectors,
} from "fanfold";

const data = DataFrame.fromRows(
  Array.from({ length: 300 }, (_, row) => {
    const [a, b, noise] = [Math.sin(row), Math.cos(2.3 * row), Math.sin(7.1 * row * row)];
    return { features: Vectors.dense(a, b), label: 4 + 3 * a - 2 * b + 0.3 * noise };
  }),
);
const [training, test] = data.randomSplit([0.9, 0.1], 12345);

const lr = new LinearRegression({ maxIter: 10 });
const grid = new ParamGridBuilder()
  .addGrid(lr.regParam, [0.1, 0.01])
  .addGrid(lr.fitIntercept)
  .addGrid(lr.elasticNetParam, [0, 0.5, 1])
  .build();
const evaluator = new RegressionEvaluator();

const model = await new TrainValidationSplit({
  estimator: lr,
  estimatorParamMaps: grid,
  evaluator,
  trainRatio: 0.8,
}).fit(training);

console.log(
  `${model.validationMetrics.length} candidates; rmse on the test rows: ${evaluator.evaluate(model.transform(test)).toFixed(1)}`,
);
