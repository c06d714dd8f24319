import { describe, expect, it } from "vitest";
import { declareStage, InputError, ParamMap, Pipeline, PipelineStage, param, Transformer } from "../../shared/index.ts";
import { fromSpec, toSpec } from "../../shared/pipeline/stage-spec.ts";
import { CentreModel, registerToyStages, Scale } from "../support/toy-stages.ts";

registerToyStages();

describe("a param's spec", () => {
  const ascending = { says: "in order", holds: ([a, b]) => a < b };

  it.each([
    [
      param.number("", { min: 0, max: 1 }),
      "a number that is at least 0 and at most 1",
      [0, 1],
      [-0.1, 1.1, "1", Number.NaN],
    ],
    [param.number("", { above: 0, below: 1 }), "a number that is above 0 and below 1", [0.5], [0, 1]],
    [param.number(""), "a number", [-1e300], [Infinity, "NaN", null, true]],
    [param.number("", { nonFinite: true }), "a number", [Infinity, Number.NaN], ["many"]],
    [param.integer("", { min: 1 }), "a whole number that is at least 1", [1], [0, 1.5, Infinity]],
    [param.integer(""), "a whole number", [-(2 ** 63), 2 ** 62], [1e30]],
    [param.boolean(""), "true or false", [false], [0, "true"]],
    [param.string(""), "a string", [""], [1, null]],
    [param.choice("", ["l1", "l2"]), "one of l1, l2", ["l2"], ["l3", 1]],
    [
      param.list("", param.number(""), { rule: ascending }),
      "a list, each item a number, in order",
      [[1, 2]],
      [[2, 1], [1, "2"], 1],
    ],
  ])("%# says what it expects, and holds to it", (spec, expects, allowed, refused) => {
    expect(spec.expects).toBe(expects);
    expect(allowed.map((value) => spec.parse(value))).toEqual(allowed);
    expect(refused.filter((value) => spec.parse(value) !== undefined)).toEqual([]);
  });

  it("gives values one spelling, and keeps lists from later changes", () => {
    expect(param.choice("", ["areaUnderROC"]).parse("AREAUNDERroc")).toBe("areaUnderROC");
    expect(param.number("", { nonFinite: true }).parse("-Inf")).toBe(-Infinity);
    const given = ["a"];
    const kept = param.list("", param.string("")).parse(given);
    given.push("b");
    expect([kept, Object.isFrozen(kept)]).toEqual([["a"], true]);
  });

  it("cannot take the name of a stage's member", () => {
    expect(() => declareStage(Transformer, { type: "Bad", summary: "", params: { copy: param.boolean("") } })).toThrow(
      "cannot have a param named copy",
    );
  });
});

describe("a stage's params", () => {
  it("tell a chosen value from a default", () => {
    const stage = new Scale({ uid: "s", factor: undefined });
    const { factor, inputCol } = stage;
    expect([stage.isSet(factor), stage.isDefined(factor), stage.isDefined(inputCol)]).toEqual([false, true, false]);
    expect(stage.setFactor(3)).toBe(stage);
    expect([stage.get(factor), stage.getDefault(factor), stage.getFactor()]).toEqual([3, 2, 3]);
    expect(stage.clear(factor).settings).toEqual({ factor: 2, inputCol: undefined, outputCol: "s__output" });
  });

  it("are explained", () => {
    expect(new Scale({ uid: "s", factor: 3 }).explainParams().split("\n")).toEqual([
      "factor: What to multiply by. (default: 2, current: 3)",
      "inputCol: The input column. (undefined)",
      "outputCol: The output column. (default: s__output)",
    ]);
  });

  it("are extracted with defaults below chosen values, and those below extra ones", () => {
    const stage = new Scale({ uid: "s", factor: 3, inputCol: "x" });
    expect(stage.extractParamMap(new ParamMap(stage.inputCol.w("y"))).toJSON()).toEqual({
      "s.factor": 3,
      "s.inputCol": "y",
      "s.outputCol": "s__output",
    });
  });

  it("are copied apart from the original, taking only its own from a ParamMap", () => {
    const [stage, other] = [new Scale(), new Scale()];
    const copy = stage.copy(new ParamMap(stage.factor.w(5), other.factor.w(7))).setInputCol("x");
    expect([copy.uid, copy.getFactor()]).toEqual([stage.uid, 5]);
    expect([stage.getFactor(), stage.isSet(stage.inputCol)]).toEqual([2, false]);
    expect(stage.uid).not.toBe(other.uid);
  });

  it.each([
    [() => new Scale({ uid: "s", factor: 0 }), "s.factor must be a number that is above 0, not 0."],
    [
      () => new Scale({ facter: 1 }),
      'no param "facter". Did you mean "factor"? The params are: factor, inputCol, outputCol.',
    ],
    [() => new Scale({ toString: 1 }), 'no param "toString"'],
    [() => new Scale({ uid: "s" }).getInputCol(), "s.inputCol is not set and has no default"],
    [() => new Scale({ uid: "s" }).set(new Scale({ uid: "t" }).factor, 1), 't.factor does not belong to Scale "s"'],
    [() => new Scale({ uid: "a/b" }), '"a/b" cannot be a stage\'s id'],
    [() => new ParamMap().put("factor", 1), 'takes a stage\'s Param, such as lr.regParam, not "factor"'],
    [() => new ParamMap().put(new Scale().regParam, 1), "takes a stage's Param"],
  ])("say what is wrong with %s", (misuse, message) => {
    expect(misuse).toThrow(InputError);
    expect(misuse).toThrow(message);
  });
});

describe("ParamMap", () => {
  const [a, b] = [new Scale({ uid: "a" }), new Scale({ uid: "b" })];

  it("holds a value for each instance's param, and the last one put wins", () => {
    const map = new ParamMap(a.factor.w(1)).put(b.factor, 4).put(a.factor.w(3), a.inputCol.w("x"));
    expect([map.size, map.get(a.factor), map.get(b.factor), map.get(a.copy().factor)]).toEqual([3, 3, 4, 3]);
    expect([map.remove(a.factor), map.contains(a.factor), map.remove(a.factor)]).toEqual([3, false, undefined]);
    expect(String(map)).toBe("{\n\tb.factor: 4,\n\ta.inputCol: x\n}");
  });

  it("combines and copies into new maps", () => {
    const first = new ParamMap(a.factor.w(1), b.factor.w(1));
    expect(first.combine(new ParamMap(b.factor.w(9))).toJSON()).toEqual({ "a.factor": 1, "b.factor": 9 });
    first.copy().put(a.factor, 5);
    expect(first.toJSON()).toEqual({ "a.factor": 1, "b.factor": 1 });
  });

  it("checks a value as it is put", () => {
    expect(() => new ParamMap().put(a.factor, -1)).toThrow("a.factor must be");
  });
});

describe("a stage as JSON", () => {
  const parse = (spec) => fromSpec(spec, PipelineStage, "pipeline[0]", "first");

  it("goes there and back, with ids that do not vary", () => {
    const spec = toSpec(parse({ type: "Pipeline", params: { stages: [{ type: "Scale", params: { factor: 3 } }] } }));
    expect(spec).toEqual({
      id: "first",
      type: "Pipeline",
      params: { stages: [{ id: "first_stages_0", type: "Scale", params: { factor: 3 } }] },
    });
    expect(toSpec(parse(spec))).toEqual(spec);
  });

  it.each([
    [{ type: "Scael" }, "pipeline[0].type"],
    [{ type: "CentreModel" }, "pipeline[0].type"],
    [{ type: "RegressionEvaluator" }, "pipeline[0].type"],
    [{ type: "Scale", id: "" }, "pipeline[0].id"],
    [{ type: "Scale", params: { factor: "2" } }, "pipeline[0].params.factor"],
    [{ type: "Pipeline", params: { stages: [{ type: "Scale", parms: {} }] } }, "pipeline[0].params.stages[0]"],
  ])("places the fault in %j", (spec, field) => {
    expect(() => parse(spec)).toThrow(expect.objectContaining({ name: "InputError", field }));
  });

  it("cannot hold a fitted model", () => {
    expect(() => toSpec(new Pipeline({ stages: [new CentreModel(0)] }))).toThrow("is already fitted");
  });
});
