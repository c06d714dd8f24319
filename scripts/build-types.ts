// Builds dist/types: the declarations that the package's entry points reach, and no others.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";

const FOLDER = "dist/types";

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"], { stdio: "inherit" });

const reached = new Set(["shared/index.d.ts", "infra/index.d.ts"].map((entry) => join(FOLDER, entry)));
for (const file of reached) {
  for (const [, path] of readFileSync(file, "utf8").matchAll(/"(\.[^"]*)\.[jt]s"/g))
    reached.add(join(dirname(file), `${path}.d.ts`));
}
for (const name of readdirSync(FOLDER, { recursive: true, encoding: "utf8" })) {
  if (name.endsWith(".d.ts") && !reached.has(join(FOLDER, name))) rmSync(join(FOLDER, name));
}
