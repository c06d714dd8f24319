import { describe, expect, it } from "vitest";
import { DenseMatrix, InputError, Vectors } from "../../shared/index.ts";
import { decodeValue } from "../../shared/persistence/decode-value.ts";
import { readTable } from "../../shared/persistence/read-table.ts";
import { writeTable } from "../../shared/persistence/write-table.ts";

const MATRIX = new DenseMatrix(2, 3, Float64Array.of(1, 0, 2, 0, 3, 0));

describe("a model's tables", () => {
  it.each([
    ["double", [0.1, Number.NaN, -Infinity]],
    ["float", [0.5]],
    ["long", [2 ** 53, -1]],
    ["boolean", [true, false]],
    ["string", ["", "naïve 😀"]],
    ["vector", [Vectors.dense(1, 0), Vectors.dense(), Vectors.sparse(2 ** 20, [7], [2]), Vectors.sparse(3, [], [])]],
    ["matrix", [MATRIX, new DenseMatrix(0, 0, new Float64Array())]],
    [{ nullable: "integer" }, [null, 3]],
    [{ array: { array: "string" } }, [[], [[], ["a", "b"]]]],
    [{ map: ["double", "integer"] }, [[], [[-0.5, 1]]]],
    [{ struct: { left: "byte", rest: { array: "double" } } }, [{ left: -1, rest: [1] }]],
    ["double", []],
  ])("give back values of type %j", async (type, values) => {
    const bytes = writeTable({ columns: { value: type }, rows: values.map((value) => ({ value })) });
    expect((await readTable(bytes, "table")).map(({ value }) => decodeValue(value, type, "table"))).toEqual(values);
  });

  it.each([
    { isTransposed: false, values: [1, 0, 0, 3, 2, 0] },
    { isTransposed: false, values: [1, 3, 2], colPtrs: [0, 1, 2, 3], rowIndices: [0, 1, 0] },
    { isTransposed: true, values: [1, 2, 3], colPtrs: [0, 2, 3], rowIndices: [0, 2, 1] },
  ])("read Spark's matrix %j", (layout) => {
    expect(decodeValue({ type: layout.colPtrs ? 0 : 1, numRows: 2, numCols: 3, ...layout }, "matrix", "m")).toEqual(
      MATRIX,
    );
  });

  it.each([
    [1.5, "integer"],
    [null, "double"],
    ["ab", { array: "string" }],
    [{ type: 0, size: 2, indices: [5], values: [1] }, "vector"],
    [{ type: 1, numRows: 2, numCols: 2, values: [1], isTransposed: false }, "matrix"],
  ])("refuse %j as %j", (value, type) => {
    expect(() => decodeValue(value, type, "place")).toThrow(InputError);
  });
});
