import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readData } from "../../shared/index.ts";
import { scratchFolder } from "../support/scratch.ts";

async function read(labels, options) {
  const path = join(scratchFolder(), "rows.csv");
  writeFileSync(path, `x,y\n${labels.map((label, row) => `${row},${label}`).join("\n")}\n`);
  const notes = [];
  const data = await readData(path, { ...options, onNote: (note) => notes.push(note) });
  return { rows: data.collect().map(({ x, y }) => [x, y].join()), notes };
}

test("dropMissing leaves out and counts rows whose number is blank, NA, NaN or infinite", async () => {
  const { rows, notes } = await read(["1", "", "NA", "NaN", "-inf", "2.5"], { dropMissing: ["y"] });
  expect(rows).toEqual(["0,1", "5,2.5"]);
  expect(notes).toContainEqual(expect.stringContaining('left out 4 rows with no value for "y"'));
});

test("among words, NA is a missing value unless `missing` says otherwise, and None is a class", async () => {
  const labels = ["mild", "NA", "None", "", "severe"];
  expect((await read(labels, { dropMissing: ["y"] })).rows).toEqual(["0,mild", "2,None", "4,severe"]);
  expect((await read(labels, { dropMissing: ["y"], missing: [] })).rows).toHaveLength(4);
});

test("dropMissing passes over a column that is not read", async () => {
  expect((await read(["1", ""], { dropMissing: ["y"], columns: ["x"] })).rows).toHaveLength(2);
});

test("dropMissing refuses a column that the file lacks", async () => {
  await expect(read(["1", "2"], { dropMissing: ["why"] })).rejects.toThrow('has no column "why"');
});

test("replace respells cells", async () => {
  const options = { types: { y: "string" }, replace: { y: { "1.0": "1" } } };
  expect((await read(["1", "1.0", "constructor"], options)).rows).toEqual(["0,1", "1,1", "2,constructor"]);
});
