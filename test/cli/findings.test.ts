import { expect, test } from "vitest";
import { score } from "../../cli/output/values.ts";
import { baseExperiment, csvOf } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { warmWorkspace } from "../support/warm-command.ts";

test("a blend's report has its members, score, columns and threshold, and predict explains it", async () => {
  const grid = {
    "assemble.inputCols": [
      ["x0", "x2"],
      ["x1", "x2"],
    ],
  };
  const { fanfold, tune } = warmWorkspace(baseExperiment({ grid, blend: true, threshold: { minRecall: 0.9 } }));
  const { runId, blend, bestMetric, columnImportance, threshold } = await tune();
  const { stdout } = await fanfold("show", runId);
  expect(stdout).toMatch(new RegExp(`member of the blend.*\n${blend.members[0].weight.toFixed(2)} +assemble: `));
  expect(stdout).toMatch(new RegExp(`\nbest single +assemble.*\nlogLoss +${score(bestMetric)} `));
  expect(stdout).toMatch(new RegExp(`\nblend +logLoss ${score(blend.avgMetric)} ± .*did not choose its weights`));
  expect(stdout).toContain(`"yes" above ${threshold.threshold}, for the most precision at a recall of 0.9`);
  expect(stdout).toMatch(new RegExp(`\ncolumns +${columnImportance[0].column} .*rise in logLoss`));

  expect((await fanfold("runs")).stdout).toContain("(blend)");
  expect(JSON.parse((await fanfold("runs", "--json")).stdout)).toMatchObject([{ blendMetric: blend.avgMetric }]);

  const { stdout: lines } = await fanfold("predict", runId, "rows.csv", "--explain", "--json");
  for (const line of lines.trim().split("\n")) {
    const { prediction, probabilities, contributions, baseValue } = JSON.parse(line);
    expect(Object.values(contributions).reduce((sum, part) => sum + part, baseValue)).toBeCloseTo(probabilities.yes, 9);
    expect(prediction === "yes").toBe(probabilities.yes > threshold.threshold);
  }
  const csv = await fanfold("predict", runId, "rows.csv", "--explain");
  expect(csv.stdout).toMatch(/^prediction,probability_no,probability_yes,baseValue,contribution_x0/);
  expect(csv.stderr).toContain('add up to the probability of "yes"');
});

test("columns that are measured on a sample, beside the refit, come out as they do after it", async () => {
  const [assemble, learner] = baseExperiment().pipeline;
  const pipeline = [
    { id: "index", type: "StringIndexer", params: { inputCol: "colour", outputCol: "index" } },
    { ...assemble, params: { ...assemble.params, inputCols: ["x0", "x1", "index"] } },
    learner,
  ];
  const { write, tune } = warmWorkspace(baseExperiment({ pipeline }));
  write("rows.csv", csvOf(mixedRows(4000)));
  const [after, beside] = await Promise.all(["1", "2"].map((count) => tune("--workers", count, "--store", count)));
  expect(after.columnImportance.map(({ column }) => column)).toEqual(["x0", "x1", "colour"]);
  expect(beside.columnImportance).toEqual(after.columnImportance);
});

test.each(["1", "2"])("with %s workers, the final model says which columns are measured", async (count) => {
  const pipeline = [{ id: "pick", type: "Picker" }, baseExperiment().pipeline[1]];
  const { write, tune } = warmWorkspace(baseExperiment({ pipeline }));
  write(
    "picker.js",
    `import { declareStage, Estimator, Model, param, VectorAssembler } from "fanfold";
    const params = { picked: param.list("", param.string(""), { default: ["x0"] }) };
    const assemblerOf = ({ picked }) => new VectorAssembler({ inputCols: picked, outputCol: "features" });
    export class PickerModel extends declareStage(Model, { type: "PickerModel", summary: "", params }) {
      outputSchema(schema) { return assemblerOf(this.settings).transformSchema(schema); }
      compute(data) { return assemblerOf(this.settings).transform(data); }
    }
    export class Picker extends declareStage(Estimator, { type: "Picker", summary: "", params: {} }) {
      outputSchema(schema) { return assemblerOf({ picked: ["x0", "x1"] }).transformSchema(schema); }
      train({ numRows }) { return new PickerModel(numRows === 120 ? { picked: ["x0", "x1"] } : {}); }
    }`,
  );
  const { columnImportance } = await tune("--stages", "picker.js", "--workers", count);
  expect(columnImportance.map(({ column }) => column)).toEqual(["x0", "x1"]);
});
