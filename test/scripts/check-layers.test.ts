import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { projectPath, WITH_TYPESCRIPT } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";

function checkProject(files) {
  const root = scratchFolder();
  for (const [file, code] of Object.entries(files)) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), code);
  }
  const script = projectPath("scripts/check-layers.ts");
  return spawnSync(process.execPath, [...WITH_TYPESCRIPT, script, root], { encoding: "utf8" });
}

const checkPlanted = (file, code) => checkProject({ [join("shared", file)]: code });

test("an import from an earlier layer passes", () => {
  expect(checkPlanted("run/steps/plan.ts", 'import { a } from "../../tuning/task.ts";').status).toBe(0);
});

test.each([
  'import { a } from "../run/service.ts";',
  'import type { A } from "../run/service.ts";',
  'const lazy = () => import("../run/service.ts");',
  'export * from "../../cli/main.ts";',
])("%s fails in tuning", (code) => {
  expect(checkPlanted("tuning/check.ts", code)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("which tuning may not"),
  });
});

test("a folder that is no layer fails", () => {
  expect(checkPlanted("misc/tools.ts", "")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is in no layer"),
  });
});

test.each([
  ["shared/run", 'import type { A } from "./a.ts";'],
  ["cli", 'const lazy = () => import("./a.ts");'],
  ["console/page", 'export { a } from "./a.ts";'],
])("a circle in %s that %s closes fails, and is told once", (folder, closing) => {
  const { status, stderr } = checkProject({
    [`${folder}/a.ts`]: 'import { b } from "./b.tsx";',
    [`${folder}/b.tsx`]: 'import "./c.ts";',
    [`${folder}/c.ts`]: closing,
  });
  const chain = ["a.ts", "b.tsx", "c.ts", "a.ts"].map((file) => join(folder, file)).join(" → ");
  expect(status).toBe(1);
  expect(stderr.split("\n").filter((line) => line.includes("circle"))).toEqual([expect.stringContaining(chain)]);
});

test("two ways to one file are no circle", () => {
  const files = { "cli/a.ts": 'import "./b.ts"; import "./c.ts";', "cli/b.ts": 'import "./c.ts";', "cli/c.ts": "" };
  expect(checkProject(files).status).toBe(0);
});
