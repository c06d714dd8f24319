// A CrossValidator tunes two stages of a Pipeline at once. Add `stack: "Fanfold"` to run the fits on Lambda.
import { BinaryClassificationEvaluator, CrossValidator, ParamGridBuilder } from "fanfold";
import { messages, newMessages, textPipeline } from "./messages.ts";

const { pipeline, hashingTF, lr } = textPipeline();
const grid = new ParamGridBuilder().addGrid(hashingTF.numFeatures, [4, 1000]).addGrid(lr.regParam, [0.1, 0.01]).build();

const model = await new CrossValidator({
  estimator: pipeline,
  estimatorParamMaps: grid,
  evaluator: new BinaryClassificationEvaluator(),
  numFolds: 2,
  stratify: true,
  seed: 1,
}).fit(messages);

for (const [index, paramMap] of grid.entries()) {
  const params = `numFeatures ${paramMap.get(hashingTF.numFeatures)}, regParam ${paramMap.get(lr.regParam)}`;
  console.log(`${params}: areaUnderROC ${model.avgMetrics[index].toFixed(3)}`);
}
model.transform(newMessages).select("text", "prediction").show(2, false);
