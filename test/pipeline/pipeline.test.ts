import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createFitContext, FitPaused } from "../../shared/base/fit-context.ts";
import { DataFrame, ParamMap, Pipeline, PipelineModel } from "../../shared/index.ts";
import { Centre, CentreModel, registerToyStages, Scale, valuesOf } from "../support/toy-stages.ts";

registerToyStages();

const data = DataFrame.fromRows([{ x: 1 }, { x: 2 }, { x: 6 }]);
const pipeline = (...stages) => new Pipeline({ stages });
const scale = (inputCol, outputCol) => new Scale({ uid: outputCol, inputCol, outputCol });
const centre = (inputCol, outputCol) => new Centre({ uid: outputCol, inputCol, outputCol });

function spyOn(stageClass, method) {
  const spy = vi.spyOn(stageClass.prototype, method);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

describe("an Estimator", () => {
  it("makes a model that later changes to the estimator do not reach", async () => {
    const estimator = centre("x", "y").setAt(1);
    const model = await estimator.fit(data);
    estimator.setAt(50);
    expect([model.uid, model.hasParent, model.parent.getAt()]).toEqual(["y", true, 1]);
    expect(valuesOf(model.transform(data), "y")).toEqual([-1, 0, 4]);
  });

  it("takes overrides for one call, and fits a model for each of several", async () => {
    const estimator = centre("x", "y");
    const models = await estimator.fit(data, [new ParamMap(estimator.at.w(10)), new ParamMap()]);
    expect([...models, estimator].map((stage) => stage.getAt())).toEqual([10, 0, 0]);
    expect(valuesOf(models[1].transform(data, new ParamMap(estimator.at.w(3))), "y")).toEqual([1, 2, 6]);
    expect(models[1].getAt()).toBe(0);
  });

  it("borrows a fit without changing it", async () => {
    const lent = await centre("x", "y").setAt(5).fit(data);
    const borrowed = centre("x", "y").fitFrom(lent);
    expect([borrowed.mean, borrowed.getAt(), lent.getAt()]).toEqual([3, 0, 5]);
  });

  it("names itself when a param or the data is wrong", async () => {
    await expect(new Centre({ uid: "c" }).fit(data)).rejects.toThrow('Centre "c": inputCol is not set');
    await expect(centre("x", "y").fit(data.withColumn("x", [1, null, 2]))).rejects.toThrow(
      'Centre "y": column "x" has 1 missing value',
    );
  });

  it("says so when it is given rows or plain values in place of a DataFrame or a ParamMap", async () => {
    await expect(centre("x", "y").fit([{ x: 1 }])).rejects.toThrow("DataFrame.fromRows");
    expect(() => scale("x", "y").transform(Promise.resolve(data))).toThrow("await");
    await expect(centre("x", "y").fit(data, { at: 1 })).rejects.toThrow("new ParamMap(");
  });
});

describe("a Pipeline", () => {
  it("fits each estimator on what the stages before it made, and applies that to new rows", async () => {
    const model = await pipeline(scale("x", "a"), centre("a", "b"), scale("b", "c")).fit(data);
    expect(model).toBeInstanceOf(PipelineModel);
    expect(model.stages.map((stage) => stage.constructor)).toEqual([Scale, CentreModel, Scale]);
    expect(model.transform(DataFrame.fromRows([{ x: 10 }])).collect()).toEqual([{ x: 10, a: 20, b: 14, c: 28 }]);
  });

  it("transforms no further than its last estimator while it fits", async () => {
    const [scaled, centred] = [spyOn(Scale, "compute"), spyOn(CentreModel, "compute")];
    await pipeline(scale("x", "a"), centre("a", "b"), scale("b", "c")).fit(data);
    expect([scaled.mock.calls.length, centred.mock.calls.length]).toEqual([1, 0]);
  });

  it("may branch and nest, and overrides reach one instance at any depth", async () => {
    const [left, right, deep] = [scale("x", "left"), scale("x", "right"), centre("left", "deep")];
    const whole = pipeline(left, pipeline(right, pipeline(deep)));
    const model = await whole.fit(data, new ParamMap(right.factor.w(10), deep.at.w(1)));
    expect(model.transform(data).collect()[0]).toEqual({ x: 1, left: 2, right: 10, deep: -3 });
    expect(valuesOf(model.transform(data, new ParamMap(deep.at.w(0))), "deep")).toEqual([-4, -2, 6]);
    expect([right.getFactor(), deep.getAt(), model.stages[1].stages[1].stages[0].getAt()]).toEqual([2, 0, 1]);
  });

  it("leaves a fitted model among its stages as it is", async () => {
    const model = await pipeline(await centre("x", "y").fit(data)).fit(data.limit(1));
    expect(model.stages[0].mean).toBe(3);
  });

  it("with no stages changes nothing", async () => {
    expect((await pipeline().fit(data)).transform(data).collect()).toEqual(data.collect());
  });

  it("checks every stage's columns before it fits any", async () => {
    const train = spyOn(Centre, "train");
    await expect(
      pipeline(centre("x", "a"), pipeline(scale("later", "b")), scale("x", "later")).fit(data),
    ).rejects.toThrow(/^Scale "b": there is no column "later"\. The columns are: x, a\.$/);
    expect(train).not.toHaveBeenCalled();
  });

  it("refuses a stage or an id twice, at any depth, and two outputs of one name", async () => {
    const stage = scale("x", "a");
    for (const twin of [stage, pipeline(stage), new Centre({ uid: "a", inputCol: "x" })]) {
      await expect(pipeline(stage, twin).fit(data)).rejects.toThrow('the stage "a" is in the pipeline twice');
    }
    const rival = new Scale({ inputCol: "x", outputCol: "a" });
    await expect(pipeline(stage, rival).fit(data)).rejects.toThrow('column "a" already exists');
  });

  it("refuses what is not a stage, and to hold itself", () => {
    expect(() => pipeline(Scale)).toThrow("must be a list, each item a stage");
    const inner = pipeline();
    expect(() => inner.setStages([pipeline(inner)])).toThrow("cannot hold itself");
  });
});

describe("a fit's context", () => {
  it("collects the warnings of inner stages", async () => {
    const warnings = [];
    const context = createFitContext({ warn: (message) => warnings.push(message) });
    await pipeline(pipeline(centre("x", "y"))).fitWithin(data.limit(1), context);
    expect(warnings).toEqual(["one row is few"]);
  });

  it("keeps each stage's state apart across pauses, and repeats no step", async () => {
    const whole = pipeline(centre("x", "a").setAt(7), pipeline(centre("a", "b")));
    let [outcome, pauses] = [new FitPaused(new Map()), -1];
    for (; outcome instanceof FitPaused; pauses++) {
      const context = createFitContext({ states: structuredClone(outcome.states), shouldPause: () => true });
      outcome = await whole.fitWithin(data, context).catch((error) => error);
    }
    expect([outcome.stages[0].mean, outcome.stages[1].stages[0].mean, pauses]).toEqual([3, 7, 6]);
  });
});
