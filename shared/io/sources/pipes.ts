// A pipe can be read only once, and only forwards, so it is copied to a temporary file and read from there.
import { createReadStream, createWriteStream, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { isatty } from "node:tty";
import { InputError, messageOf, StoreError } from "../../base/errors.ts";

export const STDIN = "-";

const isStdin = (uri: string) => [STDIN, "/dev/stdin", "/dev/fd/0"].includes(uri);

export function isPipe(uri: string): boolean {
  try {
    return isStdin(uri) || statSync(uri).isFIFO();
  } catch {
    return false;
  }
}

let folder: string | undefined;
let numCopies = 0;
const copies = new Map<string, Promise<string>>();

function newPath(): string {
  if (!folder) {
    const made = mkdtempSync(join(tmpdir(), "fanfold-pipe-"));
    process.once("exit", () => rmSync(made, { recursive: true, force: true }));
    folder = made;
  }
  return join(folder, String(numCopies++));
}

async function copy(uri: string): Promise<string> {
  if (uri === STDIN && isatty(0))
    throw new InputError("nothing is piped to the standard input. Pipe the data in, or name a file.");
  try {
    const path = newPath();
    await pipeline(uri === STDIN ? process.stdin : createReadStream(uri), createWriteStream(path));
    return path;
  } catch (error) {
    throw new StoreError(`cannot copy ${pipeName(uri)} into ${tmpdir()}: ${messageOf(error)}`, { cause: error });
  }
}

/** What messages call the pipe. */
export const pipeName = (uri: string): string => (isStdin(uri) ? "stdin" : uri);

/** The path of a file with all that the pipe gave. The same copy serves until `forgetPipe`, or the end of the process. */
export function copyOfPipe(uri: string): Promise<string> {
  const key = isStdin(uri) ? STDIN : uri;
  const path = copies.get(key) ?? copy(key);
  copies.set(key, path);
  return path;
}

/** A named pipe may be written to again, and is then read anew. The standard input never is. */
export async function forgetPipe(uri: string): Promise<void> {
  const path = isStdin(uri) ? undefined : copies.get(uri);
  if (!path) return;
  copies.delete(uri);
  rmSync(await path, { force: true });
}
