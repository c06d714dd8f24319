// The Node that the stack declares, for its functions to run on. It is not among the project's own packages, where it
// would take the place of the developer's Node in every npm script.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { cacheFolder, installOnce } from "../../support/install-once.ts";

const VERSION = "24.23.0";

/** The path of the program. It is installed on first use. */
export function lambdaNode(): string {
  // The npm package `node` only fetches this one, from a script.
  const name = `node-${process.platform === "darwin" && process.arch === "arm64" ? "bin-darwin" : process.platform}-${process.arch}`;
  const folder = cacheFolder(`${name}-${VERSION}`);
  installOnce(folder, (draft) => {
    console.error(`Installing Node ${VERSION} into ${folder}, for the stack's functions.`);
    const flags = ["--prefix", draft, "--ignore-scripts", "--no-audit", "--no-fund"];
    execFileSync("npm", ["install", ...flags, `${name}@${VERSION}`], { cwd: draft });
  });
  return join(folder, "node_modules", name, "bin/node");
}
