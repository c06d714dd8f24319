// Each folder of test/fixtures/predicting once gave a wrong answer, or none, without a word.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DataFrame, PipelineModel, readData } from "../../shared/index.ts";
import { loadPredictor } from "../../shared/library/load-predictor.ts";
import { projectPath } from "../support/command.ts";
import { useThreeFolds } from "../support/fewer-folds.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const fixture = (name) => projectPath(`test/fixtures/predicting/${name}`);
const parseLines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** A copy of the case, with its model tuned if it has an experiment, or drafted and tuned if a label is given. */
async function open(name, label) {
  const space = warmWorkspace();
  cpSync(fixture(name), space.path(), { recursive: true });
  const files = readdirSync(space.path());
  if (label) {
    await space.fanfold("init", "data.csv", "--label", label, "-o", "experiment.yaml");
    useThreeFolds(space.path("experiment.yaml"));
  }
  const report = (label || files.includes("experiment.yaml")) && (await space.json("tune", "experiment.yaml"));
  const predict = async (file, model = report.modelUri) => {
    const { code, stdout, stderr } = await space.fanfold("predict", model, file, "--json");
    expect(code, stderr).toBe(0);
    return { lines: parseLines(stdout), stderr };
  };
  return { ...space, modelUri: report.modelUri, predict };
}

const transformed = async (uri, row) =>
  (await PipelineModel.load(uri)).transform(DataFrame.fromRows([row])).collect()[0];

const closeToSpark = (folder) =>
  parseLines(readFileSync(fixture(`${folder}/expected.jsonl`), "utf8")).map(({ probability }) =>
    probability.map((share) => expect.closeTo(share, 9)),
  );

describe("a row's answer does not depend on its neighbours", () => {
  test.each([
    ["predict-category-becomes-date", "csv", 1],
    ["predict-one-fraction-retypes-categories", "csv", 1],
    ["predict-forgets-decimal-comma", "tsv", expect.closeTo(560, -2)],
  ])("%s", async (name, ending, expected) => {
    const { predict } = await open(name);
    const [[alone], [first]] = [(await predict(`one.${ending}`)).lines, (await predict(`two.${ending}`)).lines];
    expect(alone.prediction).toEqual(expected);
    expect(first).toEqual(alone);
  });

  test("no row is taken for units or totals, and an empty one is a row", async () => {
    const { predict } = await open("predict-loses-rows");
    const rounded = async (file) => (await predict(file)).lines.map(({ prediction }) => Math.round(prediction / 10));
    expect(await rounded("empty.csv")).toEqual([2, 10, 16]);
    expect(await rounded("dashes.csv")).toEqual([10, 2, 16]);
    expect(await rounded("total.csv")).toEqual([2, 4, 3]);
  });
});

describe("nor on its way in", () => {
  test.each([
    ["integer-category-served-wrong", { zip: 60601 }],
    ["library-ignores-missing-words", { age: -999 }],
  ])("%s", async (name, row) => {
    const { predict, modelUri, path } = await open(name);
    const [line] = (await predict("rows.jsonl")).lines;
    expect(line.prediction).toBe("yes");
    expect((await loadPredictor("m", { store: path(".fanfold") })).predict(row)).toEqual(line);
    const output = await transformed(modelUri, row);
    expect(output).toMatchObject(row);
    expect(output.probability.toArray()).toEqual(line.probability);
  });

  test("a request may quote a number, lack a category or have more fields, and is told which text is missing", async () => {
    const { predict, modelUri, path } = await open("json-row-errors");
    const rows = parseLines(readFileSync(path("rows.jsonl"), "utf8"));
    const { lines } = await predict("rows.jsonl");
    expect(lines[0]).toEqual(lines[3]);
    expect(lines.map(({ prediction }) => prediction)).toEqual(["no", "no", null, "no"]);
    expect(lines[2].error).toMatch(/^rows.jsonl, line 3: column "note" is missing/);
    for (const at of [0, 3])
      expect((await transformed(modelUri, rows[at])).probability.toArray()).toEqual(lines[at].probability);
    await expect(transformed(modelUri, rows[1])).rejects.toThrow('there is no column "region".');
    await expect(transformed(modelUri, rows[2])).rejects.toThrow('column "note" has 1 missing value');
  });
});

describe("Spark's models are read by their labels", () => {
  test.each(["dates", "thousands", "zip", "na"])("%s", async (name) => {
    const folder = `predict-rewrites-categories/${name}`;
    const { lines } = await (await open(folder)).predict("input.csv", "model");
    expect(lines.map(({ probability }) => probability)).toEqual(closeToSpark(folder));
  });

  test("a whole number from an object is the category that a CSV's is", async () => {
    const folder = "fromrows-integer-categories";
    const model = await PipelineModel.load(fixture(`${folder}/model`));
    const rows = [{ kind: 1 }, { kind: 2 }, { kind: 3 }];
    const read = await readData(fixture(`${folder}/input.csv`));
    for (const frame of [read, DataFrame.fromRows(rows), DataFrame.fromRows(read.collect())]) {
      const output = model.transform(frame).collect();
      expect(output.map(({ probability }) => probability.toArray())).toEqual(closeToSpark(folder));
    }
    const predictor = await loadPredictor(fixture(`${folder}/model`));
    expect(rows.map((row) => predictor.predict(row).probability)).toEqual(closeToSpark(folder));
  });
});

describe("what is wrong with a row is said", () => {
  const linear = (type) => ({
    data: { uri: "data.csv" },
    pipeline: [
      { type: "VectorAssembler", params: { inputCols: ["x", "z"], outputCol: "features" } },
      { id: "model", type, params: { labelCol: "y" } },
    ],
    grid: { "model.regParam": [0.01] },
    evaluator: { type: "MulticlassClassificationEvaluator", params: { labelCol: "y" } },
  });

  test("a blank cell costs only its own row", async () => {
    const { write, tune, predict } = await open("blank-at-predict");
    write("experiment.json", linear("LogisticRegression"));
    const { lines, stderr } = await predict("new.csv", (await tune()).modelUri);
    expect(lines.map(({ prediction }) => prediction)).toEqual([1, null, 1]);
    expect(lines[1].error).toMatch(/^new.csv, line 3: column "x" holds a missing value/);
    expect(stderr).toContain(lines[1].error);
    expect(stderr).toContain("1 of 3 rows got no prediction");
  });

  test.each(["LogisticRegression", "LinearSVC"])("%s gives no class from NaN", async (type) => {
    const { write, tune, predict } = await open("inf-at-predict");
    write("experiment.json", linear(type));
    write("both.csv", "x,z\n-inf,inf\ninf,inf\n");
    const failed = (await predict("both.csv", (await tune()).modelUri)).lines.filter(({ error }) => error);
    // Whatever the coefficients' signs, in one of the rows two infinities cancel.
    expect(failed).toEqual([
      { prediction: null, error: expect.stringMatching(/line \d: the model has no finite answer.*"z" is Infinity/) },
    ]);
  });

  test("a drafted model takes a blank cell, and refuses an infinity that it would take for one", async () => {
    const { predict } = await open("blank-at-predict", "y");
    expect((await predict("new.csv")).lines.map(({ error }) => error)).toEqual([undefined, undefined, undefined]);
    expect((await predict(fixture("inf-at-predict/new.csv"))).lines).toEqual([
      { prediction: null, error: expect.stringMatching(/line 2: column "x": .* is infinite/) },
    ]);
  });

  test("unseen categories are counted by column", async () => {
    const { lines, stderr } = await (await open("unseen-category-silent", "y")).predict("new.csv");
    expect(stderr).toContain('column "grade" has a category unseen in training in 3 of 3 rows, such as "1.0"');
    expect(stderr).toContain("One in fewer than 2 training rows counts as unseen.");
    expect(lines.map(({ unseen }) => unseen)).toEqual([["grade"], ["grade"], ["grade"]]);
  });

  test("a tuning names the rows that a stage refuses", async () => {
    const { code, stderr } = await (await open("error-names-no-row")).fanfold("tune", "e.yaml");
    expect(code).not.toBe(0);
    expect(stderr).toMatch(/column "x" .* Found in data rows 5 and 10\./);
  });

  test("each probability has its class", async () => {
    const [line] = (await (await open("unnamed-probabilities")).predict("new.csv")).lines;
    expect(Object.keys(line.probabilities)).toEqual(["large", "medium", "small"]);
    expect(Object.values(line.probabilities)).toEqual(line.probability);
    expect(line.probabilities[line.prediction]).toBeGreaterThan(0.9);
  });
});
