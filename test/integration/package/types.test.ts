// The package's declarations, as a compiler and an editor see them.
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { publint } from "publint";
import { expect, test } from "vitest";
import "../../../shared/index.ts";
import { describeStages } from "../../../shared/stages/catalogue.ts";
import { projectPath } from "../../support/command.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { run } from "./install.ts";

const COMMONJS = `
import { LogisticRegression } from "fanfold";
import { loadPredictor, type Prediction } from "fanfold/predict";

export const answer = async (): Promise<Prediction> => (await loadPredictor("churn")).predict({ months: 3 });
// @ts-expect-error a string is no regParam
export const mistake = () => new LogisticRegression().setRegParam("0.1");
console.log(new LogisticRegression().setRegParam(0.5).getRegParam(), typeof loadPredictor);
`;

test("the built package is well formed, documents each param, and checks experiments in both kinds of module", async () => {
  const folder = scratchFolder();
  const installed = join(folder, "node_modules/fanfold");
  for (const name of ["package.json", "dist"]) cpSync(projectPath(name), join(installed, name), { recursive: true });
  symlinkSync(projectPath("node_modules"), join(installed, "node_modules"));
  const types = join(installed, "dist/types");
  await run(projectPath(""), process.execPath, "--import", "tsx", "scripts/build-types.ts", types);

  const { messages } = await publint({ pkgDir: installed, pack: false });
  expect(messages).toEqual([]);

  const files = readdirSync(types, { recursive: true }).filter((name) => name.endsWith(".d.ts"));
  const sources = files.map((name) => readFileSync(join(types, name), "utf8"));
  const undocumented = describeStages().flatMap(({ type, params }) => {
    const base = new RegExp(`^declare const ${type}_base:.*?^export declare class ${type} `, "ms");
    const lines = (sources.map((source) => base.exec(source)?.[0]).find(Boolean) ?? "").split("\n");
    const commentOn = (name) =>
      lines[lines.findIndex((line) => new RegExp(`^ {4}(readonly )?${name}: `).test(line)) - 1];
    return params.filter(({ name, doc }) => !commentOn(name)?.includes(doc)).map(({ name }) => `${type}.${name}`);
  });
  expect(undocumented).toEqual([]);

  cpSync(projectPath("test/integration/package/compiled/experiments.ts"), join(folder, "experiments.mts"));
  writeFileSync(join(folder, "program.cts"), COMMONJS);
  // Without Node's own types, which a user need not have installed.
  const flags = ["--strict", "--module", "node16", "--target", "es2022"];
  await run(folder, projectPath("node_modules/.bin/tsc"), ...flags, "experiments.mts", "program.cts");
  expect(await run(folder, process.execPath, "program.cjs")).toBe("0.5 function\n");
});
