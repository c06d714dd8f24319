// Finding, comparing and deleting runs.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { csvOf } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { clientOf, localService, ROWS } from "./support.ts";

const { service, runner, store, folder, experiment, finishedRun } = localService();
const call = clientOf(service);
const compare = async (...runs) => (await call("GET", `/comparison?runs=${runs.map(({ runId }) => runId)}`)).body;
const one = (more) => finishedRun({ grid: {}, ...more });

test('a run is named by the start of its id, or by "latest"', async () => {
  expect((await call("GET", "/runs/latest")).status).toBe(404);
  const [first, second] = [await one({ name: "alpha" }), await one({ name: "alps" })];
  expect((await call("GET", "/runs/alph/report")).body.runId).toBe(first.runId);
  expect((await call("GET", "/runs/latest")).body.runId).toBe(second.runId);
  const ambiguous = await call("GET", "/runs/alp");
  expect(ambiguous.status).toBe(400);
  expect(ambiguous.body.message).toContain(`${second.runId}, ${first.runId}`);
  expect((await call("GET", "/runs/beta")).status).toBe(404);
  expect((await call("DELETE", "/runs/latest")).status).toBe(404);
});

describe("a comparison", () => {
  test("lists what differs by stage, and says which run the folds prefer", async () => {
    const [assemble, lr] = experiment().pipeline;
    const blind = { ...assemble, params: { ...assemble.params, inputCols: ["label"] } };
    const runs = [
      await one({ pipeline: [assemble, { ...lr, params: { regParam: 100, elasticNetParam: 1 } }] }),
      await one({ pipeline: [blind, lr] }),
    ];
    const { differences, warnings, runs: compared } = await compare(...runs, runs[1]);
    expect(differences).toEqual([
      { setting: "pipeline.assemble.inputCols", values: [["x0", "x1"], ["label"], ["label"]] },
      { setting: "pipeline.lr.regParam", values: [100, null, null] },
      { setting: "pipeline.lr.elasticNetParam", values: [1, null, null] },
    ]);
    expect(warnings).toEqual([]);
    expect(compared.slice(0, 2).map(({ verdict, scores }) => [verdict, scores.metric])).toEqual([
      ["behind", 0.5],
      ["best", 1],
    ]);
  });

  test("gives no verdict across other folds, metrics or rows", async () => {
    writeFileSync(join(folder, "other.csv"), csvOf(mixedRows(120, 9), ["x0", "x1", "label"]));
    const base = await one({});
    for (const [change, cause] of [
      [{ validation: { type: "CrossValidator", params: { seed: 8 } } }, "different folds"],
      [{ evaluator: { type: "MulticlassClassificationEvaluator" } }, "their metric"],
      [{ data: { uri: join(folder, "other.csv") } }, "different data"],
    ]) {
      const { warnings, runs } = await compare(base, await one(change));
      expect(warnings).toEqual([expect.stringContaining(cause)]);
      expect(runs.map(({ verdict }) => verdict)).toEqual([undefined, undefined]);
    }
    expect((await call("GET", "/comparison?runs=latest")).status).toBe(400);
  });

  describe("of runs that read different columns of one Parquet file", () => {
    const columnData = ["x0", "x1", "label"].map((name) => ({
      name,
      data: ROWS.map((row) => row[name]),
      type: "DOUBLE",
    }));
    const patchy = { name: "patchy", data: ROWS.map(({ x1 }, at) => (at % 2 ? x1 : null)), type: "DOUBLE" };
    const uri = join(folder, "rows.parquet");
    writeFileSync(uri, Buffer.from(parquetWriteBuffer({ columnData: [...columnData, patchy] })));
    const reading = (...inputCols) => {
      const [assemble, lr] = experiment().pipeline;
      const params = { ...assemble.params, inputCols, handleInvalid: "skip" };
      return one({ data: { uri }, pipeline: [{ ...assemble, params }, lr] });
    };

    test("has a verdict", async () => {
      const { warnings, runs } = await compare(await reading("x0"), await reading("x0", "x1"));
      expect(warnings).toEqual([]);
      expect(runs.map(({ verdict }) => verdict)).toContain("best");
    });

    test("has none if one of them skips rows", async () => {
      const { warnings, runs } = await compare(await reading("x0"), await reading("x0", "patchy"));
      expect(warnings).toEqual([expect.stringContaining("scored on different rows (120, 60 of them)")]);
      expect(runs.map(({ verdict }) => verdict)).toEqual([undefined, undefined]);
    });
  });
});

describe("deleting a run", () => {
  test("leaves nothing of it", async () => {
    const { runId } = await one({});
    expect((await call("DELETE", `/runs/${runId}`)).body).toEqual({ runId, deleted: true });
    expect((await store.list("")).filter(({ key }) => key.includes(runId))).toEqual([]);
    expect(existsSync(store.uri(`runs/${runId}`))).toBe(false);
    expect((await call("DELETE", `/runs/${runId}`)).status).toBe(404);
  });

  test("is refused while a name's history holds it", async () => {
    const runs = [await one({ promote: { name: "live" } }), await one({ promote: { name: "live" } })];
    for (const [at, { runId }] of runs.entries()) {
      expect(await call("DELETE", `/runs/${runId}`)).toMatchObject({
        status: 409,
        body: { message: expect.stringContaining(`version ${at + 1} of "live"`) },
      });
      expect((await call("GET", `/runs/${runId}/report`)).status).toBe(200);
    }
  });

  test("is refused while it is going", async () => {
    runner.holding = true;
    const { runId } = await service.start(experiment({ grid: { "lr.regParam": [7] } }), { origin: "api" });
    expect((await call("DELETE", `/runs/${runId}`)).body.message).toContain("Cancel it first");
    await service.cancel(runId);
    expect((await call("DELETE", `/runs/${runId}`)).body.message).toContain("still finishing");
    runner.holding = false;
  });
});
