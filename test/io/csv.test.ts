import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { DataFrame } from "../../shared/frame/data-frame.ts";
import { Vectors } from "../../shared/frame/vector.ts";
import { DATA_LIMITS } from "../../shared/io/limits.ts";
import { toCsv } from "../../shared/io/write-csv.ts";
import { read } from "./support.ts";

const TABLE = [
  ["city", "price", "count"],
  ["Zürich €", "1234.5", "3"],
  ["Oslo", "", "4"],
  ["Bern", "-0.25", "5"],
];
const ROWS = [
  { city: "Zürich €", price: 1234.5, count: 3 },
  { city: "Oslo", price: null, count: 4 },
  { city: "Bern", price: -0.25, count: 5 },
];
const written = (delimiter = ",", lineEnd = "\n") => TABLE.map((cells) => cells.join(delimiter) + lineEnd).join("");
const CLEAN = written();

describe("the same table", () => {
  test.each([
    ["clean", CLEAN],
    ["with a byte-order mark", `\ufeff${CLEAN}`],
    ["in UTF-16 with tabs", iconv.encode(written("\t", "\r\n"), "utf-16le", { addBOM: true })],
    ["in UTF-16BE without a mark", iconv.encode(CLEAN, "utf-16be")],
    ["in UTF-32", iconv.encode(CLEAN, "utf-32le", { addBOM: true })],
    ["in Windows-1252", iconv.encode(CLEAN, "windows-1252"), /Windows-1252/],
    ["with old Mac line ends", written(",", "\r")],
    ["with mixed line ends", CLEAN.replace("3\n", "3\r\n").replace("4\n", "4\r")],
    ["without a last line end", CLEAN.trim()],
    ["with an end-of-file mark", `${CLEAN}\x1a`],
    ["with pipes", written("|"), /"\|"/],
    ["with double colons", written("::"), /"::"/],
    ["with semicolons and decimal commas", written(";").replaceAll(".", ","), /decimal comma/],
    [
      "with points between thousands",
      written(";").replace("1234.5", "1.234,5").replace("0.25", "0,25"),
      /decimal comma/,
    ],
    ["with commas between thousands", CLEAN.replace("1234.5", '"1,234.5"')],
    ["with Excel's sep line", `sep=;\n${written(";")}`],
    ["with a space after each comma", written(", "), /spaces around fields/],
    ["with spaces in the header", CLEAN.replace("city,price", "city , price")],
    ["with every field in quotes", TABLE.map((cells) => `"${cells.join('","')}"\n`).join("")],
    ["with a delimiter at each line's end", written(",", ",\n")],
    ["with blank rows", `\n${CLEAN.replace("3\n", "3\n\n  \n")},,\n,,\n`],
    ["below a title", `Prices, 2024\n\n${CLEAN}`.replace("Prices, ", "Prices "), /title/],
    ["below a padded title", `Prices,,\n,,\n${CLEAN}`, /title/],
    ["below remarks", `# Exported: 2024\n# By: a, b, c, d\n${CLEAN}`, /title/],
    ["with a row of units", CLEAN.replace("count\n", "count\n,EUR,-\n"), /line 2 is taken for a row of units/],
    ["with a row of totals", `${CLEAN}Total,1234.25,12\n`, /line 5 is taken for a row of totals/],
    ["with its header repeated", CLEAN.replace("3\n", "3\ncity,price,count\n")],
    ["in gzip", gzipSync(CLEAN)],
    ["in a zip archive", zipSync({ "a.csv": Buffer.from(CLEAN), "__MACOSX/._a.csv": Buffer.from("x") })],
  ])("%s", async (_, content, note) => {
    const { rows, types, notes } = await read(content);
    expect(rows).toEqual(ROWS);
    expect(types).toEqual({ city: "string", price: "double", count: "integer" });
    if (note) expect(notes).toMatch(note);
  });

  test("has no notes if it is clean", async () => {
    expect((await read(CLEAN)).notes).toBe("");
  });
});

describe("quotes", () => {
  test("keep delimiters, line breaks and quotes, and text is not trimmed", async () => {
    const { rows } = await read('a,b\n"x, ""y""\r\nz",1\n 5" disk ,2\n"",3\n');
    expect(rows.map(({ a }) => a)).toEqual(['x, "y"\r\nz', ' 5" disk ', null]);
  });

  test("may be escaped as Spark writes them", async () => {
    const { rows, notes } = await read('a,b\n"say \\"hi\\", a\\\\b",1\n');
    expect(rows).toEqual([{ a: 'say "hi", a\\b', b: 1 }]);
    expect(notes).toMatch(/data.quotes/);
  });

  test("may follow a backslash that is only text", async () => {
    expect((await read('a,b\n"C:\\",1\n')).rows).toEqual([{ a: "C:\\", b: 1 }]);
  });

  test("can be switched off", async () => {
    expect((await read('a\tb\n"so" what\t1\n', { quotes: "none" })).rows).toEqual([{ a: '"so" what', b: 1 }]);
  });
});

describe("the header", () => {
  test("names an index column as Spark does", async () => {
    expect((await read(",a\n0,5\n1,6\n")).rows[1]).toEqual({ _c0: 1, a: 6 });
  });

  test("matches a wanted name but for letter case and spacing, and an exact one first", async () => {
    const { rows, notes } = await read("Unit Price,AGE,age,other\n1,2,3,4\n", {
      columns: ["unit_price", "age", "absent"],
    });
    expect(rows).toEqual([{ unit_price: 1, age: 3 }]);
    expect(notes).toMatch(/"Unit Price" is taken for "unit_price"/);
  });

  test("is found by the wanted names where its look misleads", async () => {
    expect((await read("Source,Survey\nx,y\n1,2\n", { columns: ["x", "y"] })).rows).toEqual([{ x: 1, y: 2 }]);
    await expect(read("text\nhello, you\nso, then\n", { columns: ["text"] })).rejects.toThrow(
      /line 2: the line has 2 fields/,
    );
  });

  test("can be named, or absent", async () => {
    expect((await read('an "odd\n"title\na,b\n1,2\n', { header: 3 })).rows).toEqual([{ a: 1, b: 2 }]);
    expect((await read("1.5,2\n", { header: false })).rows).toEqual([{ _c0: 1.5, _c1: 2 }]);
  });

  test("may be years, and may have any name", async () => {
    expect((await read("land,2019,2020\nx,1,2\n")).frame.columns).toEqual(["land", "2019", "2020"]);
    const { frame } = await read("__proto__,constructor\n1,a\n", { types: {} });
    expect(frame.schema.fields.map(({ type }) => type)).toEqual(["integer", "string"]);
  });
});

test("a last row that is only named Total stays", async () => {
  expect((await read("word,n\nfirst,5\nsecond,7\ntotal,2\n")).rows).toHaveLength(3);
  expect((await read(`${CLEAN}Total,9999,12\n`, { totals: false })).rows).toHaveLength(4);
});

test("an empty file is refused, but a header alone is a table", async () => {
  await expect(read("\n")).rejects.toThrow(/data.csv is empty/);
  expect((await read("a,b\n")).frame.columns).toEqual(["a", "b"]);
});

test.each([
  ["a short row", 'a,b,c\n"1\n",2,3\n4,5\n', /data.csv, line 4: the line has 2 fields.*before column "c"/],
  ["a long row", "a,b\n1,2\n3,4,5\n", /line 3: .*Column 3 holds "5"/],
  ["a duplicate name", "a,b,a \n1,2,3\n", /line 1: columns 1 and 3 are both named "a"/],
  ["an open quote", 'a,b\n1,2\n"3,4\n5,6\n', /line 3: a quote is never closed/],
  ["text after a quote", 'a,b\n"1"x,2\n', /line 2: text follows the closing quote/],
  ["no header", "5.1,3.5,setosa\n4.9,3.0,setosa\n", /line 1: .* looks like data.*data.header/],
  ["a stray byte in UTF-8", Buffer.concat([Buffer.from("a\né\n"), Buffer.from([0xe9, 10])]), /line 3: .*data.encoding/],
  ["another code page", iconv.encode("a\nПривет\n", "windows-1251"), /line 2: .*data.encoding/],
  ["binary bytes", Buffer.from(Array.from({ length: 300 }, (_, at) => at % 7)), /is not text/],
  ["gzip that is cut short", gzipSync(CLEAN).subarray(0, 30), /cannot be decompressed/],
  ["an old workbook", Buffer.from("d0cf11e0a1b11ae1", "hex"), /old or encrypted Excel/],
  ["too many columns", "a,".repeat(DATA_LIMITS.columns + 1), /more than 20,000 columns/],
  [
    "too long a line",
    `a,b\n1,"${"x".repeat(DATA_LIMITS.recordBytes + 2 ** 23)}`,
    /line 2: a record is longer than 16 MiB/,
  ],
])("%s is refused, with its place", async (_, content, message) => {
  await expect(read(content)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});

test("a file that expands beyond reason is refused", async () => {
  const member = gzipSync(`${"x".repeat(2 ** 20 - 3)},1\n`);
  const content = Buffer.concat([gzipSync("a,b\n"), ...Array(300).fill(member)]);
  await expect(read(content, { columns: ["b"] })).rejects.toThrow(/decompresses to more than 256 MiB/);
});

test("a named encoding is used", async () => {
  expect((await read(iconv.encode("a\n日本語\n", "shift_jis"), { encoding: "shift_jis" })).rows).toEqual([
    { a: "日本語" },
  ]);
  await expect(read("a\n", { encoding: "utf-99" })).rejects.toThrow(/not a known encoding/);
});

describe("toCsv", () => {
  const text = (rows) => [...toCsv(DataFrame.fromRows(rows))].join("");

  test("keeps a spreadsheet from running text, and leaves numbers alone", () => {
    const rows = ["=1+1", "@SUM(A1)", " +cmd", "\tx", "a;=b", "-2.5"].map((cell) => ({ "=h": cell, n: -1 }));
    expect(text(rows)).toBe(`'=h,n\n'=1+1,-1\n'@SUM(A1),-1\n' +cmd,-1\n"'\tx",-1\n"a;=b",-1\n-2.5,-1\n`);
  });

  test("writes what reads back the same", async () => {
    const rows = [
      { s: 'a "b",\nc', x: 0.1, b: true, v: Vectors.sparse(3, [1], [2]), w: ["p", "q"] },
      { s: null, x: Number.NaN, b: null, v: null, w: [] },
    ];
    expect((await read(text(rows), { types: { v: "vector", w: "array<string>" } })).rows).toEqual(rows);
    expect((await read(text([{ x: null }, { x: 1 }]))).rows).toEqual([{ x: null }, { x: 1 }]);
  });
});
