// Builds the command and the worker. A short run spends much of its time loading code, once for each thread, so both are
// one script that starts from V8's compiled form of it. On another version of Node that is refused, and V8 compiles as usual.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { build, type Metafile } from "esbuild";
import { stagesOnDemand } from "./stages-on-demand.ts";

/** Large, seldom needed, and fit to be loaded with `require`. */
const LOADED_ON_DEMAND = ["@aws-sdk/*", "esbuild", "iconv-lite", "ml-matrix"];

const launcher = (part: string) => `const { existsSync, readFileSync } = require("node:fs");
const { Script } = require("node:vm");
const filename = require.resolve("./fanfold.cjs");
const cachedData = existsSync(\`\${filename}.v8\`) ? readFileSync(\`\${filename}.v8\`) : undefined;
const program = new Script(readFileSync(filename, "latin1"), { filename, cachedData }).runInThisContext();
program(require, require("node:url").pathToFileURL(filename).href).${part}();
`;

/** V8 holds such a text in half the memory, and need not decode it. esbuild has escaped all but regular expressions and raw strings. */
const inAscii = (source: string) =>
  source.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

export async function buildProgram(): Promise<Metafile> {
  const { metafile, outputFiles } = await build({
    entryPoints: ["cli/program-entry.ts"],
    write: false,
    metafile: true,
    bundle: true,
    format: "iife",
    globalName: "program",
    platform: "node",
    target: "node20",
    mainFields: ["module", "main"],
    external: LOADED_ON_DEMAND,
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "programUrl" },
    banner: { js: '(function (require, programUrl) {"use strict";' },
    footer: { js: "return program;})" },
    legalComments: "none",
    minifyWhitespace: true,
    plugins: [stagesOnDemand],
    logLevel: "warning",
  });
  writeFileSync("dist/fanfold.cjs", inAscii(outputFiles[0].text));
  execFileSync(process.execPath, ["scripts/write-code-cache.mjs"], {
    stdio: "pipe",
    env: { ...process.env, NODE_OPTIONS: "" },
  });
  writeFileSync("dist/cli.cjs", `#!/usr/bin/env node\n${launcher("command")}`, { mode: 0o755 });
  writeFileSync("dist/worker.cjs", launcher("worker"));
  return metafile;
}
