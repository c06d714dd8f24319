import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { derive, numberColumn } from "../../shared/frame/column.ts";
import { DataFrame, InputError, Vectors } from "../../shared/index.ts";

const ROWS = [
  { n: 1.5, s: "b", flag: true, words: ["x", "y"], list: [1], d: Vectors.dense(1, 0), v: Vectors.sparse(9, [2], [5]) },
  { n: null, s: null, flag: null, words: null, list: null, d: null, v: null },
  {
    n: Number.NaN,
    s: "",
    flag: false,
    words: [],
    list: [null, 2],
    d: Vectors.dense(3, 4),
    v: Vectors.sparse(9, [], []),
  },
];
const data = DataFrame.fromRows(ROWS);

describe("fromRows", () => {
  it("gives back every kind of cell, and tells null from NaN and from empty", () => {
    expect(data.collect()).toEqual(ROWS);
    expect(data.schema.fields.map(({ type }) => type).join(" ")).toBe(
      "double string boolean array<string> array<double> vector vector",
    );
  });

  it("reads a missing key as null, whatever its name", () => {
    const rows = DataFrame.fromRows([{ a: 1 }, JSON.parse('{"__proto__": 2, "constructor": 3}')]).collect();
    expect(rows.map(Object.values)).toEqual([
      [1, null, null],
      [null, 2, 3],
    ]);
  });

  it("takes declared types, even with no rows", () => {
    expect(DataFrame.fromRows([], { id: "integer", v: "vector" }).schema.toString()).toBe(
      "root\n |-- id: integer\n |-- v: vector",
    );
  });

  it("stores a mix of dense and sparse vectors as sparse", () => {
    const mixed = DataFrame.fromRows([{ v: Vectors.dense(0, 2) }, { v: Vectors.sparse(2, [0], [1]) }]);
    expect(mixed.collect().map(({ v }) => String(v))).toEqual(["(2,[1],[2])", "(2,[0],[1])"]);
  });

  it.each([
    [[{ a: 1 }, { a: "1" }], {}, 'column "a", row 2: "1" does not fit a column of type double'],
    [[{ a: 1.5 }], { a: "integer" }, "1.5 does not fit a column of type integer"],
    [[{ a: [1, "x"] }], {}, "does not fit a column of type array<double>"],
    [[{ a: new Date(0) }], {}, "does not fit"],
    [[{ a: Vectors.dense(1) }, { a: Vectors.dense(1, 2) }], {}, "row 2: a vector of size 2 among vectors of size 1"],
    [[{ a: 1 }], { a: "float" }, '"float" is not a column type'],
    [[{ a: 1 }, null], {}, "row 2 is null"],
  ])("refuses %j as %j", (rows, types, message) => {
    expect(() => DataFrame.fromRows(rows, types)).toThrow(InputError);
    expect(() => DataFrame.fromRows(rows, types)).toThrow(message);
  });
});

describe("columns", () => {
  it("are selected, dropped, added and replaced in a new frame", () => {
    expect(data.select("s", ["n"]).columns).toEqual(["s", "n"]);
    expect(data.select("s", "n").drop("s", "absent").columns).toEqual(["n"]);
    const changed = data
      .select("n", "s")
      .withColumn("n", ["p", "q", "r"])
      .withColumn("at", (row, index) => `${row.n}${index}`);
    expect(changed.collect()[2]).toEqual({ n: "r", s: "", at: "r2" });
    expect(data.collect()).toEqual(ROWS);
  });

  it("are shared, not copied, so that what is derived from them is too", () => {
    const part = data.takeRows(Int32Array.of(2, 0));
    const later = part.withColumn("more", [1, 2]).select("d");
    expect(later.column("d")).toBe(part.column("d"));
    expect([derive(part.column("d"), "k", () => 1), derive(later.column("d"), "k", () => 2)]).toEqual([1, 1]);
  });

  it("keep their metadata through a filter", () => {
    const described = data.withColumn("class", [0, 1, 0], { categories: 2 });
    expect(described.filter((row) => row.flag).column("class").metadata).toEqual({ categories: 2 });
  });

  it.each([
    [() => data.select("word"), 'there is no column "word". Did you mean "words"? The columns are: n, s, flag,'],
    [() => data.numbers("s"), "has type string, but double or integer is needed. Index it with a StringIndexer"],
    [() => data.numbers("n"), 'column "n" has 1 missing value. Fill them, with an Imputer'],
    [() => data.withColumn("x", [1]), 'column "x" has 1 row, but the frame has 3.'],
    [() => data.schema.add("n", "double"), 'column "n" already exists'],
    [() => DataFrame.fromColumns({ a: data.column("n"), b: numberColumn(new Float64Array(2)) }), '"b" has 2 rows'],
    [() => data.limit(-1), "limit needs a whole number of 0 or more, not -1"],
  ])("say what is wrong with %s", (misuse, message) => expect(misuse).toThrow(message));
});

describe("rows", () => {
  it("are taken in any order, from every kind of column", () => {
    fc.assert(
      fc.property(fc.array(fc.nat(2)), (picks) => {
        expect(data.takeRows(Int32Array.from(picks)).collect()).toEqual(picks.map((row) => ROWS[row]));
      }),
      { seed: 1 },
    );
  });

  it("are filtered and limited", () => {
    expect(data.filter((row) => row.s !== null).numbers("n").values).toEqual(Float64Array.of(1.5, Number.NaN));
    expect([0, 2, 99, Infinity].map((count) => data.limit(count).count())).toEqual([0, 2, 3, 3]);
  });

  it("are shown as a table, without control characters", () => {
    const table = DataFrame.fromRows([
      { text: "a\u001b\nvery long line of text", v: Vectors.dense(1, 2) },
      { text: null },
      {},
    ]);
    expect(table.showString(2).split("\n")).toEqual([
      "+--------------------+-----+",
      "|                text|    v|",
      "+--------------------+-----+",
      "|a  very long line...|[1,2]|",
      "|                null| null|",
      "+--------------------+-----+",
      "only showing top 2 rows",
    ]);
    expect(table.showString(1, false)).toContain("very long line of text");
  });
});
