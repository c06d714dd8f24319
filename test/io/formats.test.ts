import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { NotFoundError } from "../../shared/base/errors.ts";
import { Vectors } from "../../shared/frame/vector.ts";
import { folderOf, read, readPath, workbookOf } from "./support.ts";

describe("JSON", () => {
  const json = (content, options) => read(content, options, "data.json");
  const ROWS = [
    { a: 1, b: "é\n", c: true },
    { a: null, b: "007", c: null },
  ];

  test.each([
    ["lines", `${ROWS.map((row) => JSON.stringify(row)).join("\r\n\r\n")}\n`],
    ["an array", JSON.stringify(ROWS, null, 2)],
    ["lines with keys absent, escaped or in another order", '{"a":1,"b":"\\u00e9\\n","c":true}\n{"\\u0062":"007"}'],
  ])("as %s", async (_, content) => {
    expect((await read(content, {}, "data")).rows).toEqual(ROWS);
  });

  test("has the types that its values are written with", async () => {
    const { rows, types } = await json(
      '{"i":1,"d":1.0,"s":"2","id":12345678901234567891,"n":NaN,"missing":1,"w":[],"o":{"k":1}}\n{"missing":"NA","w":["x"]}',
    );
    expect(types).toEqual({
      i: "integer",
      d: "double",
      s: "string",
      id: "string",
      n: "double",
      missing: "integer",
      w: "array<string>",
      "o.k": "integer",
    });
    expect(rows[0]).toMatchObject({ id: "12345678901234567891", n: Number.NaN, "o.k": 1 });
  });

  test("has vectors in Spark's form, or as lists where `types` says so", async () => {
    const content =
      '{"v":{"type":0,"size":2,"indices":[1],"values":[5.0]},"l":[1,2]}\n{"v":{"type":1,"values":[1.0,2.0]},"l":[3,4]}';
    expect((await json(content)).types).toEqual({ v: "vector", l: "array<double>" });
    expect((await json(content, { types: { l: "vector" } })).rows).toEqual([
      { v: Vectors.sparse(2, [1], [5]), l: Vectors.dense(1, 2) },
      { v: Vectors.sparse(2, [0, 1], [1, 2]), l: Vectors.dense(3, 4) },
    ]);
  });

  test.each([
    ['{"a":1}\n{"a":01}', /line 2: a value should stand where "01}" does/],
    ['[{"a":1},\n{"a":2}', /line 2: the JSON ends too early/],
    ['{"a":1,"a":2}', /"a" occurs twice/],
    ['{"a":[1,]}', /line 1, column "a": .* not valid JSON/],
    ['{"v":[1]}\n{"v":[1,2]}', /line 2, column "v": a vector of size 2/],
    ['{"data":[{"a":1},{"a":2}]}', /one object, not an object for each row/],
    ['{"a":{"0":1,"1":2}}', /orient="records"/],
    [`{"a":${"[".repeat(100)}`, /nested more than 64 deep/],
  ])("refuses %s", async (content, message) => {
    await expect(json(content, { types: { v: "vector" } })).rejects.toThrow(message);
  });
});

describe("libsvm", () => {
  test("counts from 1, and is as wide as the widest line of any file", async () => {
    const { rows, types } = await readPath(
      folderOf({ "a.txt": "# remark\n+1 1:0.5 3:2e1 \r\n\n-1 # none\n", "b.txt": "0\t5:1" }),
    );
    expect(types).toEqual({ label: "double", features: "vector" });
    expect(rows).toEqual([
      { label: 1, features: Vectors.sparse(5, [0, 2], [0.5, 20]) },
      { label: -1, features: Vectors.sparse(5, [], []) },
      { label: 0, features: Vectors.sparse(5, [4], [1]) },
    ]);
  });

  test("takes numFeatures", async () => {
    expect((await read("1 2:1", { numFeatures: 9 })).rows[0].features.size).toBe(9);
    await expect(read("1 2:1", { numFeatures: 1 })).rejects.toThrow(/line 1: index 2 is beyond the 1 feature/);
  });

  test.each([
    ["1 0:1", /counts from 1/],
    ["1 2:1 2:1", /index 2 follows 2/],
    ["1 1:", /value "" is not a number/],
    ["spam 1:1", /label "spam"/],
    ["1 99999999999:1", /beyond the limit/],
  ])("refuses %s", async (line, message) => {
    await expect(read(line, { format: "libsvm" })).rejects.toThrow(message);
  });
});

describe("Parquet", () => {
  test("from Spark 3.5", async () => {
    expect((await readPath("test/fixtures/data/spark.parquet")).rows).toEqual([
      {
        label: 1,
        mixed: Vectors.sparse(3, [0, 2], [1, 2]),
        dense: Vectors.dense(1, 2),
        day: "2024-01-02",
        at: "2024-01-02T03:04:05",
        text: 'say "hi", a\\b',
      },
      { label: 0, mixed: Vectors.sparse(3, [1], [5]), dense: Vectors.dense(3, 4), day: null, at: null, text: "" },
      { label: 1, mixed: null, dense: Vectors.dense(5, 6), day: "1960-05-06", at: null, text: null },
    ]);
  });

  test("from pandas, in zstd and two row groups", async () => {
    const { rows, types } = await readPath("test/fixtures/data/pandas.parquet", { types: { list: "vector" } });
    expect(types).toMatchObject({ n: "integer", x: "double", id: "string", price: "double", tags: "array<string>" });
    expect(rows).toMatchObject([
      {
        n: 1,
        x: 0.5,
        id: "4611686018427387905",
        kind: "a",
        flag: true,
        at: "2024-01-02T03:04:05.25",
        price: 0.3,
        tags: ["a", "b"],
      },
      { n: null, x: null, id: "5", kind: "b", flag: false, at: "1969-12-31T23:59:59.5", price: 12.34, tags: [] },
      { n: 3, x: 2, id: "6", kind: null, at: null, price: null, tags: null, list: Vectors.dense(5, 6) },
    ]);
  });

  test("with a damaged page is refused", async () => {
    const bytes = readFileSync("test/fixtures/data/spark.parquet");
    bytes[bytes.indexOf("say") + 1] ^= 1;
    await expect(read(bytes)).rejects.toThrow(/not sound Parquet.*checksum/);
  });
});

describe(".xlsx", () => {
  const styled = (style, value) => ({ xml: `s="${style}"><v>${value}</v>` });

  test("has numbers, booleans, shared texts, dates and the saved values of formulas", async () => {
    const sheet = [
      ["Report"],
      [null, "n", "ok", "text", "when", "days"],
      [null, 1.234, true, { xml: 't="s"><v>0</v>' }, styled(1, 45294), styled(3, 2)],
      [],
      [null, { xml: "><f>1+1</f><v>2</v>" }, false, "R&amp;D_x000D_", styled(2, 45294.75), "3"],
      [null, { xml: 't="e"><v>#N/A</v>' }, null, "007"],
    ];
    const texts = ["<r><t>ri</t></r><r><t>ch</t></r><rPh><t>guide</t></rPh>"];
    expect((await read(workbookOf({ Data: sheet }, { texts }))).rows).toEqual([
      { n: 1.234, ok: true, text: "rich", when: "2024-01-03", days: 2 },
      { n: 2, ok: false, text: "R&D\r", when: "2024-01-03T18:00:00", days: 3 },
      { n: null, ok: null, text: "007", when: null, days: null },
    ]);
    expect((await read(workbookOf({ A: [["d"], [styled(1, 43832)]] }, { date1904: true }))).rows).toEqual([
      { d: "2024-01-03" },
    ]);
  });

  test("reads numbers that were pasted as text by their decimal mark", async () => {
    expect(
      (
        await read(
          workbookOf({
            A: [
              ["a", "b"],
              ["2.523", "0,5"],
            ],
          }),
        )
      ).rows,
    ).toEqual([{ a: 2523, b: 0.5 }]);
  });

  test("finds the sheet with the table, or takes the named one", async () => {
    const book = workbookOf({
      Notes: [["About"], ["this"]],
      One: [
        ["a", "b"],
        [1, 2],
      ],
      Two: [
        ["c", "d"],
        [3, 4],
      ],
    });
    expect(await read(book)).toMatchObject({ rows: [{ a: 1, b: 2 }], notes: expect.stringMatching(/"One" is read/) });
    for (const options of [{ columns: ["c", "d"] }, { sheet: "Two" }, { sheet: 3 }]) {
      expect((await read(book, options)).rows).toEqual([{ c: 3, d: 4 }]);
    }
    await expect(read(book, { sheet: "Too" })).rejects.toThrow(/Did you mean "Two"/);
  });

  test("does not take a formula without a value for an empty cell", async () => {
    const book = workbookOf({ A: [["n"], [1], [{ xml: "><f>A2*2</f><v/>" }], [3], [4]] });
    await expect(read(book)).rejects.toThrow(/sheet "A", row 3, column "n": "=A2\*2" is not a number/);
  });
});

describe("a folder", () => {
  test("is its data files in order, whatever the order of their columns", async () => {
    const skipped = {
      _SUCCESS: "",
      ".part-0.csv.crc": "x",
      "_temporary/0.csv": "a,b\n9,9\n",
      "README.md": "x",
      "~$a.xlsx": "x",
    };
    const folder = folderOf({ "part-1.csv": "b,a\n0.5,x\n", "part-0.csv": "a,b\n1,2\n", "part-2.csv": "", ...skipped });
    expect((await readPath(folder)).rows).toEqual([
      { a: "1", b: 2 },
      { a: "x", b: 0.5 },
    ]);
  });

  test("has columns for its partitions", async () => {
    const folder = folderOf({
      "year=2023/at=a%2Fb/0.csv": "x\n1\n",
      "year=2024/at=__HIVE_DEFAULT_PARTITION__/0.csv": "x\n2\n",
    });
    expect((await readPath(folder)).rows).toEqual([
      { x: 1, year: 2023, at: "a/b" },
      { x: 2, year: 2024, at: null },
    ]);
  });

  test("is refused if a file lacks a wanted column", async () => {
    const folder = folderOf({ "0.csv": "a,b\n1,2\n", "1.csv": "a\n3\n" });
    await expect(readPath(folder)).rejects.toThrow(/1.csv lacks columns that other files have: "b"/);
    expect((await readPath(folder, { columns: ["a"] })).rows).toEqual([{ a: 1 }, { a: 3 }]);
  });

  test("is not found if it has only markers", async () => {
    await expect(readPath(folderOf({ _SUCCESS: "" }))).rejects.toThrow(NotFoundError);
  });
});
