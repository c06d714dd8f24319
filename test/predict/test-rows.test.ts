import { expect, test } from "vitest";
import { warmWorkspace } from "../support/warm-command.ts";

test("test rows are read as predict reads them, whatever they look like by themselves", async () => {
  const encode = [
    {
      type: "StringIndexer",
      params: { inputCols: ["release", "size"], outputCols: ["r", "s"], handleInvalid: "keep" },
    },
    { type: "OneHotEncoder", params: { inputCols: ["r", "s"], outputCols: ["rs", "ss"] } },
    { type: "VectorAssembler", params: { inputCols: ["miles", "rs", "ss"], outputCol: "features" } },
  ];
  const { write, tune, fanfold } = warmWorkspace({
    data: { uri: "train.tsv" },
    test: { uri: "test.tsv" },
    pipeline: [...encode, { id: "lr", type: "LinearRegression", params: { labelCol: "y" } }],
    grid: { "lr.regParam": [0.001] },
    evaluator: { type: "RegressionEvaluator", params: { labelCol: "y", metricName: "mae" } },
  });
  const header = "miles\trelease\tsize\ty\n";
  const rows = Array.from({ length: 48 }, (_, at) => {
    const [miles, release, size] = [1 + (at % 7), ["beta", "2023-1-2", "2023-1-3"][at % 3], 8 + (at % 2)];
    return `${miles}.200,5\t${release}\t${size}\t${miles * 100 + (at % 3) * 1000 + size * 50}\n`;
  });
  write("train.tsv", header + rows.join(""));
  // By themselves, these would be a fraction, dates and doubles.
  write("test.tsv", `${header}5.200\t2023-1-2\t8\t1900\n3.200\t2023-1-3\t9.5\t2725\n`);
  const { modelUri, test: scores } = await tune();
  const { stdout } = await fanfold("predict", modelUri, "test.tsv");
  const [first, second] = stdout.trim().split("\n").slice(1).map(Number);
  expect(first).toBeCloseTo(1900, -1);
  expect(scores.metric).toBeCloseTo((Math.abs(first - 1900) + Math.abs(second - 2725)) / 2, 9);
});
