import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../shared/base/errors.ts";
import { cellAt } from "../../shared/frame/column.ts";
import { csvBlocks } from "../../shared/io/formats/csv/blocks.ts";
import { toUtf8 } from "../../shared/io/formats/encoding.ts";
import { rechunk } from "../../shared/io/formats/file-bytes.ts";
import { jsonBlocks } from "../../shared/io/formats/json/blocks.ts";
import { libsvmBlocks } from "../../shared/io/formats/libsvm.ts";
import { TextWindow } from "../../shared/io/formats/text-window.ts";
import { fixture, read, readColumn, workbookOf } from "./support.ts";

const holds = (property, numRuns) => fc.assert(property, { seed: 20_240_131, numRuns });
const textOf = (...pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 });

/** The place and the cells of each row, with the text cut into chunks of the given size. */
async function scanned(reader, text, chunkBytes, options = {}) {
  const context = { uri: "f", options, wanted: (names) => [...names.keys()], countAsked() {}, note() {} };
  const window = await TextWindow.open(toUtf8(rechunk([Buffer.from(text)], chunkBytes), context), "f");
  const rows = [];
  for await (const block of reader(window, context)) {
    const cells = block.names.map((_, at) => block.cells(at));
    const columns = cells.map((each) => (each.typed?.kind === "sparse" ? { ...each.typed, size: 0 } : each.text()));
    for (let row = 0; row < block.numRows; row++)
      rows.push([block.place(row), ...columns.map((column) => cellAt(column, row))]);
  }
  return rows;
}

test("CSV has the fields that csv-parse finds, wherever it is cut", async () => {
  const lineEnd = fc.constantFrom("\n", "\r\n", "\r");
  const field = fc.tuple(textOf("a", "é", "😀", "1", " ", ",", ";", '"', "\\", "\n", "\r\n"), fc.boolean());
  const lines = fc.array(fc.tuple(field, field, lineEnd), { maxLength: 12 });
  const property = fc.asyncProperty(
    lines,
    fc.constantFrom(",", ";", "\t", ",;"),
    fc.integer({ min: 12, max: 40 }),
    async (rows, delimiter, chunkBytes) => {
      const written = ([text, quoted]) => (quoted || /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const text = `x${delimiter}y${delimiter}z\n${rows.map(([a, b, end]) => [written(a), "k", written(b)].join(delimiter) + end).join("")}`;
      const expected = parse(text, { delimiter, from: 2, record_delimiter: ["\r\n", "\n", "\r"] });
      const options = { delimiter, header: true, trim: false };
      const whole = await scanned(csvBlocks, text, 1 << 16, options);
      expect(whole.map(([, ...cells]) => cells.map((cell) => cell ?? ""))).toEqual(expected);
      expect(await scanned(csvBlocks, text, chunkBytes, options)).toEqual(whole);
    },
  );
  await holds(property, 500);
});

test("JSON has the values that JSON.parse finds, wherever it is cut", async () => {
  const row = fc.record(
    { a: textOf("é", '"', "\\", "}", "]", "\n", "x"), b: fc.integer(), c: fc.array(textOf("]", '"')) },
    { noNullPrototype: true },
  );
  const property = fc.asyncProperty(
    fc.array(row),
    fc.boolean(),
    fc.integer({ min: 4, max: 40 }),
    async (rows, asArray, chunkBytes) => {
      const text = asArray ? JSON.stringify(rows, null, 1) : rows.map((each) => JSON.stringify(each)).join("\r\n");
      const found = await scanned(jsonBlocks, text, chunkBytes);
      expect(found.map(([, ...cells]) => cells)).toEqual(rows.map(({ a, b, c }) => [a, String(b), JSON.stringify(c)]));
      expect(found).toEqual(await scanned(jsonBlocks, text, 1 << 16));
    },
  );
  await holds(property, 200);
});

test("libsvm reads the same wherever it is cut", async () => {
  const text = "1 1:0.5 30:2\r\n\r\n-1 2:1e3\r0 # none\n1 7:7";
  const whole = await scanned(libsvmBlocks, text, 100);
  expect(whole.map(([place]) => place)).toEqual(["f, line 1", "f, line 3", "f, line 4", "f, line 5"]);
  for (let chunkBytes = 1; chunkBytes < 20; chunkBytes++)
    expect(await scanned(libsvmBlocks, text, chunkBytes)).toEqual(whole);
});

test("every number has the value that Number gives", async () => {
  const digits = fc.bigInt(0n, 10n ** 20n).map(String);
  const spellings = fc.oneof(
    fc.double().map(String),
    fc.tuple(digits, fc.nat(21)).map(([text, at]) => `-${text.slice(0, at)}.${text.slice(at)}`),
    fc.tuple(digits, fc.integer({ min: -30, max: 30 })).map(([text, power]) => `${text}E${power}`),
    // Exactly between two doubles, and just beside that.
    fc.tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.constantFrom("5", "499", "501")).map((parts) => parts.join(".")),
  );
  const property = fc.asyncProperty(fc.array(spellings, { minLength: 1000, maxLength: 1000 }), async (cells) => {
    expect((await readColumn(cells, { types: { x: "double" } })).values).toEqual(cells.map(Number));
  });
  await holds(property, 20);
});

const SAMPLES = {
  "a.csv": 'Title\na;b;c\n1,5;"x;""y""";01/02/2024\n2.000,5;NA;13/02/2024\n3;z;\nTotal;9;\n',
  "a.csv.gz": gzipSync("a,b\n1,x\n2,y\n"),
  "a.jsonl":
    '{"a":1.5,"b":["x"],"v":{"type":0,"size":3,"indices":[1],"values":[2]}}\n{"a":null,"b":[],"v":{"type":1,"values":[1,2,3]}}',
  "a.libsvm": "1 1:0.5 3:2\n0 2:1e3\n",
  "a.xlsx": workbookOf({
    A: [
      ["a", "b"],
      [1, "x"],
      [2, true],
    ],
  }),
  "nested.jsonl": '{"a":{"b":[1,{"c":2}],"d":{"e":"x,:"}},"v":{}}\n{"a":{"d":null}}',
  "items.json": '{"Item":{"a":{"N":"1.5"},"b":{"M":{"c":{"L":[{"S":"x"},{"NULL":true}]}}},"v":{"NS":["1"]}}}',
  "a.arff": "@relation r\n@attribute a real\n@attribute 'b' {x,'y z'}\n@data\n1,x % c\n?,'y z'\n{1 x}\n",
  "typed.arrows": readFileSync(fixture("written/typed.arrows")),
  "typed.feather": readFileSync(fixture("written/typed-lz4.feather")),
  "typed.parquet": readFileSync(fixture("written/typed-v2.parquet")),
  "spark.parquet": readFileSync("test/fixtures/data/spark.parquet"),
  "pandas.parquet": readFileSync("test/fixtures/data/pandas.parquet"),
};

const onlyOurErrors = (reading) =>
  reading.catch((error) => {
    if (!(error instanceof InputError)) expect.unreachable(error.stack);
  });

test.each(Object.keys(SAMPLES))("a damaged %s gives a frame or an InputError", async (name) => {
  const sample = Buffer.from(SAMPLES[name]);
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\r{}[]:-.0e\\')));
  const edit = fc.tuple(
    fc.noBias(fc.nat(sample.length - 1)),
    fc.constantFrom(1, 1, 1, 1, 0, 9),
    fc.array(byte, { minLength: 1, maxLength: 1 }),
  );
  const types = fc.dictionary(
    fc.constantFrom("a", "b", "v", "label"),
    fc.constantFrom("double", "boolean", "string", "vector", "array<double>"),
    { maxKeys: 1 },
  );
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), types, (edits, declared) => {
    const bytes = [...sample];
    for (const [at, removed, added] of edits) bytes.splice(at, removed, ...added);
    return onlyOurErrors(read(Buffer.from(bytes), { types: declared }, name)).then(() => true);
  });
  await holds(property, 200);
});

test("any text gives a frame or an InputError", async () => {
  const pieces = [
    "a",
    "1",
    "0",
    ".",
    ",",
    ";",
    "\t",
    '"',
    "\n",
    "\r",
    " ",
    "{",
    "}",
    "[",
    "]",
    ":",
    "NA",
    "true",
    "1/2/2024",
    "\0",
    "é",
  ];
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 60, size: "max" });
  const options = fc.record(
    {
      format: fc.constantFrom("csv", "json", "libsvm", "parquet", "xlsx"),
      header: fc.constantFrom(true, false, 2),
      trim: fc.boolean(),
      totals: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  await holds(
    fc.asyncProperty(text, options, (content, given) => onlyOurErrors(read(content, given)).then(() => true)),
    600,
  );
});
