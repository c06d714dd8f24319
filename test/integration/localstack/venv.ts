// The Python environment that holds LocalStack and cfn-lint.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sha256 } from "../../../shared/base/json.ts";
import { cacheFolder, installOnce } from "../../support/install-once.ts";

const REQUIREMENTS = fileURLToPath(new URL("requirements.txt", import.meta.url));

function outputOf(command: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

/** On other versions LocalStack installs and starts, and then answers 500. */
function findPython313(): string | undefined {
  const pyenvVersion = outputOf("pyenv", "latest", "3.13");
  const pyenvFolder = pyenvVersion && outputOf("pyenv", "prefix", pyenvVersion);
  const candidates = [
    "python3.13",
    "python3",
    pyenvFolder && join(pyenvFolder, "bin/python"),
    outputOf("uv", "python", "find", "3.13"),
  ];
  return candidates.find((python) => python && outputOf(python, "--version")?.startsWith("Python 3.13."));
}

const venvFolder = (): string =>
  process.env.FANFOLD_LOCALSTACK_VENV || cacheFolder(`localstack-${sha256(readFileSync(REQUIREMENTS)).slice(0, 12)}`);

export const venvPython = (): string => join(venvFolder(), "bin/python");

export const canHaveVenv = (): boolean => existsSync(venvPython()) || findPython313() !== undefined;

/** Does nothing if it is installed. */
export function installVenv(): void {
  const venv = venvFolder();
  installOnce(venv, (draft) => {
    console.error(
      `Installing LocalStack and cfn-lint into ${venv}. This happens once, and takes about a minute and 500 MB.`,
    );
    execFileSync(findPython313() ?? "python3.13", ["-m", "venv", draft]);
    execFileSync(join(draft, "bin/python"), ["-m", "pip", "install", "--quiet", "--no-deps", "-r", REQUIREMENTS]);
  });
}
