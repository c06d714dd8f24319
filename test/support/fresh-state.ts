// Runs ahead of each file of the `local` project. A worker keeps its modules from file to file, as loading them takes
// longer than most tests do, so what a file may leave behind is undone here.
import { afterAll, vi } from "vitest";
import "../../shared/index.ts";
import { registeredClasses, unregisterStage } from "../../shared/persistence/registry.ts";
import { holdData, Session } from "../../shared/run/steps/session.ts";
import { removeLastingFolders } from "./scratch.ts";

const builtIn = new Set(registeredClasses());

afterAll(() => {
  removeLastingFolders();
  // A thread keeps its last run's rows by their hash, which would spare the next file's run from reading its shards.
  Session.forget();
  holdData({ hash: "", columns: [], numRows: 0, seconds: 0 });
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  for (const stageClass of registeredClasses())
    if (!builtIn.has(stageClass)) unregisterStage(stageClass.declaration.type);
});
