import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { finiteVectors, rowWeights, vectorsOfSize } from "../../shared/frame/checked.ts";
import { labelIndices, readClasses } from "../../shared/frame/classes.ts";
import { readRow, toDense, toSparse } from "../../shared/frame/vector-layout.ts";
import { DataFrame, InputError, Vectors } from "../../shared/index.ts";

const frameOf = (cells) => DataFrame.fromRows(cells.map((x) => ({ x })));

describe("vectors", () => {
  it("read alike, dense or sparse", () => {
    for (const vector of [Vectors.dense(0, 5, 0), Vectors.dense([0, 5, 0]), Vectors.sparse(3, [1], [5])]) {
      expect([vector.size, vector.get(0), vector.get(1), vector.toArray()]).toEqual([3, 0, 5, [0, 5, 0]]);
    }
  });

  it.each([
    [3, [2, 1], [1, 1]],
    [3, [1, 1], [1, 1]],
    [3, [3], [1]],
    [3, [-1], [1]],
    [3, [0.5], [1]],
    [3, [0], []],
    [2 ** 31, [], []],
  ])("refuse size %d with indices %j and values %j", (...parts) => {
    expect(() => Vectors.sparse(...parts)).toThrow(InputError);
  });

  it("keep their numbers from one layout to the other", () => {
    const row = fc.array(fc.constantFrom(0, 0, 1, -2.5, Number.NaN), { minLength: 4, maxLength: 4 });
    fc.assert(
      fc.property(fc.array(row, { minLength: 1 }), (rows) => {
        const sparse = toSparse(frameOf(rows.map((values) => Vectors.dense(values))).vectors("x"));
        expect(sparse.values).toHaveLength(rows.flat().filter((value) => value !== 0).length);
        for (const column of [sparse, toDense(sparse)]) {
          const buffer = new Float64Array(4);
          expect(rows.map((_, at) => [...readRow(column, at, buffer)])).toEqual(rows);
        }
      }),
      { seed: 1 },
    );
  });
});

describe("columns for learners", () => {
  it("refuse what no fit can use", () => {
    expect(() => finiteVectors(frameOf([Vectors.sparse(2, [1], [Infinity])]), "x")).toThrow("NaN or an infinity");
    expect(() => vectorsOfSize(frameOf([Vectors.dense(1)]), "x", 2)).toThrow(
      "size 1, but the model was fitted on size 2",
    );
    expect(() => rowWeights(frameOf([1, -1]), "x")).toThrow("must be 0 or more");
    expect(() => rowWeights(frameOf([0, 0]), "x")).toThrow("not all 0");
    expect(() => readClasses(frameOf([0, 1.5]), "x")).toThrow("holds 1.5");
    expect(() => readClasses(frameOf(["a", null]), "x")).toThrow("missing values");
  });

  it.each([
    [[2, 0], [2, 0], 3, undefined],
    [["no", "Yes", "no"], [1, 0, 1], 2, ["Yes", "no"]],
    [[true], [1], 2, [false, true]],
  ])("number the classes of %j", (cells, indices, numClasses, labels) => {
    const classes = readClasses(frameOf(cells), "x");
    expect({ ...classes, indices: [...classes.indices.values] }).toEqual({ indices, numClasses, labels });
  });

  it("count only the labels that rows have, and put unseen ones last", () => {
    const data = frameOf(["c", "a", "b"]);
    expect(readClasses(data.limit(2), "x").labels).toEqual(["a", "c"]);
    expect([...labelIndices(data, "x", ["b", "c"])]).toEqual([1, 2, 0]);
  });
});
