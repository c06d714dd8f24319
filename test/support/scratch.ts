import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** An empty folder that is removed when the current test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fanfold-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const lasting = [];

/** An empty folder that several tests may share. fresh-state.ts removes it when the test file ends. */
export function lastingFolder() {
  lasting.push(mkdtempSync(join(tmpdir(), "fanfold-test-")));
  return lasting.at(-1);
}

export function removeLastingFolders() {
  for (const folder of lasting.splice(0)) rmSync(folder, { recursive: true, force: true });
}
