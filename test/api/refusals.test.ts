import fc from "fast-check";
import { expect, test } from "vitest";
import { ROUTES } from "../../shared/api/routes.ts";
import { uploadKey } from "../../shared/api/transfers.ts";
import { clientOf, localService } from "./support.ts";

const { service, store, experiment, folder } = localService();
const call = clientOf(service);
const routesWith = (param) => Object.values(ROUTES).filter(({ path }) => path.includes(param));
const BODIES = { promote: { runId: "a" }, predict: { rows: [] } };

test.each([
  [{ pipline: [] }, "pipline"],
  [{ data: {} }, "data.uri"],
  [{ data: { uri: `${folder}/absent.csv` } }, "data.uri"],
  [{ grid: { "lr.regParam": [-1] } }, 'grid["lr.regParam"]'],
  [{ evaluator: { type: "Nothing" } }, "evaluator.type"],
  [{ limits: { maxFits: 3 } }, "limits.maxFits"],
  [{ promote: { name: "../up" } }, "promote.name"],
])("%j is a 400 that names %s, and leaves nothing behind", async (wrong, field) => {
  for (const path of ["/runs", "/validate"]) {
    expect(await call("POST", path, experiment(wrong))).toMatchObject({ status: 400, body: { field } });
  }
  expect(await store.list("")).toEqual([]);
});

test.each([
  ["POST", "/runs", "", 400, /empty/],
  ["POST", "/runs", '{"name": ', 400, /not valid JSON or YAML/],
  ["POST", "/runs", "[]", 400, /expected object/],
  ["POST", "/runs", Uint8Array.of(0xff, 0xfe), 400, /UTF-8/],
  ["POST", "/runs", " ".repeat(1_000_001), 413, /1,000,000 bytes/],
  ["POST", "/uploads", "{", 400, /not valid JSON/],
  ["POST", "/uploads", "[".repeat(50_000) + "]".repeat(50_000), 400, /nested/],
  ["POST", "/uploads", {}, 400, /fileName is missing/],
  ["POST", "/uploads", { fileName: "a.csv", bytes: 1001 }, 413, /1,000 bytes/],
  ["POST", "/models/a/predict", " ".repeat(4_000_001), 413, /4,000,000 bytes/],
  ["GET", "/runs?limit=0", undefined, 400, /^limit/],
  ["GET", "/runs?limit=many", undefined, 400, /^limit.*"many"/],
  ["GET", "/runs?limt=5", undefined, 400, /Did you mean "limit"/],
  ["GET", "/runs?nextToken=..", undefined, 400, /^nextToken/],
  ["GET", "/runs/%E0%A4", undefined, 400, /percent-encoding/],
  ["GET", "/nothing", undefined, 404, /no route/],
  ["GET", "/runs//report", undefined, 404, /no route/],
  ["DELETE", "/runs", undefined, 405, /POST, GET/],
])("%s %s, case %#", async (method, url, body, status, message) => {
  expect(await call(method, url, body)).toMatchObject({ status, body: { message: expect.stringMatching(message) } });
});

test("an Idempotency-Key that is too long is refused by name", async () => {
  const answer = await call("POST", "/runs", experiment(), { "idempotency-key": "k".repeat(256) });
  expect(answer).toMatchObject({ status: 400, body: { field: "Idempotency-Key" } });
});

test("a run id or a model name that is a path reaches nothing", async () => {
  for (const name of [
    "unknown",
    "..",
    "%2e%2e",
    "..%2F..%2Frows.csv",
    "a%2Fb",
    "a%5Cb",
    "a%00",
    "a%0A",
    "%252F",
    "a".repeat(300),
  ]) {
    for (const { method, path } of routesWith("{runId}")) {
      expect(await call(method, path.replace("{runId}", name))).toMatchObject({
        status: 404,
        body: { field: "runId" },
      });
    }
    for (const { method, path } of routesWith("{name}")) {
      const { status } = await call(method, path.replace("{name}", name), BODIES[path.split("/").at(-1)]);
      expect([400, 404]).toContain(status);
    }
  }
  expect(await store.list("")).toEqual([]);
});

test.each([
  ["Train set (2).csv.gz", "Train-set-2-.csv.gz"],
  ["../../runs/x/report.json", "report.json"],
  ["C:\\data\\año.xlsx", "ano.xlsx"],
  ["数据.parquet", "data-.parquet"],
  [".csv", "data.csv"],
  ["..", "data"],
])("the file %s is uploaded as %s", async (fileName, name) => {
  const { status, body } = await call("POST", "/uploads", { fileName });
  const key = body.url.replace("put:", "");
  expect([status, body.uri, key.split("/")]).toEqual([201, store.uri(key), ["uploads", expect.any(String), name]]);
});

test("any file name gives a plain key in a folder of its own", () => {
  const property = fc.property(fc.string({ unit: "binary", maxLength: 255 }), (name) => {
    expect(uploadKey(name)).toMatch(/^uploads\/[\w-]+\/[A-Za-z0-9][\w.-]{0,110}$/);
    expect(uploadKey(name)).not.toBe(uploadKey(name));
  });
  fc.assert(property, { seed: 1 });
});

test("any JSON body is answered, and never with a fault", async () => {
  const routes = Object.values(ROUTES).filter(({ body }) => body);
  const keys = fc.constantFrom(
    "fileName",
    "bytes",
    "rows",
    "runId",
    "version",
    "data",
    "pipeline",
    "grid",
    "__proto__",
  );
  const bodies = fc.oneof(fc.jsonValue(), fc.dictionary(keys, fc.jsonValue(), { maxKeys: 2 }));
  const property = fc.asyncProperty(fc.constantFrom(...routes), bodies, async ({ method, path }, body) => {
    expect((await call(method, path.replace("{name}", "a"), JSON.stringify(body))).status).toBeLessThan(500);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
