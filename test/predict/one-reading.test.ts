// A row's answer is the same alone, among any others, from any format, and by every way in. $FANFOLD_FUZZ_RUNS sets how many tables to try.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import * as fanfold from "../../shared/index.ts";
import { readInputRows } from "../../shared/io/inputs/read-input-rows.ts";
import { fromSpec } from "../../shared/pipeline/stage-spec.ts";
import { compileRowScorer } from "../../shared/predict/row-scorer.ts";
import { promoteRun } from "../../shared/run/named-models/promotion.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { clientOf, localService } from "../api/support.ts";
import { workspace } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { scratchFolder } from "../support/scratch.ts";

const RUNS = { seed: 15, numRuns: Number(process.env.FANFOLD_FUZZ_RUNS ?? 25) };
const CODES = ["beta", "007", "1.50", "2023.1.2", "NA", "1,000", "true"];

/** Written as a German spreadsheet would: with decimal commas, and the day first. */
const TRAINING = mixedRows(160).map(({ id, x0, x1, level, flag, text, answer, target }) => ({
  price: String(x0 * 10).replace(".", ","),
  age: id % 9 === 0 ? -999 : Math.round(40 + 3 * x1),
  size: 8 + level,
  code: CODES[id % CODES.length],
  day: `${10 + (id % 5) * 4}.03.2024`,
  member: flag,
  note: text,
  answer,
  target: String(target).replace(".", ","),
}));

const COLUMNS = ["price", "age", "size", "code", "day", "member", "note"];
const oneOf = (...values) => fc.constantFrom(...values, null);
const anyRow = fc.record({
  price: fc.oneof(
    fc.integer({ min: -30, max: 30 }),
    oneOf(2.5, "5.200", "2,5", "1.234,5", "$7", "inf", "soon", "-999"),
  ),
  age: fc.oneof(fc.integer({ min: 20, max: 60 }), oneOf("30", -999, "-999", 41.5, "007")),
  size: oneOf(8, 9, 10, "11", 9.5, "8", "huge"),
  code: oneOf(...CODES, 1.25, "7", "Total", "-", "kg"),
  day: oneOf("14.03.2024", "2024-03-18", "10.03.2024", "01.02.2024", "22 March 2024", "never"),
  member: oneOf(true, false, "true", "no", 1, "perhaps"),
  note: oneOf("boat river", 'tea, "Café"', "12"),
});

const stage = (type, params) => ({ type, params });
const spark = (handleInvalid) => [
  stage("Imputer", { inputCols: ["price", "age"], outputCols: ["p", "a"] }),
  stage("StringIndexer", { inputCols: ["size", "code", "day"], outputCols: ["s", "c", "d"], handleInvalid }),
  stage("OneHotEncoder", { inputCols: ["s", "c", "d"], outputCols: ["ss", "cs", "ds"] }),
];
const assemble = (handleInvalid, ...more) =>
  stage("VectorAssembler", {
    inputCols: ["p", "a", "member", "ss", "cs", "ds", ...more],
    outputCol: "features",
    handleInvalid,
  });
const table = (outputCol) => [
  stage("DateEncoder", { inputCols: ["day"], outputCol: "parts" }),
  stage("TableEncoder", {
    numberCols: ["price", "age", "member"],
    categoryCols: ["size", "code"],
    vectorCols: ["parts"],
    outputCol,
  }),
];
const classes = { labelCol: "answer" };
const booster = stage("BoostedTreesClassifier", { ...classes, numIterations: 8, minDataInLeaf: 5 });
const pipelineOf = (stages) => fromSpec(stage("Pipeline", { stages }), fanfold.Estimator, "pipeline", "pipeline");

/** A name, the estimator, and whether its model has the quick way for one row. */
const MODELS = [
  [
    "a linear model that keeps new categories",
    () => pipelineOf([...spark("keep"), assemble("error"), stage("LogisticRegression", classes)]),
    true,
  ],
  [
    "a forest that refuses them",
    () =>
      pipelineOf([
        ...spark("error"),
        assemble("keep"),
        stage("RandomForestRegressor", { labelCol: "target", numTrees: 3 }),
      ]),
    true,
  ],
  [
    "a model of text that skips them",
    () =>
      pipelineOf([
        ...spark("skip"),
        stage("Tokenizer", { inputCol: "note", outputCol: "words" }),
        stage("HashingTF", { inputCol: "words", outputCol: "terms", numFeatures: 16 }),
        assemble("skip", "terms"),
        stage("LinearSVC", { ...classes, maxIter: 10 }),
      ]),
    false,
  ],
  ["a booster", () => pipelineOf([...table("features"), booster]), true],
  [
    "a blend",
    () =>
      new fanfold.CrossValidator({
        estimator: pipelineOf([
          ...table("table"),
          stage("CrossFitTargetEncoder", { ...classes, inputCol: "table", outputCol: "features" }),
          { ...booster, id: "trees" },
        ]),
        paramSpace: { "trees.numLeaves": [2, 6] },
        evaluator: new fanfold.MulticlassClassificationEvaluator({ ...classes, metricName: "logLoss" }),
        blend: true,
      }),
    true,
  ],
];

const field = (cell) => (cell === null ? "" : /[",;]/.test(cell) ? `"${String(cell).replaceAll('"', '""')}"` : cell);
const delimited = (rows, columns, delimiter) =>
  [columns, ...rows.map((row) => columns.map((name) => field(row[name])))]
    .map((cells) => `${cells.join(delimiter)}\n`)
    .join("");
const asTexts = (rows, name) => rows.map((row) => (row[name] === null ? null : String(row[name])));

const FORMATS = {
  csv: (rows) => delimited(rows, COLUMNS, ","),
  tsv: (rows) => delimited(rows, COLUMNS.toReversed(), "\t"),
  jsonl: (rows) => rows.map((row) => JSON.stringify(row, (_, value) => value ?? undefined)).join("\n"),
  json: (rows) => JSON.stringify(rows.map((row) => ({ ...row, extra: { nested: [1] } }))),
  parquet: (rows) =>
    Buffer.from(
      parquetWriteBuffer({ columnData: COLUMNS.map((name) => ({ name, data: asTexts(rows, name), type: "STRING" })) }),
    ),
};

async function fitted(estimatorOf) {
  const file = join(scratchFolder(), "train.csv");
  writeFileSync(file, delimited(TRAINING, Object.keys(TRAINING[0]), ";"));
  const model = await estimatorOf().fit(await fanfold.readData(file, { missing: ["-999"] }));
  await model.save(`${file}.model`);
  return { model, uri: `${file}.model`, predictor: await fanfold.loadPredictor(`${file}.model`) };
}

describe.each(MODELS)("%s", (_, estimatorOf, isQuick) => {
  test("answers a row alike alone, among others, and from each format", async () => {
    const { model, predictor } = await fitted(estimatorOf);
    expect(compileRowScorer(predictor.stages, predictor.inputs, predictor.outputs) !== undefined).toBe(isQuick);
    const folder = scratchFolder();
    const outcomes = new Set();
    const property = async (rows) => {
      const alone = rows.map((row) => predictor.predict(row));
      expect(predictor.predictMany(rows)).toEqual(alone);
      expect(predictor.predictMany(rows.toReversed())).toEqual(alone.toReversed());
      for (const [ending, encode] of Object.entries(FORMATS)) {
        writeFileSync(join(folder, `rows.${ending}`), encode(rows));
        const answers = [];
        for await (const batch of readInputRows(join(folder, `rows.${ending}`), predictor.inputs))
          answers.push(...predictor.score(batch));
        expect(answers, ending).toEqual(alone);
      }
      for (const [at, { prediction, probability, error, unseen }] of alone.entries()) {
        outcomes.add(error ? "refused" : "answered");
        expect(prediction === null).toBe(error !== undefined);
        if (error || unseen) continue;
        const [output] = model.transform(fanfold.DataFrame.fromRows([rows[at]])).collect();
        expect([output.prediction, output.probability?.toArray()]).toEqual([prediction, probability]);
      }
    };
    await fc.assert(fc.asyncProperty(fc.array(anyRow, { minLength: 1, maxLength: 12 }), property), RUNS);
    expect(outcomes).toEqual(new Set(["answered", "refused"]));
  });
});

const { service, store } = localService();

test("the command and the API answer as the library does", async () => {
  const { model, uri, predictor } = await fitted(MODELS[0][1]);
  const rows = fc.sample(anyRow, { seed: RUNS.seed, numRuns: 200 });
  const expected = rows.map((row) => predictor.predict(row));

  const { write, fanfold: command } = workspace();
  write("new.csv", FORMATS.csv(rows));
  const { stdout } = await command("predict", uri, "new.csv", "--json");
  const placed = expected.map((each, at) =>
    each.error ? { ...each, error: `new.csv, line ${at + 2}: ${each.error}` } : each,
  );
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toEqual(placed);

  await model.save(store.uri(runKeys("saved").model));
  await promoteRun(store, "live", "saved");
  expect((await clientOf(service)("POST", "/models/live/predict", { rows })).body.predictions).toEqual(expected);
});
