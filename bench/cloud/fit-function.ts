import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { SETTINGS_VARIABLE, type StackSettings } from "../../shared/aws/settings.ts";

const HANDLER = resolve("dist/functions/handlers/fit.js");
const STARTS = 7;

/** The size of each file that is loaded at start-up. */
function loadedFiles(file: string, sizes = new Map<string, number>()): Map<string, number> {
  const source = readFileSync(file, "utf8");
  sizes.set(file, Buffer.byteLength(source));
  for (const [, path] of source.matchAll(/(?:from|import)"(\.[^"]+\.js)"/g)) {
    const imported = resolve(dirname(file), path);
    if (!sizes.has(imported)) loadedFiles(imported, sizes);
  }
  return sizes;
}

/** Start-up is the CPU time of a new Node until the handler is loaded: the median of a few. */
export function measureFitFunction(settings: StackSettings) {
  const program = `await import(${JSON.stringify(pathToFileURL(HANDLER))}); const { user, system } = process.cpuUsage(); console.log(user + system);`;
  const env = { ...process.env, [SETTINGS_VARIABLE]: JSON.stringify(settings) };
  const start = () =>
    Number(execFileSync(process.execPath, ["--input-type=module", "--eval", program], { env, encoding: "utf8" }));
  const microseconds = Array.from({ length: STARTS }, start).sort((a, b) => a - b)[STARTS >> 1];
  const bytes = [...loadedFiles(HANDLER).values()].reduce((sum, size) => sum + size, 0);
  return { loadedKb: Math.round(bytes / 1000), startUpCpuMs: Math.round(microseconds / 1000) };
}
