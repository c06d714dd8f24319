import { describe, expect, test } from "vitest";
import { shardSource } from "../../shared/io/shards/index.ts";
import { listSource } from "../../shared/io/source.ts";
import { MemoryStore } from "../../shared/store/memory-store.ts";
import { columnCsv, fileOf, read, readColumn, typesOf } from "./support.ts";

const declared = (x) => ({ types: { x } });

test.each([
  [["1", "-2", "+3", ""], "integer", [1, -2, 3, null]],
  [["1.0", "2"], "double", [1, 2]],
  [["1e3", "2"], "double", [1000, 2]],
  [[".5", "5.", "NaN", "-Infinity", "1e400"], "double", [0.5, 5, Number.NaN, -Infinity, Infinity]],
  [[" 1 ", "NA", "n/a", "null", "?", "-", " ", "\u22122"], "integer", [1, null, null, null, null, null, null, -2]],
  [["1.234", "12.500"], "double", [1.234, 12.5]],
  [["1,234", "12", "1,234,567", "1 000"], "integer", [1234, 12, 1234567, 1000]],
  [["007", "12", ""], "string", ["007", "12", null]],
  [["007", "1.5"], "double", [7, 1.5]],
  [["9007199254740993", "1"], "string", ["9007199254740993", "1"]],
  [["9007199254740991", "0"], "integer", [9007199254740991, 0]],
  [["TRUE", "false", "NA", ""], "boolean", [true, false, null, null]],
  [["yes", "no"], "string", ["yes", "no"]],
  [["true", "No"], "boolean", [true, false]],
  [["Private", "?", "NA", "None", " "], "string", ["Private", "?", "NA", "None", " "]],
  [["2", "3", "4", "5more", "5more"], "string", ["2", "3", "4", "5more", "5more"]],
  [["", ""], "string", [null, null]],
  [["1.2.10", "2.0.11"], "string", ["1.2.10", "2.0.11"]],
  [["2024-01-31", "2024/2/1", "NA"], "string", ["2024-01-31", "2024-02-01", null]],
  [["01/02/2024", "31/01/2024"], "string", ["2024-02-01", "2024-01-31"]],
  [["1/2/24 1:05 PM", "1/31/24 12:00 AM"], "string", ["2024-01-02T13:05:00", "2024-01-31"]],
  [["31 Jan 2024", "March 5, 2023", "1-Feb-99"], "string", ["2024-01-31", "2023-03-05", "1999-02-01"]],
  [
    ["2024-01-01T00:30:00.250+01:00", "2024-01-01 10:00:10Z"],
    "string",
    ["2023-12-31T23:30:00.25", "2024-01-01T10:00:10"],
  ],
])("%j is a column of %s", async (cells, type, values) => {
  expect(await readColumn(cells)).toMatchObject({ type, values });
});

test.each([
  [["007", "1.50"], declared("string"), ["007", "1.50"]],
  [["007", "$1,200.50", "(3)", "4-", "true"], declared("double"), [7, 1200.5, -3, -4, 1]],
  [["Y", "no", "1", "0.0"], declared("boolean"), [true, false, true, false]],
  [["", ""], declared("vector"), [null, null]],
  [["1.234", "5"], { decimal: "," }, [1234, 5]],
  [["1,234"], { thousands: "" }, [1.234]],
  [["1", "-999", "-999.0", "gone"], { missing: ["-999", "gone"] }, [1, null, null, null]],
  [["a", "?"], { missing: ["?"] }, ["a", null]],
  [["01/02/03"], { dateOrder: "ymd" }, ["2001-02-03"]],
  [["01/02/2003"], { dateOrder: "mdy" }, ["2003-01-02"]],
  [["01/02/2003"], { dateOrder: "none" }, ["01/02/2003"]],
  [[" a ", "a", "e\u0301"], { trim: true, normalize: true }, ["a", "a", "é"]],
])("%j is read with %j", async (cells, options, values) => {
  expect((await readColumn(cells, options)).values).toEqual(values);
});

test.each([
  [["1", "2", "oops", "4"], {}, /data.csv, line 4, column "x": "oops" is not a number.*data.missing.*data.types/],
  [["true", "false", "maybe", "true"], {}, /line 4, column "x": "maybe" is not true or false/],
  [["2024-01-01", "2024-02-30", "2024-01-03", "2024-01-04"], {}, /line 3, column "x": "2024-02-30" is not a date/],
  [["01/02/2024"], {}, /line 2, column "x".*data.dateOrder/],
  [["13/01/2024", "01/13/2024"], {}, /line 3.* does not go with "13\/01\/2024" at .*line 2/],
  [["1.5", "2,5"], {}, /line 3.* does not go with "1.5"/],
  [["1.5"], { decimal: "," }, /does not have the decimal mark/],
  [["a"], declared("double"), /line 2, column "x": "a" is not a number/],
  [["1", "2.5"], declared("integer"), /line 3, column "x": 2.5 is not a whole number/],
  [["1", "2"], declared("boolean"), /line 3, column "x": 2 is not true or false/],
  [["1"], declared("vector"), /is not of type vector/],
])("%j is refused with %j", async (cells, options, message) => {
  await expect(readColumn(cells, options)).rejects.toThrow(message);
});

test("between semicolons, 1.234 takes its meaning from the other columns, or from an option", async () => {
  await expect(readColumn(["1.234"], {}, ";")).rejects.toThrow(/fraction or thousands.*data.decimal/);
  expect((await read("a;b;c\n1.234;0,5;1E+05\n")).rows).toEqual([{ a: 1234, b: 0.5, c: 1e5 }]);
  expect((await read("a;b\n1,234;0,5\n")).rows).toEqual([{ a: 1.234, b: 0.5 }]);
  expect((await read("a;b\n1,234;0,5\n", { decimal: ".", columns: ["a"] })).rows).toEqual([{ a: 1234 }]);
  expect((await read("a;b\n1.234;0.5\n")).rows).toEqual([{ a: 1.234, b: 0.5 }]);
});

test("texts that only look alike stay apart, with a note", async () => {
  expect(await readColumn(["ab", "ab "])).toMatchObject({
    values: ["ab", "ab "],
    notes: expect.stringMatching(/line 3.*data.trim/),
  });
  expect((await readColumn(["e\u0301"])).notes).toMatch(/data.normalize/);
});

describe("a column's use settles what its cells leave open", () => {
  const typesWith = async (content, uses) => {
    const job = { source: await listSource(fileOf(content)), options: {}, columns: Object.keys(uses), uses };
    return typesOf(await shardSource(new MemoryStore(), job));
  };

  test.each([
    [["yes", "no"], "number", "boolean"],
    [["01", "12"], "number", "integer"],
    [["$1.50", "$2"], "number", "double"],
    [["", ""], "number", "integer"],
    [["red", "green"], "number", "string"],
    [["1", "2", "3", "X"], "text", "string"],
  ])("%j as %s", async (cells, x, type) => {
    expect(await typesWith(columnCsv(cells), { x })).toEqual({ x: type });
  });

  test("words are faults where numbers are needed, even if they are many", async () => {
    await expect(typesWith(columnCsv(["1", "a", "2", "b"]), { x: "number" })).rejects.toThrow(/line 3.*not a number/);
  });

  test("an output is not looked for under another spelling", async () => {
    expect(await typesWith("Prediction,X\n1,2\n", { prediction: "output", x: "number" })).toEqual({ x: "integer" });
  });
});

test("the last row of a long file can overturn what the others suggest", async () => {
  const filler = "x".repeat(200);
  const { frame, types } = await read(
    `id,n,day,blank,filler\n${`10,1,01/02/2024,,${filler}\n`.repeat(20_000)}007,0.5,01/13/2024,z,x\n`,
  );
  expect(types).toMatchObject({ id: "string", n: "double", day: "string", blank: "string" });
  expect(frame.drop("filler").takeRows(Int32Array.of(0, 20_000)).collect()).toEqual([
    { id: "10", n: 1, day: "2024-01-02", blank: null },
    { id: "007", n: 0.5, day: "2024-01-13", blank: "z" },
  ]);
});
