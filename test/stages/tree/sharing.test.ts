import { describe, expect, it } from "vitest";
import {
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  GBTClassifier,
  GBTRegressor,
  RandomForestClassifier,
  RandomForestRegressor,
  StringIndexer,
  VectorAssembler,
} from "../../../shared/index.ts";
import { binFeatures } from "../../../shared/numeric/spark/trees/bins.ts";
import { mixedData } from "../../support/mixed-data.ts";

const raw = mixedData(600)
  .withColumn("held", (row) => row.id % 4 === 0)
  .withColumn("weight", (row) => row.weight / 3);
const indexed = (await new StringIndexer({ inputCol: "colour", outputCol: "hue" }).fit(raw)).transform(raw);
const data = new VectorAssembler({ inputCols: ["features", "hue", "counts"], outputCol: "all" }).transform(indexed);

const depths = [0, 1, 3, 6].map((maxDepth) => ({ maxDepth }));
const forests = [...depths, { numTrees: 2 }, { numTrees: 3, maxDepth: 2 }];
const rounds = [1, 2, 7].map((maxIter) => ({ maxIter }));
const [grades, target] = [{ labelCol: "grade" }, { labelCol: "target" }];

describe("a narrowed model is the model that a fit gives", () => {
  it.for([
    [DecisionTreeClassifier, { ...grades, maxDepth: 12, weightCol: "weight" }, depths],
    [DecisionTreeRegressor, { ...target, maxDepth: 12 }, depths],
    [RandomForestClassifier, { labelCol: "answer", maxDepth: 12, numTrees: 5 }, forests],
    [RandomForestRegressor, { ...target, maxDepth: 12, numTrees: 5, weightCol: "weight" }, forests],
    [RandomForestRegressor, { ...target, numTrees: 5, featureSubsetStrategy: "sqrt" }, [{ numTrees: 1 }]],
    [GBTClassifier, { subsamplingRate: 0.6, featureSubsetStrategy: "sqrt" }, rounds],
    [GBTRegressor, { ...target, maxDepth: 1, validationIndicatorCol: "held" }, [...rounds, { maxIter: 19 }]],
  ])("%#: %o", async ([Stage, params, narrowings]) => {
    const wide = new Stage({ ...params, featuresCol: "all", uid: "trees" });
    const wideModel = await wide.fit(data);
    for (const narrowing of narrowings) {
      const narrow = new Stage({ ...params, ...narrowing, featuresCol: "all", uid: "trees" });
      const [cut, fitted] = [narrow.fitFrom(wideModel), await narrow.fit(data)];
      expect(narrow.canFitFrom(wide)).toBe(true);
      expect(cut.ensemble).toEqual(fitted.ensemble);
      expect([cut.settings, cut.classLabels]).toEqual([fitted.settings, fitted.classLabels]);
    }
  });
});

it("does not cut one tree from a forest that drew fewer features", () => {
  const forest = (numTrees) => new RandomForestClassifier({ numTrees });
  expect(forest(1).canFitFrom(forest(2))).toBe(false);
  expect(forest(1).canFitFrom(forest(1).setMaxDepth(9))).toBe(true);
});

it("does not cut boosting short where later trees decide which are kept", () => {
  const gbt = new GBTRegressor({ validationIndicatorCol: "held", validationTol: 0 });
  expect(gbt.canFitFrom(gbt.copy().setMaxIter(50))).toBe(false);
});

it("bins a column once for each maxBins and set of weights", () => {
  const [features, weights] = [data.vectors("all"), data.numbers("weight").values];
  const first = binFeatures(features, undefined, 32, 1);
  expect(binFeatures(features, undefined, 32, 2)).toBe(first);
  expect(binFeatures(features, undefined, 16, 1)).not.toBe(first);
  expect(binFeatures(features, weights, 32, 1)).not.toBe(first);
});
