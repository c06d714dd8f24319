// Node's module hooks for TypeScript. esbuild strips each file's types once, and the result is kept by its content.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const CACHE = inProject("node_modules/.cache/fanfold-tests");
const OPTIONS = {
  format: "esm",
  target: "node20",
  sourcemap: "inline",
  sourcesContent: false,
  tsconfigRaw: readFileSync(inProject("tsconfig.json"), "utf8"),
};
const SETTINGS = JSON.stringify(OPTIONS) + readFileSync(inProject("node_modules/esbuild/package.json"), "utf8");

export async function load(url, context, nextLoad) {
  const loader = /^file:.*\.(tsx?)$/.exec(url.split("?")[0])?.[1];
  if (!loader) return nextLoad(url, context);
  const sourcefile = fileURLToPath(url);
  const text = readFileSync(sourcefile, "utf8");
  const kept = join(CACHE, createHash("sha256").update(SETTINGS).update(sourcefile).update(text).digest("hex"));
  if (!existsSync(kept)) {
    const { transform } = await import("esbuild");
    const { code } = await transform(text, { ...OPTIONS, loader, sourcefile });
    mkdirSync(CACHE, { recursive: true });
    // A process that runs beside this one never sees half a file.
    writeFileSync(`${kept}.${process.pid}`, code);
    renameSync(`${kept}.${process.pid}`, kept);
  }
  return { format: "module", source: readFileSync(kept, "utf8"), shortCircuit: true };
}
