// Fails if a file of shared/ imports from a later layer or from outside shared/, or if any source files import each
// other in a circle. Type and dynamic imports count. The argument is the project's folder.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { importCircles } from "./import-circles.ts";

const SOURCE_FOLDERS = ["shared", "cli", "console", "functions", "infra", "scripts", "bench"];

/** Each may import from itself and from those before it. docs/architecture.md says what they hold. */
const LAYERS = [
  "base",
  "store",
  "frame",
  "numeric",
  "params",
  "persistence",
  "io",
  "pipeline",
  "evaluation",
  "stages",
  "predict",
  "tuning",
  "draft",
  "run",
  "aws",
  "api",
  "library",
  "index.ts",
];

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'`](\.\.?\/[^"'`]*)["'`]/g;

const root = resolve(process.argv[2] ?? ".");

const filesIn = (folder: string) =>
  readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
    .filter((file) => /\.(tsx?|mjs)$/.test(file))
    .map((file) => join(folder, file));

const importsOf = (file: string) =>
  Array.from(readFileSync(join(root, file), "utf8").matchAll(RELATIVE_IMPORT), ([, path]) => join(dirname(file), path));

/** Undefined for a file outside shared/. */
function layerOf(file: string): string | undefined {
  const [folder, layer] = file.split(sep);
  return folder === "shared" ? layer : undefined;
}

function layerViolations(file: string, imported: readonly string[]): string[] {
  const layer = layerOf(file);
  if (layer === undefined) return [];
  if (!LAYERS.includes(layer)) return [`${file} is in no layer. Move it, or add ${layer} to scripts/check-layers.ts.`];
  const allowed = LAYERS.slice(0, LAYERS.indexOf(layer) + 1);
  return imported
    .filter((other) => !allowed.includes(layerOf(other) ?? ""))
    .map((other) => `${file} imports ${other}, which ${layer} may not. Move what they share to an earlier layer.`);
}

const files = SOURCE_FOLDERS.filter((folder) => existsSync(join(root, folder))).flatMap(filesIn);
const imports = new Map(files.map((file) => [file, importsOf(file)]));
const violations = [
  ...[...imports].flatMap(([file, imported]) => layerViolations(file, imported)),
  ...importCircles(imports).map(
    (circle) =>
      `${[...circle, circle[0]].join(" → ")} is a circle of imports. Move what they share to a file of its own.`,
  ),
];
for (const violation of violations) console.error(violation);
process.exitCode = violations.length > 0 ? 1 : 0;
