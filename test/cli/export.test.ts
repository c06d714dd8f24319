import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { baseExperiment } from "../support/command.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const [assemble] = baseExperiment().pipeline;
const trees = { id: "trees", type: "BoostedTreesClassifier", params: { labelCol: "answer", numIterations: 10 } };
const boosted = (changes) =>
  warmWorkspace(baseExperiment({ pipeline: [assemble, trees], grid: { "trees.numLeaves": [4] }, ...changes }));

test("a run's booster is written for LightGBM, and that file predicts as the run does", async () => {
  const { tune, fanfold, path } = boosted();
  await tune();
  const { code, stderr } = await fanfold("export", "latest", "--format", "lightgbm", "-o", "model.txt");
  expect(code).toBe(0);
  expect(stderr).toContain('leaves out the earlier stages: VectorAssembler "assemble"');
  expect(stderr).toContain('0 is "no", 1 is "yes"');
  expect((await fanfold("export", "latest")).stdout).toBe(readFileSync(path("model.txt"), "utf8"));

  const chancesBy = async (model) =>
    (await fanfold("predict", model, "rows.csv", "--json")).stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line).probability[1]);
  const expected = await chancesBy("latest");
  expect(new Set(expected).size).toBeGreaterThan(5);
  expect(await chancesBy("model.txt")).toEqual(expected.map((chance) => expect.closeTo(chance, 12)));
});

test("the terminal gives the number of iterations that early stopping chose, and the file has as many trees", async () => {
  const { fanfold } = boosted({ grid: { "trees.earlyStoppingRound": [3], "trees.numIterations": [300] } });
  const { stdout } = await fanfold("tune", "experiment.json");
  const iterations = Number(/^iterations +(\d+), by the folds' validation curves/m.exec(stdout)[1]);
  expect(iterations).toBeLessThan(300);
  expect((await fanfold("export", "latest")).stdout.match(/^Tree=/gm)).toHaveLength(iterations);
});

test("a blend is refused until one of its boosters is named", async () => {
  const { tune, fanfold, path } = boosted({ blend: true });
  await tune();
  const refused = await fanfold("export", "latest", "-o", "model.txt");
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/blend of 3 models.*--member: trees\./) });
  expect(existsSync(path("model.txt"))).toBe(false);
  expect(await fanfold("export", "latest", "--member", "trees")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("feature_names=x0 x1 x2\n"),
    stderr: expect.stringContaining("one of the blend's 3 models"),
  });
});
