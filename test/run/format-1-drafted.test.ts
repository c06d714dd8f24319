// test/fixtures/format-1-drafted is a store that release ab3134f wrote: a finished drafted run, promoted to the name
// `churn`, and a run whose process was killed after 5 of its 12 fits. It is never written again.

import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createRun, readRun, requireDocument } from "../../shared/run/records.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { plan } from "../../shared/run/steps/plan.ts";
import { FolderStore } from "../../shared/store/folder-store.ts";
import { projectPath } from "../support/command.ts";
import { runByHand } from "../support/run-by-hand.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const fixture = (name) => projectPath(`test/fixtures/format-1-drafted/${name}`);
const closeTo = (_, value) => (typeof value === "number" ? expect.closeTo(value, 9) : value);
const expected = JSON.parse(readFileSync(fixture("expected.json"), "utf8"), closeTo);

function storeCopy() {
  const space = warmWorkspace();
  cpSync(fixture("store"), space.path(".fanfold"), { recursive: true });
  return space;
}

test("its runs are listed, and the drafted run's report opens whole", async () => {
  const { json, path } = storeCopy();
  expect((await json("runs")).map(({ runId, status }) => [runId, status])).toEqual([
    [expected.halfDone, "failed"],
    [expected.finished, "succeeded"],
  ]);
  expect(await json("show", expected.finished)).toMatchObject({
    ...JSON.parse(readFileSync(fixture(`store/runs/${expected.finished}/report.json`), "utf8")),
    modelUri: path(".fanfold/runs", expected.finished, "model"),
  });
});

test("its named blend predicts and explains as it did", async () => {
  const { stdout } = await storeCopy().fanfold("predict", "churn", fixture("rows.csv"), "--json", "--explain");
  const lines = stdout.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject(expected.answers);
});

test("its half-done run resumes without its source, to the result that the release gave uninterrupted", async () => {
  const { candidates, blend } = await storeCopy().json("resume", expected.halfDone);
  expect({ foldMetrics: candidates.map(({ foldMetrics }) => foldMetrics), blend }).toMatchObject(expected.resumed);
});

test("a new run reuses its fits, whose fold models list stages that a candidate now leaves out", async () => {
  const store = new FolderStore(storeCopy().path(".fanfold"));
  const { experiment } = await readRun(store, expected.halfDone);
  const host = { capacity: { memoryMb: 4000 } };
  await createRun(store, { runId: "again", experiment, origin: "cli" });
  // The source is gone, so the new run takes the old one's plan.
  await plan(store, "again", host, await requireDocument(store, runKeys(expected.halfDone).plan));
  await runByHand(store, "again", host);
  const { candidates, blend, timing } = await requireDocument(store, runKeys("again").report);
  expect(timing.reusedFits).toBe(5);
  expect({ foldMetrics: candidates.map(({ foldMetrics }) => foldMetrics), blend }).toMatchObject(expected.resumed);
});
