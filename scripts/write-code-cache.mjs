// Saves V8's compiled form of the functions that a usual tuning and prediction run. The others are compiled when first
// called: to load all of them costs each thread more than that. Plain Node runs this, as V8 accepts compiled code only
// under the flags that it was saved with.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Script } from "node:vm";

const COMMANDS = [
  ["tune", "examples/churn/experiment.yaml"],
  ["predict", "latest", "examples/churn/held-out.csv"],
];

const filename = resolve("dist/fanfold.cjs");
const script = new Script(readFileSync(filename, "latin1"), { filename });
const store = mkdtempSync(join(tmpdir(), "fanfold-build-"));
try {
  for (const command of COMMANDS) {
    process.argv.splice(2, Infinity, ...command, "--store", store);
    // Without its own URL the program finds no worker's file, and so fits on this thread.
    await script.runInThisContext()(createRequire(filename), undefined).command();
  }
} finally {
  rmSync(store, { recursive: true, force: true });
}
writeFileSync(`${filename}.v8`, script.createCachedData());
