import { describe, expect, test } from "vitest";
import { Random } from "../../../../shared/base/random.ts";
import {
  CrossFitTargetEncoder,
  DataFrame,
  DateEncoder,
  ExtraTreesRegressor,
  Pipeline,
  SoftScaler,
  TableEncoder,
  TargetEncoder,
  TextVectorizer,
  Vectors,
} from "../../../../shared/index.ts";

const frameOf = (name, cells, types?) =>
  DataFrame.fromRows(
    cells.map((cell) => ({ [name]: cell })),
    types,
  );
const vectorsIn = (data, name = "out") => data.collect().map((row) => row[name].toArray());

describe("TableEncoder", () => {
  test("keeps missing values and infinities as NaN", async () => {
    const data = frameOf("x", [1.5, null, Infinity, Number.NaN]);
    const model = await new TableEncoder({ numberCols: ["x"], outputCol: "out" }).fit(data);
    expect(vectorsIn(model.transform(data)).flat()).toEqual([1.5, Number.NaN, Number.NaN, Number.NaN]);
  });

  test("numbers categories by frequency, a missing value among them, and gives rare and new ones NaN", async () => {
    const encoder = new TableEncoder({ categoryCols: ["c"], outputCol: "out" });
    const model = await encoder.fit(frameOf("c", ["b", "b", "b", null, null, "a", "a", "rare"]));
    const later = frameOf("c", ["a", "b", null, "rare", "new"]);
    expect(vectorsIn(model.transform(later)).flat()).toEqual([2, 0, 1, Number.NaN, Number.NaN]);
  });

  test("knows a numbered category whether it comes as an integer, a double or text", async () => {
    const encoder = new TableEncoder({ categoryCols: ["c"], outputCol: "out" });
    const model = await encoder.fit(frameOf("c", [7, 7, 9, 9], { c: "integer" }));
    for (const cell of [9, "9"]) expect(vectorsIn(model.transform(frameOf("c", [cell])))).toEqual([[1]]);
  });
});

describe("DateEncoder", () => {
  const encoder = new DateEncoder({ inputCols: ["day"], outputCol: "out" });

  test("gives the trend, month, day, weekday and hour", () => {
    expect(vectorsIn(encoder.transform(frameOf("day", ["2024-02-29T18:00:00", "1969-12-28", null])))).toEqual([
      [19782.75, 2, 29, 3, 18],
      [-4, 12, 28, 6, 0],
      new Array(5).fill(Number.NaN),
    ]);
  });

  test("refuses what is no date", () => {
    expect(() => encoder.transform(frameOf("day", ["soon"]))).toThrow('column "day" holds "soon", which is not a date');
  });
});

describe("SoftScaler", () => {
  const column = (values) =>
    frameOf(
      "in",
      values.map((value) => Vectors.dense([value])),
    );
  const scale = async (training, later, params = {}) => {
    const model = await new SoftScaler({ inputCol: "in", outputCol: "out", ...params }).fit(column(training));
    return vectorsIn(model.transform(column(later)));
  };
  const upTo100 = Array.from({ length: 101 }, (_, at) => at);

  test("is linear near the median, and logarithmic far from it", async () => {
    const unit = 90 / 3.29;
    const [[median], [near], [far], [missing]] = await scale(upTo100, [
      50,
      50 - 2 * unit,
      50 + 1003 * unit,
      Number.NaN,
    ]);
    expect([median, missing]).toEqual([0, 0]);
    expect(near).toBeCloseTo(-2, 9);
    expect(far).toBeCloseTo(3 + Math.log(1001), 9);
  });

  test("marks missing values, and ignores a slot that changed only by rounding", async () => {
    expect(await scale([0.3, 0.1 + 0.2, Number.NaN], [0.31, Number.NaN])).toEqual([
      [0, 0],
      [0, 1],
    ]);
  });

  test("fills the bins below a value", async () => {
    expect((await scale(upTo100, [60], { numBins: 4 }))[0].slice(1)).toEqual([1, 1, 0.4, 0]);
  });
});

describe("TargetEncoder", () => {
  const data = DataFrame.fromRows([0, 0, 0, 1, null, null].map((c, row) => ({ c, label: [1, 1, 0, 0, 1, 0][row] })));
  const encode = async (params, cells) => {
    const model = await new TargetEncoder({ inputCol: "c", outputCol: "out", ...params }).fit(data);
    return model
      .transform(frameOf("c", cells))
      .collect()
      .map(({ out }) => out);
  };

  test("blends each category's mean with the overall mean", async () => {
    expect(await encode({}, [0, 1, null])).toEqual([2 / 3, 0, 0.5]);
    expect(await encode({ smoothing: 1, handleInvalid: "keep" }, [0, 1, 5, -1])).toEqual([0.625, 0.25, 0.5, 0.5]);
  });

  test("refuses a new category, and a label that is not binary", async () => {
    await expect(encode({}, [5])).rejects.toThrow("holds 5, which the fit did not see");
    const graded = DataFrame.fromRows([{ c: 0, label: 2 }]);
    await expect(new TargetEncoder({ inputCol: "c" }).fit(graded)).rejects.toThrow("a binary label is 0 or 1");
  });
});

describe("CrossFitTargetEncoder", () => {
  const random = new Random(3);
  const rowsOf = (labelOf) =>
    DataFrame.fromRows(Array.from({ length: 900 }, (_, row) => ({ c: `c${row % 300}`, label: labelOf(row % 300) })));
  const stages = (params = {}) => [
    new TableEncoder({ categoryCols: ["c"], outputCol: "table" }),
    new CrossFitTargetEncoder({ inputCol: "table", outputCol: "features", targetType: "continuous", ...params }),
  ];
  const agreement = (data, values) =>
    values.reduce((sum, value, row) => sum + value * data.numbers("label").values[row], 0) / values.length;

  test("does not tell a training row its own label", async () => {
    const noise = rowsOf(() => random.nextGaussian());
    const model = await new Pipeline({ stages: stages({ smoothing: 0 }) }).fit(noise);
    expect(agreement(noise, vectorsIn(model.transform(noise), "features").flat())).toBeGreaterThan(0.25);
    expect(Math.abs(agreement(noise, vectorsIn(model.transformTrainingRows(noise), "features").flat()))).toBeLessThan(
      0.07,
    );
  });

  test("is what a Pipeline fits its later stages on", async () => {
    const noise = rowsOf(() => random.nextGaussian());
    const learner = new ExtraTreesRegressor({ numTrees: 10, minInstancesPerNode: 50 });
    const model = await new Pipeline({ stages: [...stages({ smoothing: 0 }), learner] }).fit(noise);
    expect(Math.abs(agreement(noise, model.transform(noise).numbers("prediction").values))).toBeLessThan(0.07);
  });

  test("hardly shrinks categories that say much, and gives a new one the overall mean", async () => {
    const model = await new Pipeline({ stages: stages() }).fit(rowsOf((category) => category));
    const [[last], [unseen]] = vectorsIn(model.transform(frameOf("c", ["c299", "new"])), "features");
    expect(last).toBeGreaterThan(290);
    expect(unseen).toBe(149.5);
  });
});

describe("TextVectorizer", () => {
  const vectorize = async (training, later, params = {}) => {
    const vectorizer = new TextVectorizer({ inputCols: ["t"], outputCol: "out", minDocFreq: 1, ...params });
    return vectorsIn((await vectorizer.fit(frameOf("t", training))).transform(frameOf("t", later, { t: "string" })));
  };

  test.each([
    ["Don't STOP, don’t stop!", 3],
    ["दिल दाल दिल", 2],
    ["包裹很好", 4],
    ["naïve 👍 ＡＢＣ abc", 3],
  ])("finds in %s %i different words", async (text, count) => {
    expect((await vectorize([text], [text], { maxWordGram: 1 }))[0]).toHaveLength(count);
  });

  test("weighs by TF-IDF to length 1, and gives a missing value no words", async () => {
    const [weights, ...empty] = await vectorize(["a b", "a", null], ["a a b", null, "", "new"], { maxWordGram: 1 });
    const expected = [(1 + Math.log(2)) * (1 + Math.log(4 / 3)), 1 + Math.log(2)];
    for (const [at, weight] of weights.sort((a, b) => b - a).entries())
      expect(weight).toBeCloseTo(expected[at] / Math.hypot(...expected), 6);
    expect(empty.flat()).toEqual(new Array(6).fill(0));
  });

  test("tells the order of words by their pairs", async () => {
    const [one, other] = await vectorize(["not good", "good not"], ["not good", "good not"]);
    expect(one).not.toEqual(other);
  });
});
