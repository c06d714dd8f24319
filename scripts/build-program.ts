// Builds the command and the worker. A short run spends much of its time loading code, once for each thread, so both are
// one script that starts from V8's compiled form of it. On another version of Node that is refused, and V8 compiles as usual.
import { writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build, type Metafile } from "esbuild";

/** Large, seldom needed, and fit to be loaded with `require`. */
const LOADED_ON_DEMAND = ["@aws-sdk/*", "esbuild", "iconv-lite", "ml-matrix"];

const launcher = (part: string) => `const { existsSync, readFileSync } = require("node:fs");
const { Script } = require("node:vm");
const filename = require.resolve("./fanfold.cjs");
const cachedData = existsSync(\`\${filename}.v8\`) ? readFileSync(\`\${filename}.v8\`) : undefined;
const program = new Script(readFileSync(filename, "utf8"), { filename, cachedData }).runInThisContext();
program(require, require("node:url").pathToFileURL(filename).href).${part}();
`;

function compileEagerly(source: string): Buffer {
  setFlagsFromString("--no-lazy");
  const script = new Script(source);
  // V8 accepts compiled code only under the flags that it was saved with.
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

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
    logLevel: "warning",
  });
  const source = outputFiles[0].text;
  writeFileSync("dist/fanfold.cjs", source);
  writeFileSync("dist/fanfold.cjs.v8", compileEagerly(source));
  writeFileSync("dist/cli.cjs", `#!/usr/bin/env node\n${launcher("command")}`, { mode: 0o755 });
  writeFileSync("dist/worker.cjs", launcher("worker"));
  return metafile;
}
