import { DataFrame, Vectors } from "../../shared/index.ts";

const NAN = Number.NaN;

/** Each column cycles through its own values. The numbers of values differ, so the columns are not in step. */
const CYCLES = {
  holey: [1.5, null, NAN, -2, 0, 7.25, -2, 1.5, 40],
  whole: [3, null, -8, -8, 3, -1, -10],
  odd: [1, 0.001, 0.0001, 1e7, 9999999, 12345678.9, -2.5e-9, 1e21, 100, 0.1 + 0.2, Infinity],
  tied: [1, 1, 1, 2, 2, 2, 2, 5],
  constant: [0.1],
  index: [0, 2, 1, 4, 0],
  name: ["b", "a", null, "B", "é", "😀", "～", "", "10", "9", "b", "a"],
  truth: [true, false, null, true, true],
  sentence: [
    "  Two  spaces,\tone tab. ",
    "",
    "ΟΔΟΣ İstanbul naïve_café",
    "x1 y22\r\nz333\n",
    "camelCaseWords; a-b",
    "  ",
    "日本語 😀",
  ],
  terms: [["The", "I", "İ", "ı"], [], ["a b", "c", "a", "b c"], ["le", "THE", ""], ["x"]],
  numbers: [[1, 2.5, 1], [], [0, -7]],
  dense: [
    [0, 0.1, -3, 0],
    [2, 0.1, 5, 0],
    [0, 0.1, 0.5, 0],
    [-1, 0.1, 80, 0],
    [2, 0.1, 5, 0],
    [0, 0.1, 0, 0],
    [0, 0.1, -4, 0],
  ].map((values) => Vectors.dense(values)),
  spotted: [
    [1, NAN],
    [NAN, 4],
    [3, -6],
    [8, 1],
    [-2, 2],
  ].map((values) => Vectors.dense(values)),
  sparse: [
    Vectors.sparse(5, [], []),
    Vectors.sparse(5, [0, 3], [-2, 1]),
    Vectors.sparse(5, [1, 3], [4, 3]),
    Vectors.sparse(5, [3], [1]),
    Vectors.sparse(5, [0, 1, 3], [5, -1, 2]),
  ],
};

/** Nulls, NaN, ties, constants, empty texts and lists, and numbers and letters that Java treats in its own way. */
export const awkwardData = () =>
  DataFrame.fromRows(
    Array.from({ length: 60 }, (_, id) => ({
      id,
      ...Object.fromEntries(Object.entries(CYCLES).map(([name, values]) => [name, values[id % values.length]])),
    })),
    { id: "integer", whole: "integer" },
  );
