import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import {
  BoostedTreesRegressor,
  DataFrame,
  DateEncoder,
  FeatureHasher,
  followModel,
  KMeans,
  LinearRegression,
  LogisticRegression,
  loadPredictor,
  NaiveBayes,
  Pipeline,
  PipelineModel,
  readData,
  StringIndexer,
  TableEncoder,
  VectorAssembler,
} from "../../shared/index.ts";
import { Predictor } from "../../shared/predict/predictor.ts";
import { rollBack } from "../../shared/run/named-models/names.ts";
import { promoteRun } from "../../shared/run/named-models/promotion.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { FolderStore } from "../../shared/store/folder-store.ts";
import { mixedData, mixedRows } from "../support/mixed-data.ts";
import { scratchFolder } from "../support/scratch.ts";

const data = mixedData().drop("features");
const fit = (stages, rows = data) => new Pipeline({ stages }).fit(rows);
const assemble = (inputCols, handleInvalid = "error") =>
  new VectorAssembler({ inputCols, outputCol: "features", handleInvalid });
/** As Spark saves it: with no word of its inputs. */
const withoutRecord = (model) => new PipelineModel(model.stages);

async function tableOf(text) {
  const file = join(scratchFolder(), "table.csv");
  writeFileSync(file, text);
  return readData(file);
}

test("classes have their names where an indexer numbered them, and the label is no input", async () => {
  const index = new StringIndexer({ inputCol: "answer", outputCol: "y", stringOrderType: "alphabetDesc" });
  const model = await fit([index, assemble(["x0"]), new LogisticRegression({ labelCol: "y" })]);
  for (const predictor of [new Predictor(model), new Predictor(withoutRecord(model))]) {
    expect(predictor.inputs.map(({ name }) => name)).toEqual(["x0"]);
    expect(predictor.classes).toEqual(["yes", "no"]);
    const { prediction, predictedLabel, probability, probabilities } = predictor.predict({ x0: 4 });
    expect([prediction, predictedLabel, probabilities]).toEqual([
      0,
      "yes",
      { yes: probability[0], no: probability[1] },
    ]);
  }
});

test("a field is found nested, dotted, or in another letter case, and never among what objects inherit", async () => {
  const rows = mixedRows().map(({ x0, x1, target }) => ({ order: { total: x0 }, constructor: x1, label: target }));
  const model = await fit([assemble(["order.total", "constructor"]), new LinearRegression()], DataFrame.fromRows(rows));
  const predictor = new Predictor(model);
  const expected = model.transform(DataFrame.fromRows([rows[0]])).collect()[0].prediction;
  const [total, other] = [rows[0].order.total, rows[0].constructor];
  for (const row of [
    rows[0],
    { "order.total": total, order: { total: 9 }, constructor: other },
    { order: { total }, Constructor: other },
  ])
    expect(predictor.predict(row)).toEqual({ prediction: expected });
  expect(predictor.predict({ order: { total } }).error).toMatch(/"constructor" holds a missing value/);
});

test("what is no row is refused", async () => {
  const predictor = new Predictor(await fit([assemble(["x0"]), new LogisticRegression()]));
  expect(() => predictor.predict([{ x0: 1 }])).toThrow("Give a list of rows to predictMany");
  expect(() => predictor.predict(null)).toThrow("Give each row as an object");
  expect(() => predictor.predictMany({ x0: 1 })).toThrow("takes a list of rows");
  expect(() => predictor.predictMany([{ x0: 1 }, 5])).toThrow("row 2 is 5");
  expect(() => predictor.predict(new Map([["x0", 1]]))).toThrow("the row is a Map");
});

describe("a model that takes missing values does not take just anything for one", () => {
  async function load(options?) {
    const training = await tableOf('day,unit price,ratio,x1,label\n13.1.2024,"1,5",inf,1,1\n14.1.2024,"2,5",1,2,2\n');
    const table = { numberCols: ["unit price", "ratio", "x1"], vectorCols: ["parts"], outputCol: "features" };
    const dates = new DateEncoder({ inputCols: ["day"], outputCol: "parts" });
    const model = await fit(
      [dates, new TableEncoder(table), new BoostedTreesRegressor({ numIterations: 1 })],
      training,
    );
    const uri = join(scratchFolder(), "model");
    await model.save(uri);
    return loadPredictor(uri, options);
  }
  const row = { day: "2024-01-13", "unit price": 1, ratio: 1, x1: 1 };

  test.each([
    [{ x1: -Infinity }, /^column "x1": -Infinity is infinite/],
    [{ day: new Date("soon") }, /^column "day": "Invalid Date"/],
    [{ day: "soon" }, /^column "day" holds "soon", which is not a date/],
  ])("%o fails its row", async (cells, error) => {
    const answers = (await load()).predictMany([{ ...row, ...cells }, row, { ...row, ratio: Infinity }]);
    expect(answers.map((answer) => answer.error)).toEqual([expect.stringMatching(error), undefined, undefined]);
  });

  test.each([
    [{ ...row, "unit price": undefined, unitPrice: 1 }, [/has "unitPrice", but the model reads "unit price"/]],
    [{ body: row }, [/none of the model's inputs.* It has "body"/]],
    [{ ...row, "unit price": "2.5" }, [/holds "2.5", but .* decimal mark, ","/]],
    [{ ...row, day: "1/25/2024" }, [/holds "1\/25\/2024", but .* order, dmy/]],
    [{ ...row, x1: undefined, x2: 1, id: 7 }, []],
    [{}, []],
  ])("%j is warned of once, if it may be a mistake", async (given, expected) => {
    const warnings = [];
    const predictor = await load({ onWarning: (message) => warnings.push(message) });
    expect([predictor.predict(given), ...predictor.predictMany([given])]).toEqual([
      { prediction: 1.5 },
      { prediction: 1.5 },
    ]);
    expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });
});

test.each([
  ["a learner's own refusal", () => new NaiveBayes(), -1, /negative|0 or more|at least 0/],
  ["a cluster of NaN", () => new KMeans({ k: 2 }), null, /x3|NaN/],
])("%s fails that row alone", async (_, learner, x3, error) => {
  const predictor = new Predictor(await fit([assemble(["x3", "amount"], "keep"), learner()]));
  const rows = [11, x3, 14].map((value) => ({ x3: value, amount: 1 }));
  const answers = predictor.predictMany(rows);
  expect(answers.map((answer) => answer.error)).toEqual([undefined, expect.stringMatching(error), undefined]);
  expect(rows.map((row) => predictor.predict(row))).toEqual(answers);
});

describe("whole numbers are one category", () => {
  const text = `level,label\n${mixedRows()
    .map(({ level }) => `${level},${level % 2}\n`)
    .join("")}`;
  const encoders = {
    indexed: () => [new StringIndexer({ inputCol: "level", outputCol: "index" }), assemble(["index"])],
    hashed: () => [
      new FeatureHasher({ inputCols: ["level"], categoricalCols: ["level"], outputCol: "features", numFeatures: 64 }),
    ],
  };

  test.each(Object.keys(encoders))("%s, whether fitted on a CSV or on objects", async (name) => {
    const frames = [await tableOf(text), DataFrame.fromRows((await tableOf(text)).collect())];
    for (const training of frames) {
      const model = await fit([...encoders[name](), new LinearRegression({ regParam: 0.01 })], training);
      const answers = frames.map((frame) => model.transform(frame.limit(1)).collect()[0].prediction);
      const { level } = frames[0].collect()[0];
      expect([answers[1], new Predictor(model).predict({ level: String(level) }).prediction]).toEqual([
        answers[0],
        answers[0],
      ]);
    }
  });
});

test("without a record, each cell has its own type where a stage takes several", async () => {
  const hash = new FeatureHasher({ inputCols: ["colour", "x0", "flag"], outputCol: "hashed", numFeatures: 64 });
  const model = await fit([hash, assemble(["hashed", "counts", "x1"]), new LogisticRegression({ regParam: 0.1 })]);
  const rows = JSON.parse(JSON.stringify(mixedRows(6)));
  const asText = rows.map((row) => ({
    ...row,
    x0: String(row.x0),
    flag: String(row.flag),
    counts: JSON.stringify(row.counts),
  }));
  const expected = new Predictor(model).predictMany(rows);
  const answers = new Predictor(withoutRecord(model)).predictMany([
    ...asText,
    { ...rows[0], x0: "word", colour: 5 },
    ...rows,
  ]);
  expect(answers.toSpliced(6, 1)).toEqual([...expected, ...expected]);
});

test("a date's order is never guessed from a row", async () => {
  const days = ["2024-01-02", "2024-02-01", "2024-03-04"];
  const training = await tableOf(`day,label\n${days.map((day, at) => `${day},${at}\n`).join("")}`);
  const index = new StringIndexer({ inputCol: "day", outputCol: "index", handleInvalid: "keep" });
  const model = await fit([index, assemble(["index"]), new LinearRegression()], training);
  const rounded = (predictor, day) => predictor.predict({ day }).prediction?.toFixed(0);
  expect(new Predictor(model).predict({ day: "01/02/2024" }).error).toMatch(/day or the month first/);
  expect(rounded(new Predictor(model, { dateOrder: "dmy" }), "01/02/2024")).toBe("1");
  expect(["4 March 2024", new Date("2024-03-04")].map((day) => rounded(new Predictor(model), day))).toEqual(["2", "2"]);
});

describe("in a store", () => {
  async function storeWith(...slopes) {
    const store = new FolderStore(scratchFolder());
    for (const slope of slopes) {
      const rows = DataFrame.fromRows([1, 2, 3].map((x) => ({ x, label: slope * x })));
      await (await fit([assemble(["x"]), new LinearRegression()], rows)).save(store.uri(runKeys(`run-${slope}`).model));
    }
    return store;
  }
  const slopeOf = (predictor, x = 1) => Math.round(predictor.predict({ x }).prediction);

  test("a model is found by its folder, its run or its name", async () => {
    const store = await storeWith(2);
    await promoteRun(store, "line", "run-2");
    const load = (model) => loadPredictor(model, { store: store.uri("") });
    const uri = store.uri(runKeys("run-2").model);
    expect(await load("line")).toMatchObject({ uri, runId: "run-2", version: 1 });
    expect([await load(uri), await load("run-2")].map((each) => slopeOf(each))).toEqual([2, 2]);
    await expect(load("other")).rejects.toThrow("other is neither a model's folder");
  });

  test("a name is followed, and a version that cannot be loaded leaves the last one answering", async () => {
    const store = await storeWith(2, 5);
    await promoteRun(store, "line", "run-2");
    const onError = vi.fn();
    const follow = (maxAgeSeconds) => followModel("line", { store: store.uri(""), maxAgeSeconds, onError });
    const [eager, patient] = [await follow(0), await follow(3600)];
    await promoteRun(store, "line", "run-5");
    const [first, second] = await Promise.all([eager.current(), eager.current()]);
    expect(second).toBe(first);
    expect([slopeOf(first), slopeOf(await patient.current())]).toEqual([5, 2]);
    await rollBack(store, "line");
    expect(slopeOf(await eager.current())).toBe(2);
    await promoteRun(store, "line", "lost");
    expect((await eager.current()).version).toBe(3);
    expect(onError.mock.calls).toEqual([[expect.objectContaining({ name: "NotFoundError" })]]);
  });

  test("the first release's model has its options, and the decimal mark that its run told of", async () => {
    const store = await storeWith(2);
    const { model, report } = runKeys("run-2");
    const manifest = store.uri(`${model}/fanfold.json`);
    const old = { inputs: [{ name: "x", type: "double" }], reading: { missing: ["-1"] } };
    writeFileSync(manifest, JSON.stringify({ ...JSON.parse(readFileSync(manifest, "utf8")), ...old }));
    const unaided = await loadPredictor(store.uri(model));
    expect([slopeOf(unaided, "5.200"), unaided.predict({ x: -1 }).prediction]).toEqual([10, null]);
    expect(unaided.predict({ x: "5,200" }).error).toMatch(/may be a fraction or thousands/);
    const notes = ["numbers are read with a decimal comma (data.decimal)"];
    await store.put(report, JSON.stringify({ formatVersion: 1, data: { notes } }));
    expect(slopeOf(await loadPredictor(store.uri(model)), "5.200")).toBe(10_400);
  });
});
