// Installs what `npm start` and `npm test` need, unless it is there. It runs before any package does, so it is plain JavaScript.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const manifestAt = (folder) =>
  existsSync(`${folder}/package.json`) ? JSON.parse(readFileSync(`${folder}/package.json`, "utf8")) : {};

const { dependencies, devDependencies } = manifestAt(".");
const isInstalled = ([name, version]) => manifestAt(`node_modules/${name}`).version === version;

if (!Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  // Installing also builds.
  process.exit(spawnSync("npm ci --include=dev", { shell: true, stdio: "inherit" }).status ?? 1);
}
