// Builds dist/: the library, the command and the worker, which share their chunks and so one stage registry.
import { rmSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { buildConsole } from "./build-console.ts";
import { buildFunctions } from "./build-functions.ts";
import buildKernels from "./build-kernels.ts";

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
await build({
  ...common,
  entryPoints: {
    index: "shared/index.ts",
    cli: "cli/main.ts",
    cdk: "infra/index.ts",
    "fanfold-worker": "shared/run/local/worker.ts",
  },
  outdir: "dist",
  external: ["@aws-sdk/*", "aws-cdk-lib", "constructs", "esbuild"],
});
await buildConsole();
await buildFunctions(common);
