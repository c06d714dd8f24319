// Builds dist/: the library, the command and the worker, which share their chunks and so one stage registry.
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { buildConsole } from "./build-console.ts";
import buildKernels from "./build-kernels.ts";

await buildKernels();
rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { index: "shared/index.ts", cli: "cli/main.ts", "fanfold-worker": "shared/run/local/worker.ts" },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  external: ["@aws-sdk/*", "esbuild", "*/aws/stack-runner.ts"],
  // Some bundled packages are CommonJS and require Node's own modules.
  banner: {
    js: 'import { createRequire as _createRequire } from "node:module"; const require = _createRequire(import.meta.url);',
  },
  logLevel: "warning",
});
await buildConsole();
