// A run reuses an earlier run's fit if their keys are equal, so whatever changes a fit has to change its key. The fields
// come from the schemas and declarations: a new one must change the key, or be listed here with the reason why not.
import { describe, expect, test } from "vitest";
import { Evaluator, PipelineStage } from "../../../shared/index.ts";
import { dataOptionsSchema } from "../../../shared/io/options.ts";
import { isPlainParam } from "../../../shared/params/spec.ts";
import { registeredClasses } from "../../../shared/persistence/registry.ts";
import { experimentSchema, parseExperiment } from "../../../shared/run/experiment/schema.ts";
import { tuningOf, VALIDATION_PARAMS } from "../../../shared/run/experiment/to-tuning.ts";
import { inspect, listSources } from "../../../shared/run/inspect.ts";
import { familyKey, fitKeys } from "../../../shared/run/reuse/fit-keys.ts";
import { MemoryStore } from "../../../shared/store/memory-store.ts";
import { signatureOf } from "../../../shared/tuning/candidate.ts";
import { baseExperiment, csvOf, workspace } from "../../support/command.ts";
import { mixedRows } from "../../support/mixed-data.ts";
import { valuesFor, valuesOfParam } from "../../support/sample-values.ts";
import { experimentWith, LAMBDA } from "../../support/steps.ts";

/** In an outer fold, so that the number of those counts too. */
const TASK = { candidate: 0, params: {}, fold: 0, outer: 0 };

const keyOf = (tuning, plan, task = TASK) => `${familyKey(tuning, plan)}/${fitKeys(tuning, plan, [task])}`;

async function planned(experiment) {
  const [store, tuning] = [new MemoryStore(), tuningOf(experiment)];
  const plan = await inspect(store, experiment, LAMBDA, await listSources(store, experiment, tuning));
  return { experiment, tuning, plan, key: keyOf(tuning, plan) };
}

const allDiffer = (keys) => new Set(keys).size === keys.length;

const SAME_FITS_WHATEVER_THE_VALIDATION = {
  repeats: "a task's fold number says which repeat it is in",
  selection: "it chooses among finished fits",
  simpler: "it chooses among finished fits",
  outOfFold: "the predictions come from tasks of their own",
  parallelism: "results do not depend on threads",
  collectSubModels: "a run ignores it",
};

test.for(Object.keys(VALIDATION_PARAMS))("each param of a %s that changes a fit changes the key", async (type) => {
  const { experiment, plan } = await planned(experimentWith({}));
  for (const [name, spec] of Object.entries(VALIDATION_PARAMS[type])) {
    const keys = valuesOfParam(name, spec).map((value) =>
      keyOf(tuningOf({ ...experiment, validation: { type, params: { [name]: value } } }), plan),
    );
    expect(allDiffer(keys), name).toBe(!(name in SAME_FITS_WHATEVER_THE_VALIDATION));
  }
});

test("each param of each stage and evaluator changes the key", async () => {
  const { tuning, plan } = await planned(experimentWith({}));
  const { estimator } = tuning;
  // A model cannot be made without a fit, and no experiment names one.
  const classes = registeredClasses().filter(({ declaration }) => !declaration.type.endsWith("Model"));
  expect(classes.length).toBeGreaterThan(70);
  for (const Class of classes) {
    const { type, params } = Class.declaration;
    if (type in VALIDATION_PARAMS || Class.declaration.container) continue;
    for (const [name, spec] of Object.entries(params).filter(([, each]) => isPlainParam(each) && !each.noEffect)) {
      const place = `${type}.${name}`;
      const variants = valuesOfParam(place, spec).map((value) => new Class({ uid: "subject", [name]: value }));
      const expectKeysToDiffer = (changesOf) =>
        expect(allDiffer(variants.map((each) => keyOf({ ...tuning, ...changesOf(each) }, plan))), place).toBe(true);
      if (variants[0] instanceof Evaluator) {
        expectKeysToDiffer((evaluator) => ({ evaluator }));
        expectKeysToDiffer((evaluator) => ({ metrics: new Map([["further", evaluator]]) }));
      } else {
        expect(variants[0]).toBeInstanceOf(PipelineStage);
        expectKeysToDiffer((stage) => ({ estimator: estimator.copy().setStages([stage]) }));
        // Within one run, candidates share fitted stages by this.
        expect(allDiffer(variants.map((stage) => signatureOf(stage))), place).toBe(true);
      }
    }
  }
});

test("each option for reading the data changes the key", async () => {
  const { experiment, tuning, plan } = await planned(experimentWith({}));
  // `types` reaches the key through the columns as they were read, which is tested below.
  const { types: _, ...options } = dataOptionsSchema.shape;
  for (const [name, schema] of Object.entries(options)) {
    const keys = [];
    for (const value of valuesFor(
      name,
      (each) => schema.safeParse(each).data,
      schema.unwrap().enum && schema.unwrap().options,
    )) {
      const changed = { ...experiment, data: { ...experiment.data, [name]: value } };
      keys.push(keyOf(tuning, { ...plan, sources: await listSources(new MemoryStore(), changed, tuning) }));
    }
    expect(allDiffer(keys), name).toBe(true);
  }
});

describe("an experiment's field", () => {
  const { pipeline, evaluator } = baseExperiment();
  const CHANGES_FITS = {
    pipeline: [pipeline[0], { ...pipeline[1], params: { ...pipeline[1].params, maxIter: 5 } }],
    evaluator: { ...evaluator, params: { ...evaluator.params, metricName: "accuracy" } },
    validation: { type: "TrainValidationSplit", params: { seed: 1 } },
    metrics: ["accuracy"],
  };
  /** These choose which tasks there are, how they run, or what becomes of their results. */
  const KEEPS_FITS = {
    $schema: "schema.json",
    name: "other",
    grid: { "lr.regParam": [0.5] },
    search: { type: "random" },
    blend: true,
    threshold: "f1",
    columnImportance: false,
    test: undefined,
    promote: { name: "live" },
    limits: { maxFits: 100 },
    reuseFits: true,
    fitsPerInvocation: 2,
  };

  test("is listed here", () => {
    const listed = ["data", ...Object.keys(CHANGES_FITS), ...Object.keys(KEEPS_FITS)];
    expect(Object.keys(experimentSchema.shape).sort()).toEqual(listed.sort());
    const ofData = ["uri", "sample", ...Object.keys(dataOptionsSchema.shape)];
    expect(Object.keys(experimentSchema.shape.data.shape).sort()).toEqual(ofData.sort());
  });

  test("changes the key only if it changes a fit", async () => {
    const { experiment, key } = await planned(experimentWith({}));
    for (const [name, value = experiment.data] of Object.entries({ ...CHANGES_FITS, ...KEEPS_FITS })) {
      const changed = await planned(parseExperiment({ ...experiment, [name]: value }));
      expect(changed.key !== key, name).toBe(name in CHANGES_FITS);
    }
  });
});

test("other rows, another sample or another type of a column change the key, and another path does not", async () => {
  const space = workspace();
  const rows = mixedRows();
  space.write("copy.csv", csvOf(rows));
  space.write("edited.csv", csvOf(rows.with(7, { ...rows[7], x0: 0.125 })));
  space.write("reversed.csv", csvOf(rows.toReversed()));
  const pipeline = [
    { type: "StringIndexer", params: { inputCol: "id", outputCol: "idIndex", handleInvalid: "keep" } },
    ...baseExperiment().pipeline,
  ];
  const keyWith = async ({ file = "rows.csv", ...options }) =>
    (await planned(experimentWith({ pipeline, data: { uri: space.path(file), ...options } }, space))).key;
  const keys = [];
  for (const data of [
    {},
    { file: "edited.csv" },
    { file: "reversed.csv" },
    { types: { id: "string" } },
    { sample: { rows: 50, seed: 1 } },
    { sample: { rows: 50, seed: 2 } },
    { sample: { rows: 60, seed: 1 } },
  ])
    keys.push(await keyWith(data));
  expect(allDiffer(keys)).toBe(true);
  expect(await keyWith({ file: "copy.csv" })).toBe(keys[0]);
});

test("options that give a column other values of the same type change the key", async () => {
  const space = workspace();
  const rows = mixedRows().map((row, at) => ({ ...row, x0: at % 10 ? row.x0 : -999, day: `0${1 + (at % 9)}/02/2024` }));
  space.write("rows.csv", csvOf(rows, ["x0", "x1", "x2", "colour", "day", "answer"]));
  const pipeline = [
    { type: "StringIndexer", params: { inputCols: ["colour", "day"], outputCols: ["a", "b"], handleInvalid: "keep" } },
    ...baseExperiment().pipeline,
  ];
  const keys = [];
  for (const options of [{}, { missing: ["-999"] }, { dateOrder: "mdy" }, { replace: { colour: { red: "blue" } } }]) {
    const data = { uri: space.path("rows.csv"), dateOrder: "dmy", ...options };
    keys.push((await planned(experimentWith({ pipeline, data }, space))).key);
  }
  expect(allDiffer(keys)).toBe(true);
});

// A decimal mark may be guessed from other columns, so equal files and options do not settle how a column is read.
test("what was guessed about a column changes the key only if the candidate reads that column", async () => {
  const { tuning, plan, key } = await planned(experimentWith({}));
  const keyWithCommaIn = (name) =>
    keyOf(tuning, { ...plan, data: { ...plan.data, readings: { ...plan.data.readings, [name]: { decimal: "," } } } });
  expect(keyWithCommaIn("x0")).not.toBe(key);
  expect(keyWithCommaIn("target")).toBe(key);
});

test("a task's params, its rows and the user's code change the key, and its place in the search does not", async () => {
  const { tuning, plan, key } = await planned(experimentWith({}));
  const keyWith = (changes) => keyOf(tuning, plan, { ...TASK, ...changes });
  const others = [
    { params: { "lr.regParam": 0.5 } },
    { params: { "lr.regParam": 0.25 } },
    { params: { "assemble.inputCols": ["x0"] } },
    { fold: 1 },
    { fold: undefined },
    { outer: 1 },
    { outer: undefined },
    { fraction: 0.5 },
    { fraction: 0.25 },
    { keepPredictions: true },
  ].map(keyWith);
  const withCode = ["one", "two"].map((stagesHash) => keyOf(tuning, { ...plan, stagesHash }));
  expect(allDiffer([key, ...others, ...withCode])).toBe(true);
  expect(keyWith({ candidate: 5, optional: true })).toBe(key);
});
