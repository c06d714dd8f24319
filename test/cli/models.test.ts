import { expect, test } from "vitest";
import { moveName, readNamedModel } from "../../shared/run/named-models/names.ts";
import { FolderStore } from "../../shared/store/folder-store.ts";
import { baseExperiment, csvOf } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { scratchFolder } from "../support/scratch.ts";
import { warmWorkspace } from "../support/warm-command.ts";

test("only a better model is promoted, and a name can be moved by hand and rolled back", async () => {
  const { tune, write, json, fanfold } = warmWorkspace();
  write("test.csv", csvOf(mixedRows(200, 9)));
  const [assemble, lr] = baseExperiment().pipeline;
  const attempt = (inputCols) => {
    const pipeline = [{ ...assemble, params: { ...assemble.params, inputCols } }, lr];
    write(
      "experiment.json",
      baseExperiment({ pipeline, test: { uri: "test.csv" }, promote: { name: "live", when: "better" } }),
    );
    return tune();
  };
  // The models read different columns, and each is scored on its own.
  const [fair, poor, good] = [await attempt(["x0"]), await attempt(["x2"]), await attempt(["x0", "x1"])];
  expect([fair, poor, good].map(({ promotion }) => [promotion.promoted, promotion.version])).toEqual([
    [true, 1],
    [false, 1],
    [true, 2],
  ]);
  expect(poor.promotion.reason).toContain(`against ${Number(fair.test.metric.toPrecision(5))}`);

  const current = async (...args) => (await json("models", ...args)).history.at(-1).runId;
  const predictions = async (model) => (await fanfold("predict", model, "test.csv")).stdout;
  expect(await predictions("live")).toBe(await predictions(good.modelUri));
  expect(await current("promote", "live", poor.runId)).toBe(poor.runId);
  expect([await current("rollback", "live"), await current("rollback", "live")]).toEqual([good.runId, fair.runId]);
  expect(await fanfold("models", "rollback", "live")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no earlier version"),
  });
  expect(await current("rollback", "live", "--to", "2")).toBe(good.runId);
  expect((await fanfold("models")).stdout).toMatch(new RegExp(`live +6 +${good.runId}`));
  expect((await fanfold("models", "promote", "../x", good.runId)).code).toBe(2);
});

test("moves that race are all kept", async () => {
  const store = new FolderStore(scratchFolder());
  const runIds = ["a", "b", "c", "d", "e"];
  await Promise.all(runIds.map((runId) => moveName(store, "live", () => ({ runId, reason: "" }))));
  const { history } = await readNamedModel(store, "live");
  expect(history.map(({ runId }) => runId).sort()).toEqual(runIds);
  expect(history.map(({ version }) => version)).toEqual([1, 2, 3, 4, 5]);
});
