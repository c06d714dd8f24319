import { describe, expect, test } from "vitest";
import { Imputer, PCA, PolynomialExpansion, StringIndexer, VectorAssembler, Vectors } from "../../../shared/index.ts";
import { mixedData } from "../../support/mixed-data.ts";
import { frameOf, IO, outCells } from "../../support/single-column.ts";

describe("VectorAssembler", () => {
  const data = mixedData();
  const assemble = (inputCols, from = data) =>
    new VectorAssembler({ inputCols, outputCol: "out" }).transform(from).column("out");

  test("shares the arrays of numbers and dense vectors", () => {
    const { slots } = assemble(["x0", "features"]);
    expect(slots[0]).toBe(data.column("x0").values);
    expect(slots[4]).toBe(data.column("features").slots[3]);
  });

  test("is sparse if any input is", () => {
    expect(assemble(["x0", "counts"]).kind).toBe("sparse");
  });

  test("passes on each input's categories", async () => {
    const indexed = (await new StringIndexer({ inputCol: "answer", outputCol: "index" }).fit(data)).transform(data);
    expect(assemble(["x0", "index"], indexed).metadata.slots).toMatchObject([
      { name: "x0" },
      { name: "index", categories: 2 },
    ]);
  });

  test("refuses inputs that are too wide", () => {
    expect(() => assemble(["x"], frameOf([Vectors.sparse(2 ** 30, [], [])]))).toThrow("the limit is 33,554,432");
  });

  test("names the column that has a missing value", () => {
    expect(() => assemble(["x0", "gappy"])).toThrow('column "gappy" holds a missing value or NaN');
  });

  test.each([Vectors.dense(0, 2), Vectors.sparse(2, [1], [2])])(
    "keeps a missing vector as NaN, beside %s",
    (vector) => {
      const assembler = new VectorAssembler({ inputCols: ["x"], outputCol: "out", handleInvalid: "keep" });
      expect(outCells(assembler, [null, vector])).toEqual([
        [Number.NaN, Number.NaN],
        [0, 2],
      ]);
    },
  );
});

describe("Imputer", () => {
  test("cuts the fraction off in an integer column alone", async () => {
    const model = await new Imputer({ ...IO, missingValue: 3 }).fit(frameOf([3, -1, -2, null], "integer"));
    expect(model.surrogateDF.collect()).toEqual([{ x: -1.5 }]);
    expect(outCells(model, [3, null, 5], "integer")).toEqual([-1, -1, 5]);
    expect(outCells(model, [3, null, 5], "double")).toEqual([-1.5, -1.5, 5]);
  });

  test("refuses a column with no values, and one that it was not fitted on", async () => {
    await expect(new Imputer(IO).fit(frameOf([null, Number.NaN]))).rejects.toThrow(
      'every value in column "x" is missing',
    );
    const model = (await new Imputer(IO).fit(frameOf([1]))).setInputCol("x0");
    expect(() => model.transform(mixedData())).toThrow('not fitted on column "x0"');
  });
});

describe("PCA", () => {
  const fit = (k, rows) => new PCA({ ...IO, k }).fit(frameOf(rows.map((row) => Vectors.dense(row))));
  const near = (values) => values.map((value) => expect.closeTo(value, 12));

  test("finds Spark's components, each with its largest weight positive", async () => {
    const { pc, explainedVariance } = await fit(2, [
      [2, 0, 3],
      [4, 1, 0],
      [6, 5, 7],
      [1, 1, 1],
    ]);
    expect([...pc.values]).toEqual(
      near([
        0.4613688708481931, 0.7242348602673488, 0.5155147530216128, 0.25126797006129425, 0.7220687671055502,
        -0.6421434998462647,
      ]),
    );
    expect(explainedVariance.toArray()).toEqual(near([0.8442001856322947, 0.1244965323940402]));
  });

  test("lays further components along constant slots", async () => {
    const { pc, explainedVariance } = await fit(3, [
      [7, 1, 0],
      [7, 2, 0],
    ]);
    expect(pc.toArray()).toEqual([
      [0, 1, 0],
      [1, 0, 0],
      [0, 0, 1],
    ]);
    expect(explainedVariance.toArray()).toEqual([1, 0, 0]);
  });

  test("refuses what it cannot decompose", async () => {
    await expect(fit(2, [[1], [2]])).rejects.toThrow("Lower k");
    await expect(fit(1, [[1]])).rejects.toThrow("two rows or more");
    await expect(fit(1, [[1], [Infinity]])).rejects.toThrow("an infinity");
    await expect(
      fit(
        1,
        [0, 1].map((value) => new Array(5000).fill(value)),
      ),
    ).rejects.toThrow("5,000 slots that vary");
  });
});

test("PolynomialExpansion refuses to make too many features or numbers", () => {
  const expand = (degree, rows) =>
    new PolynomialExpansion({ ...IO, degree }).transform(
      frameOf(new Array(rows).fill(Vectors.dense(new Array(100).fill(1)))),
    );
  expect(() => expand(100, 1)).toThrow("more than 16,777,216 features");
  expect(() => expand(4, 100)).toThrow("459,812,500 numbers");
});
