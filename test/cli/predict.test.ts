import { expect, test } from "vitest";
import { PipelineModel, readData } from "../../shared/index.ts";
import { baseExperiment, csvOf } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const linesOf = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const [assemble, lr] = baseExperiment().pipeline;

test("gives the saved model's predictions in order, in the user's labels, with no label column", async () => {
  const { tune, fanfold, write, path } = warmWorkspace();
  const { modelUri, runId } = await tune();
  write("new.csv", csvOf(mixedRows(9, 5), ["x2", "x1", "x0"]));
  const expected = (await PipelineModel.load(modelUri))
    .transform(await readData(path("new.csv")))
    .select("prediction", "probability")
    .collect();
  expect(linesOf(await fanfold("predict", modelUri, "new.csv", "--json"))).toMatchObject(
    JSON.parse(JSON.stringify(expected)),
  );
  const { stdout } = await fanfold("predict", runId, "new.csv");
  expect(stdout.split(/\r?\n/).slice(0, 2)).toEqual([
    "prediction,probability_no,probability_yes",
    `${expected[0].prediction},${expected[0].probability.toArray()}`,
  ]);
});

test("reads new data by the model's schema, and keeps a line for a row that the model drops", async () => {
  const index = {
    id: "index",
    type: "StringIndexer",
    params: { inputCol: "colour", outputCol: "code", handleInvalid: "skip" },
  };
  const target = { id: "target", type: "StringIndexer", params: { inputCol: "answer", outputCol: "y" } };
  const pipeline = [
    target,
    index,
    { ...assemble, params: { ...assemble.params, inputCols: ["code", "x0"] } },
    { ...lr, params: { labelCol: "y" } },
  ];
  const { tune, fanfold, write } = warmWorkspace(
    baseExperiment({ pipeline, evaluator: { type: "BinaryClassificationEvaluator", params: { labelCol: "y" } } }),
  );
  write("rows.csv", csvOf(mixedRows().map((row) => ({ ...row, colour: row.colour === "red" ? "1.50" : row.colour }))));
  const { modelUri } = await tune();
  // Alone, 1.50 would read as a number, and the label is one that the model never saw.
  write("new.csv", "colour,x0,answer\n1.50,3,?\n7,3,?\n1.50,-3,?\n");
  const predictions = linesOf(await fanfold("predict", modelUri, "new.csv", "--json")).map(
    ({ prediction }) => prediction,
  );
  expect(predictions[1]).toBeNull();
  expect([predictions[0], predictions[2]].sort()).toEqual([0, 1]);
});

test("libsvm rows that stop short of the model's features are padded", async () => {
  const { tune, fanfold, write } = warmWorkspace(
    baseExperiment({
      data: { uri: "rows.libsvm" },
      pipeline: [{ id: "lr", type: "LogisticRegression" }],
      evaluator: { type: "BinaryClassificationEvaluator" },
    }),
  );
  write(
    "rows.libsvm",
    mixedRows()
      .map(({ label, x0, x1 }) => `${label} 1:${x0} 9:${x1}\n`)
      .join(""),
  );
  write("new.libsvm", "0 1:3\n0 1:-3\n");
  expect(
    linesOf(await fanfold("predict", (await tune()).modelUri, "new.libsvm", "--json")).map(
      ({ prediction }) => prediction,
    ),
  ).toEqual([1, 0]);
});

test("a missing column or model exits 2 and is named", async () => {
  const { tune, fanfold, write } = warmWorkspace();
  write("new.csv", "x0,x1,z2\n1,2,3\n");
  expect(await fanfold("predict", (await tune()).modelUri, "new.csv")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/no column "x2".*: x0, x1, z2\.\n/),
  });
  expect(await fanfold("predict", "nameless", "new.csv")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("nameless is neither"),
  });
});

test("test rows and new data are read with the experiment's words for a missing value", async () => {
  const impute = { type: "Imputer", params: { inputCols: ["x0"], outputCols: ["filled"] } };
  const pipeline = [impute, { ...assemble, params: { ...assemble.params, inputCols: ["filled"] } }, lr];
  const data = { uri: "rows.csv", missing: ["-999", ""] };
  const { tune, fanfold, write } = warmWorkspace(baseExperiment({ data, pipeline, test: { uri: "new.csv" } }));
  write("new.csv", "x0,answer\n-999,yes\n,yes\n");
  const { modelUri, test: scores } = await tune();
  const [coded, blank] = linesOf(await fanfold("predict", modelUri, "new.csv", "--json"));
  expect(coded).toEqual(blank);
  expect(scores.metric).toBeCloseTo(-Math.log(blank.probability[1]), 12);
});
