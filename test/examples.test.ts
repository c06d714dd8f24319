import { expect, test } from "vitest";
import { projectPath, start, WITH_TYPESCRIPT } from "./support/command.ts";

const URGENT_THEN_ROUTINE = /search is down\|\s+1\|\n\|thanks for the invoice\|\s+0\|/;

test.each([
  ["estimator-transformer-param", /first model: regParam 0.01\nsecond model: regParam 0.1\n.*chance.*\s1\|\n.*\s0\|/s],
  ["text-pipeline", URGENT_THEN_ROUTINE],
  [
    "cross-validation",
    new RegExp(`numFeatures 1000, regParam 0.1: areaUnderROC (0.9|1.0).*${URGENT_THEN_ROUTINE.source}`, "s"),
  ],
  ["train-validation-split", /12 candidates; rmse on the test rows: 0.2/],
])("examples/%s.ts", async (name, expected) => {
  const { code, stdout, stderr } = await start(process.execPath, [...WITH_TYPESCRIPT, `examples/${name}.ts`], {
    cwd: projectPath(""),
  }).ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toMatch(expected);
});
