import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { InputError } from "../../shared/index.ts";
import { checkExperiment } from "../../shared/run/estimate.ts";
import { readExperiment } from "../../shared/run/experiment/file.ts";
import { parseExperiment } from "../../shared/run/experiment/schema.ts";
import { parseExperimentText } from "../../shared/run/experiment/text.ts";
import { baseExperiment, workspace } from "../support/command.ts";

const SEEDED = { seed: 20261218, numRuns: 1500 };
const rich = baseExperiment({
  name: "café",
  grid: [
    { "lr.regParam": { type: "logUniform", min: 0.1, max: 1 }, "lr.fitIntercept": { type: "choice", values: [true] } },
  ],
  search: { type: "halving", params: { resource: "lr.maxIter", factor: 2 } },
  metrics: ["f1", { type: "BinaryClassificationEvaluator" }],
  limits: { maxFits: 1000 },
});
rich.pipeline[1] = { id: "model", type: "StageChoice", params: { stages: [rich.pipeline[1]] } };
const check = (document) => checkExperiment(parseExperiment(document), { memoryMb: 1000 });

async function expectResultOrInputError(work) {
  try {
    await work();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
  }
}

const pathsOf = (value, path = []) => [
  path,
  ...(typeof value === "object" ? Object.entries(value).flatMap(([key, item]) => pathsOf(item, [...path, key])) : []),
];

test("any change to an experiment gives a result or an InputError", async () => {
  expect(check(rich).estimate).toMatchObject({ candidates: 81, folds: 3 });
  const odd = fc.constantFrom(
    "__proto__",
    "constructor",
    "lr.toString",
    "",
    1e308,
    -1,
    0,
    Number.NaN,
    [[]],
    [{}],
    { type: "Pipeline" },
    { type: "Pipeline", params: { stages: [null] } },
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...pathsOf(rich).slice(1)),
    fc.oneof(fc.jsonValue({ maxDepth: 2 }), odd),
    fc.boolean(),
    (path, value, asKey) => {
      const document = structuredClone(rich);
      const parent = path.slice(0, -1).reduce((inner, key) => inner[key], document);
      if (asKey && typeof value === "string" && !Array.isArray(parent))
        Object.defineProperty(parent, value, { value: parent[path.at(-1)], enumerable: true, configurable: true });
      else parent[path.at(-1)] = value;
      return expectResultOrInputError(() => check(document));
    },
  );
  await fc.assert(property, SEEDED);
});

test("any change to its text does too", async () => {
  const texts = fc.constantFrom(JSON.stringify(rich, undefined, 1), stringify(rich));
  const insertion = fc.oneof(
    fc.string({ unit: "binary", maxLength: 3 }),
    fc.constantFrom("&a ", "*a", "!!set ", "\t", "? ", "<<: ", "---\n"),
  );
  const property = fc.asyncProperty(texts, fc.nat(900), fc.nat(5), insertion, (text, at, length, inserted) =>
    expectResultOrInputError(async () =>
      check(await parseExperimentText(text.slice(0, at) + inserted + text.slice(at + length), "text")),
    ),
  );
  await fc.assert(property, { ...SEEDED, numRuns: 500 });
});

const laughs = [
  "a0: &a0 [x, x, x, x, x, x, x, x, x]",
  ...Array.from({ length: 9 }, (_, at) => `a${at + 1}: &a${at + 1} [${new Array(9).fill(`*a${at}`)}]`),
].join("\n");

test.each([
  ['{"name": "a",\n "name": "b"}', /keys must be unique at line 2/],
  ["name: [\n", /not valid JSON or YAML.*line 2/],
  ["{“name”: 1}", /curly quotes/],
  [laughs, /not valid JSON or YAML/],
  ["name: &a [*a]", /nested more than 32 deep/],
  [`${"[".repeat(100_000)}${"]".repeat(100_000)}`, /nested more than|not valid/],
  [" ".repeat(1_000_001), /too large/],
])("hostile or broken text is refused (%#)", async (text, message) => {
  await expect(parseExperimentText(text, "text").then(check)).rejects.toThrow(message);
});

const text = JSON.stringify(rich, undefined, 2);

test.each([
  ["a byte-order mark and CRLF", `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16 without a mark", Buffer.from(text, "utf16le").swap16()],
  ["a trailing comma", text.replace(/\n}$/, ",\n}")],
  ["YAML", stringify(rich)],
])("an experiment saved with %s reads the same", async (_, content) => {
  const { write, path } = workspace(rich);
  write("other", content);
  expect(await readExperiment(path("other"))).toEqual(await readExperiment(path("experiment.json")));
});

test("YAML's infinities survive being stored", async () => {
  const pipeline = await parseExperimentText("- {id: b, type: Bucketizer, params: {splits: [-.inf, 0, .inf]}}", "text");
  expect(
    check(baseExperiment({ pipeline, grid: {} }))
      .tuning.estimator.getStages()[0]
      .getSplits(),
  ).toEqual([-Infinity, 0, Infinity]);
});

test.each([
  ["```yaml\nname: a\n```\n", /Remove the lines/],
  ['// first try\n{\n  "name": "a"\n}\n', /A comment starts with #/],
  ["name:\u00a0a\ndata:\n  uri: b\n", /no-break spaces/],
])("what pasting left in %j is named", async (text, remedy) => {
  await expect(parseExperimentText(text, "file")).rejects.toThrow(remedy);
});
