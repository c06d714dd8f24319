import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  DataFrame,
  declareStage,
  GBTClassifier,
  GBTRegressor,
  IDF,
  InputError,
  LinearSVC,
  LogisticRegression,
  LogisticRegressionModel,
  MulticlassClassificationEvaluator,
  ParamGridBuilder,
  ParamMap,
  Pipeline,
  PipelineModel,
  param,
  Tokenizer,
  Transformer,
  VectorIndexer,
  Vectors,
} from "../../shared/index.ts";
import { mixedData } from "../support/mixed-data.ts";
import { scratchFolder } from "../support/scratch.ts";
import { Centre, CentreModel, registerToyStages, valuesOf } from "../support/toy-stages.ts";

registerToyStages();

const data = mixedData();

describe("params", () => {
  it("are set together, or not at all", () => {
    const lr = new LogisticRegression().setParams({ maxIter: 5, regParam: 0.1 });
    expect(() => lr.setParams({ maxIter: 7, regParam: -1 })).toThrow("regParam must be");
    expect(() => lr.setParams({ maxIters: 7 })).toThrow('Did you mean "maxIter"?');
    expect([lr.getMaxIter(), lr.getRegParam()]).toEqual([5, 0.1]);
  });

  it("are known by name", () => {
    const lr = new LogisticRegression().set("maxIter", 5);
    expect([lr.getOrDefault("regParam"), lr.get("maxIter"), lr.getDefault("maxIter")]).toEqual([0, 5, 100]);
    expect([lr.hasDefault("tol"), lr.hasDefault(lr.weightCol), lr.isDefined("weightCol")]).toEqual([
      true,
      false,
      false,
    ]);
    expect(lr.explainParam("maxIter")).toContain("(default: 100, current: 5)");
    expect(lr.clear("maxIter").isSet("maxIter")).toBe(false);
    expect(() => lr.getOrDefault("regparam")).toThrow('Did you mean "regParam"?');
  });

  it("give thresholds from a threshold", () => {
    expect(new LogisticRegression().setThreshold(0.7).getThresholds()).toEqual([1 - 0.7, 0.7]);
  });

  it("are fixed in a grid in any of Spark's forms", () => {
    const lr = new LogisticRegression({ uid: "lr" });
    const [map] = new ParamGridBuilder()
      .baseOn([lr.predictionCol, "p"], new Map([[lr.maxIter, 3]]), lr.tol.w(1))
      .build();
    expect(map.toJSON()).toEqual({ "lr.predictionCol": "p", "lr.maxIter": 3, "lr.tol": 1 });
    expect(() => new ParamGridBuilder().baseOn({ maxIter: 3 })).toThrow("such as [lr.maxIter, 10]");
  });

  it("leave a user's own params and methods of those names alone", () => {
    abstract class Base extends Transformer {
      setParams = undefined;
      fitMultiple() {
        return "base";
      }
    }
    const params = { hasDefault: param.boolean("", { default: true }) };
    class Own extends declareStage(Base, { type: "Own", summary: "", params }) {}
    const own = new Own({ hasDefault: false });
    expect([own.getHasDefault(), own.hasDefault.name, own.fitMultiple()]).toEqual([false, "hasDefault", "base"]);
    expect(() => declareStage(Tokenizer, { type: "Further", summary: "", params })).not.toThrow();
  });
});

describe("models", () => {
  it("come from fitMultiple with their indices", async () => {
    const lr = new LogisticRegression();
    const fitted = [];
    const paramMaps = [1, 2].map((count) => new ParamMap(lr.maxIter.w(count)));
    for await (const [index, model] of lr.fitMultiple(data, paramMaps)) fitted.push([index, model.getMaxIter()]);
    expect(fitted).toEqual([
      [0, 1],
      [1, 2],
    ]);
  });

  it.for([GBTClassifier, GBTRegressor])("of boosting tell their number of trees as forests do: %#", async (Learner) => {
    expect((await new Learner({ maxIter: 2 }).fit(data)).getNumTrees()).toBe(2);
  });

  it("score one row as they score a frame", async () => {
    const model = await new LogisticRegression({ labelCol: "grade" }).fit(data);
    const { features, rawPrediction, probability } = model.transform(data).first();
    expect([model.predictRaw(features), model.predictProbability(features)]).toEqual([rawPrediction, probability]);
    const svc = await new LinearSVC({ maxIter: 2 }).fit(data);
    expect(() => svc.predictProbability(features)).toThrow("Use predictRaw");
  });

  it.for([
    [PipelineModel, () => new Pipeline({ stages: [new Tokenizer({ inputCol: "text" })] }).fit(data)],
    [LogisticRegressionModel, () => new LogisticRegression().fit(data)],
    [Tokenizer, () => new Tokenizer({ inputCol: "text" })],
    [CentreModel, () => new Centre({ inputCol: "x0" }).fit(data)],
  ])("save by write() and load by read(): %#", async ([Class, make]) => {
    const [model, folder] = [await make(), join(scratchFolder(), "model")];
    await model.write().save(folder);
    await expect(model.write().save(folder)).rejects.toThrow("already holds a model");
    await model.write().overwrite().save(folder);
    expect((await Class.read().load(folder)).transform(data).collect()).toEqual(model.transform(data).collect());
    await expect(Class.read().load(join(folder, "nothing"))).rejects.toThrow(InputError);
  });
});

describe("Spark's values", () => {
  it("IDF counts no documents for a term below minDocFreq", async () => {
    const counts = DataFrame.fromRows(
      [
        [1, 2],
        [0, 1],
        [3, 0.2],
      ].map((tf) => ({ tf: Vectors.dense(tf) })),
    );
    expect([...(await new IDF({ minDocFreq: 3, inputCol: "tf" }).fit(counts)).docFreq]).toEqual([0, 3]);
  });

  it("logLoss takes lists for vectors", () => {
    const rows = DataFrame.fromRows([{ label: 1, probability: [0.2, 0.8] }]);
    expect(new MulticlassClassificationEvaluator({ metricName: "logLoss" }).evaluate(rows)).toBe(-Math.log(0.8));
  });

  it("VectorIndexer takes NaN for a category that it has not seen", async () => {
    const rows = DataFrame.fromRows([0, 1, Number.NaN, 1].map((x) => ({ x: Vectors.dense([x]) })));
    const model = await new VectorIndexer({ inputCol: "x", outputCol: "out", handleInvalid: "keep" }).fit(rows);
    expect(valuesOf(model.transform(rows), "out").map(([index]) => index)).toEqual([0, 1, 3, 1]);
    expect(model.setHandleInvalid("skip").transform(rows).count()).toBe(3);
    expect(() => model.setHandleInvalid("error").transform(rows)).toThrow("holds NaN, which is no category");
  });
});
