// Seeded damage to a saved model of every type. $FANFOLD_FUZZ_RUNS sets how many of each kind to try.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FanfoldError } from "../../shared/index.ts";
import { loadComponent } from "../../shared/persistence/load.ts";
import { writeComponent } from "../../shared/persistence/save.ts";
import { MemoryStore } from "../../shared/store/memory-store.ts";
import { filesIn, fixtureOf } from "../integration/spark/fixtures.ts";
import { allExamples, applied, fitted, instantiate } from "../stages/examples.ts";
import { outputOf } from "../support/outputs.ts";

const RUNS = { seed: 20_261, numRuns: Number(process.env.FANFOLD_FUZZ_RUNS ?? 60), endOnFailure: true };
const ODD_VALUES = [
  undefined,
  null,
  true,
  -1,
  0,
  0.5,
  3,
  2 ** 31,
  1e308,
  "",
  "x",
  "NaN",
  "../..",
  [],
  [[]],
  ["x"],
  [-1],
  {},
];

const place = fc.noBias(fc.nat());
const pick = (items, at) => items[at % items.length];

/** Each takes a file's bytes and gives them damaged, or gives nothing for a file that is lost. */
const byteDamage = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.tuple(place, fc.uint8Array({ minLength: 1, maxLength: 6 })).map(([at, noise]) => (bytes) => {
      const copy = Buffer.from(bytes);
      Buffer.from(noise).copy(copy, at % bytes.length);
      return copy;
    }),
  },
  place.map((at) => (bytes) => bytes.subarray(0, at % bytes.length)),
  fc.constant(() => undefined),
);

const fieldsIn = (value) =>
  typeof value === "object" && value !== null
    ? Object.keys(value).flatMap((key) => [[value, key], ...fieldsIn(value[key])])
    : [];

const jsonDamage = fc.tuple(place, fc.constantFrom(...ODD_VALUES)).map(([at, value]) => (bytes) => {
  const json = JSON.parse(bytes);
  const [holder, key] = pick(fieldsIn(json), at);
  holder[key] = value;
  return JSON.stringify(json);
});

async function filesSavedBy(model) {
  const store = new MemoryStore();
  const keys = await writeComponent(model, { store, key: "" });
  return Promise.all(keys.map(async (key) => [key, Buffer.from(await store.get(key))]));
}

const isJson = (path) => /(^|\/)metadata\/|\.json$/.test(path);

const withoutManifest = (files) =>
  files
    .filter(([path]) => path !== "fanfold.json")
    .map(([path, bytes]) => [
      path,
      isJson(path) ? Buffer.from(String(bytes).replace('"hasManifest":true,', "")) : bytes,
    ]);

/** Damages one file at a time. Loading and applying the model must then fail with our error, or pass `check`. */
async function tryDamage(files, key, data, check = (_result) => {}) {
  const property = async (at, damageBytes, damageJson, asJson) => {
    const [path, bytes] = pick(files, at);
    const damaged = (asJson && isJson(path) ? damageJson : damageBytes)(bytes);
    const store = new MemoryStore();
    for (const [name, content] of new Map(files).set(path, damaged)) if (content) await store.put(name, content);
    try {
      check(applied(await loadComponent({ store, key }), data));
    } catch (error) {
      if (!(error instanceof FanfoldError)) throw new Error(`${path}: ${error.stack}`, { cause: String(damaged) });
    }
  };
  await fc.assert(fc.asyncProperty(place, byteDamage, jsonDamage, fc.boolean(), property), RUNS);
}

const oneOfEachType = [...new Map((await allExamples()).toReversed().map((example) => [example.stage.type, example]))];

describe.each(oneOfEachType)("a damaged %s", async (_, example) => {
  const { before, stage } = instantiate(example);
  const data = example.data.limit(12);
  const prepared = await before.fit(example.data);
  const model = await fitted(stage, prepared.transform(example.data));
  const input = prepared.transform(data);
  const files = await filesSavedBy(model);

  it("is refused, or is unharmed, if it has its manifest", async () => {
    const expected = outputOf(applied(model, input), input.columns);
    await tryDamage(files, "", input, (result) => expect(outputOf(result, input.columns)).toEqual(expected));
  });

  it("gives a result or our error without it", () => tryDamage(withoutManifest(files), "", input));

  const packed = fixtureOf(example, example.since ?? 3)?.saved;
  const fromSpark = (packed ? filesIn(packed) : []).filter(([path]) => path.startsWith("fitted/stage/"));
  it.runIf(fromSpark.length > 0)("gives a result or our error if Spark saved it", () =>
    tryDamage(fromSpark, "fitted/stage", data),
  );
});
