// Builds dist/: the library, the command and the worker, which share their chunks and so one stage registry.
import { rmSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { buildConsole } from "./build-console.ts";
import { buildFunctions } from "./build-functions.ts";
import buildKernels from "./build-kernels.ts";
import { writeNotices } from "./write-notices.ts";

const common: BuildOptions = {
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  // Some bundled packages are CommonJS and require Node's own modules.
  banner: {
    js: 'import { createRequire as _createRequire } from "node:module"; const require = _createRequire(import.meta.url);',
  },
  logLevel: "warning",
};

await buildKernels();
rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  ...common,
  entryPoints: {
    index: "shared/index.ts",
    cli: "cli/main.ts",
    cdk: "infra/index.ts",
    "fanfold-worker": "shared/run/local/worker.ts",
  },
  outdir: "dist",
  metafile: true,
  // What a local run loads at its start is bundled, which is several times as fast as loading it file by file.
  external: ["@aws-sdk/*", "aws-cdk-lib", "constructs", "esbuild", "ml-matrix"],
});
writeNotices([metafile, await buildConsole(), await buildFunctions(common)]);
