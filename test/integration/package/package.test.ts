import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { projectPath, start } from "../../support/command.ts";
import { gitUrl, packTarball, projectWith, run } from "./install.ts";

const INSTALLING = { timeout: 900_000 };

const PROGRAM = `
import { CrossValidator, LogisticRegression, BinaryClassificationEvaluator, ParamGridBuilder, Pipeline, readData, VectorAssembler } from "fanfold";

const lr = new LogisticRegression({ labelCol: "churned" }).setMaxIter(10);
export function mistakes() {
  // @ts-expect-error a string is no regParam
  new ParamGridBuilder().addGrid(lr.regParam, ["0.1"]);
  // @ts-expect-error there is no such param
  new LogisticRegression({ regparam: 1 });
}
const model = await new CrossValidator({
  estimator: new Pipeline({ stages: [new VectorAssembler({ inputCols: ["months"], outputCol: "features" }), lr] }),
  estimatorParamMaps: new ParamGridBuilder().addGrid(lr.regParam, [0.1, 0.01]).build(),
  evaluator: new BinaryClassificationEvaluator({ labelCol: "churned" }),
  parallelism: 2,
}).fit(await readData("customers.csv"));
const metrics: readonly number[] = model.avgMetrics;
console.log(metrics.length);
`;

async function expectItWorks(spec) {
  const { folder, fanfold } = await projectWith(spec);
  expect(existsSync(join(folder, "node_modules/aws-cdk-lib"))).toBe(false);

  const report = JSON.parse(await fanfold("tune", "experiment.yaml", "--json"));
  expect(report.bestMetric).toBeGreaterThan(0.8);
  expect((await fanfold("predict", report.modelUri, "held-out.csv", "--json")).trim().split("\n")).toHaveLength(200);

  const { child, output } = start(join(folder, "node_modules/.bin/fanfold"), ["console"], { cwd: folder });
  onTestFinished(() => child.kill());
  await vi.waitUntil(() => output.stdout.includes("\n"), { timeout: 60_000 });
  expect(await (await fetch(output.stdout.trim())).text()).toContain("<title>fanfold");

  writeFileSync(join(folder, "program.ts"), PROGRAM);
  await run(
    folder,
    projectPath("node_modules/.bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "program.ts",
  );
  expect(await run(folder, process.execPath, "program.js")).toBe("2\n");
}

test(
  "from npm pack, the command tunes, predicts and serves the console, and the library has its types",
  INSTALLING,
  async () => {
    const { spec, files } = await packTarball();
    expect(files.filter((path) => !path.startsWith("dist/")).sort()).toEqual([
      "LICENSE",
      "NOTICE",
      "README.md",
      "package.json",
    ]);
    expect(files).toEqual(
      expect.arrayContaining(["dist/functions/handlers/fit.js", "dist/console/app.js", "dist/THIRD-PARTY-NOTICES.txt"]),
    );
    await expectItWorks(spec);
  },
);

test("and so it is from a git URL", INSTALLING, async () => {
  await expectItWorks(await gitUrl());
});
