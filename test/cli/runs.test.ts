import { existsSync, readFileSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { baseExperiment } from "../support/command.ts";
import { warmWorkspace } from "../support/warm-command.ts";

test("a user tunes twice, compares, predicts as told, and deletes", async () => {
  const { fanfold, json, write, path } = warmWorkspace();
  const first = await fanfold("tune", "experiment.json");
  const [, next] = /\nnext +fanfold (predict \S+ rows.csv)\n$/.exec(first.stdout);
  expect((await fanfold(...next.split(" "))).stdout.trim().split("\n")).toHaveLength(121);
  expect(readFileSync(path(".fanfold/.gitignore"), "utf8")).toBe("*\n");
  expect((await fanfold("tune", "experiment.json")).stderr).toContain("was finished before");

  write("experiment.json", baseExperiment({ name: "stiff", grid: { "lr.regParam": [100] } }));
  await fanfold("tune", "experiment.json");
  const { stdout } = await fanfold("compare", "tri", "latest");
  expect(stdout).toMatch(/^what differs +trial-\w+ +stiff-\w+\ngrid.lr.regParam +\[1,0.01\] +\[100\]\n/);
  expect(stdout).toMatch(/\nlogLoss +0\.\d+ ± .*\non these folds +best +behind\n/);

  expect(await fanfold("predict", "latest", "rows.csv")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("run stiff-"),
  });
  expect((await fanfold("delete", "sti")).stdout).toMatch(/^deleted stiff-/);
  expect((await json("runs")).map(({ name }) => name)).toEqual(["trial"]);
});

test("a store in a folder that holds the user's files does not hide them from git", async () => {
  const { tune, path } = warmWorkspace();
  await tune("--store", ".");
  expect(existsSync(path(".gitignore"))).toBe(false);
});

test("a file that is overwritten, keeping its size and time, makes a new run", async () => {
  const { tune, write, path } = warmWorkspace();
  const tuneOn = (text) => {
    write("rows.csv", text);
    utimesSync(path("rows.csv"), 499_162_500, 499_162_500);
    return tune();
  };
  const text = readFileSync(path("rows.csv"), "utf8");
  const [first, second] = [await tuneOn(text), await tuneOn(text.replaceAll("7", "3"))];
  expect(second.runId).not.toBe(first.runId);
  expect(second.bestMetric).not.toBe(first.bestMetric);
});
