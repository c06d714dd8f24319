import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { baseExperiment, csvOf } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const ROWS = mixedRows();
const [assemble, logistic] = baseExperiment().pipeline;
const indexer = { type: "StringIndexer", params: { inputCol: "answer", outputCol: "indexed" } };
const classifying = (labelCol, more = {}, before = []) => ({
  pipeline: [...before, assemble, { ...logistic, params: { labelCol } }],
  evaluator: { type: "BinaryClassificationEvaluator", params: { labelCol, metricName: "areaUnderPR", ...more } },
  metrics: ["logLoss", "accuracy", "recallByLabel"],
});

test.each([
  ["words, weighted", classifying("answer", { positiveLabel: "no", weightCol: "weight" })],
  ["booleans", classifying("flag", { positiveLabel: true })],
  ["an indexer, blended", { ...classifying("indexed", { positiveLabel: "no" }, [indexer]), blend: true }],
  [
    "a number",
    {
      pipeline: [assemble, { id: "lr", type: "LinearRegression", params: { labelCol: "target" } }],
      evaluator: { type: "RegressionEvaluator", params: { labelCol: "target" } },
      metrics: ["r2"],
    },
  ],
  [
    "ratings",
    {
      pipeline: [{ id: "lr", type: "ALS", params: { ratingCol: "target", maxIter: 2 } }],
      evaluator: { type: "RegressionEvaluator", params: { labelCol: "target" } },
    },
  ],
])("a run's model of %s gets the scores that its test rows did", async (_, changes) => {
  const { write, tune, json } = warmWorkspace(baseExperiment({ ...changes, test: { uri: "later.csv" } }));
  const columns = ["x0", "x1", "x2", "answer", "flag", "target", "weight", "user", "item"];
  write("rows.csv", csvOf(ROWS.slice(0, 80), columns));
  write("later.csv", csvOf(ROWS.slice(80), columns));
  const { modelUri, metricName, test: scores } = await tune();
  const { rows, metrics, warnings } = await json("evaluate", modelUri, "later.csv");
  expect([rows, warnings]).toEqual([40, []]);
  expect(metrics).toMatchObject({ [metricName]: scores.metric, ...scores.metrics });
  expect(Object.values(metrics)).not.toContain(null);
});

test("a model by itself is scored on awkward labels, and says what it did with them", async () => {
  const { write, tune, json, fanfold, path } = warmWorkspace();
  cpSync((await tune()).modelUri, path("model"), { recursive: true });
  const evaluate = (rows, ...flags) => {
    write("later.csv", csvOf(rows, ["x0", "x1", "x2", "truth"]));
    return json("evaluate", "model", "later.csv", "--label", "truth", ...flags);
  };
  const lines = (await fanfold("predict", "model", "rows.csv", "--json")).stdout.trim().split("\n");
  const hits = ROWS.filter(({ answer }, at) => JSON.parse(lines[at]).prediction === answer);
  const shouted = ROWS.map((row) => ({ ...row, truth: row.answer.toUpperCase() }));
  const isNo = ({ answer }) => answer === "no";

  const unusable = [{ truth: "" }, { truth: "NA" }, { x0: "many" }].map((change) => ({ ...shouted[0], ...change }));
  const plain = await evaluate([...shouted, ...unusable], "--positive", "no");
  expect(plain).toMatchObject({ rows: 120, skippedRows: 3, positiveLabels: { recallByLabel: "no" } });
  expect(plain.metrics.accuracy).toBe(hits.length / 120);
  expect(plain.metrics.recallByLabel).toBe(hits.filter(isNo).length / ROWS.filter(isNo).length);
  expect(plain.warnings.join(" ")).toMatch(/^2 of 123 rows had no label.* 1 of 123 rows could not .*line 124.*"many"/);

  const third = await evaluate([...shouted, { ...shouted[0], truth: "maybe" }]);
  expect(third.metrics).toMatchObject({ accuracy: hits.length / 121, areaUnderROC: null });
  expect(third.classMetrics.at(-1)).toMatchObject({ label: "maybe", rows: 1, recall: 0 });
  expect(third.warnings[0]).toMatch(/1 of 121 rows had a label that is no class.*maybe/);
  expect((await evaluate(shouted.filter(isNo))).metrics.areaUnderROC).toBeNull();

  expect((await fanfold("evaluate", "model", "rows.csv")).stdout).toMatch(
    /^metric +on 120 rows\naccuracy +0\.\d+\n.*recallByLabel of "yes".*\n\nclass +rows +precision +recall +f1\nno /s,
  );
  for (const [args, message] of [
    [["later.csv"], /there is no column "answer".*--label/],
    [["rows.csv", "--label", "colour"], /"colour" holds .*but the model's classes are no, yes.*--label/],
    [["rows.csv", "--positive", "yse"], /no class of "answer"/],
  ])
    expect(await fanfold("evaluate", "model", ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
});
