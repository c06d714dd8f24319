import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { apiHandlers } from "../../shared/api/handlers.ts";
import { problem } from "../../shared/api/responses.ts";
import { createRouter } from "../../shared/api/router.ts";
import { ROUTES } from "../../shared/api/routes.ts";
import { LocalRunner } from "../../shared/run/local/local-runner.ts";
import { RunService } from "../../shared/run/service.ts";
import { plan } from "../../shared/run/steps/plan.ts";
import { FolderStore } from "../../shared/store/folder-store.ts";
import { csvOf } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";

export const ROWS = mixedRows(120);
export const CSV = csvOf(ROWS, ["x0", "x1", "label"]);

/** While `holding`, a launched run is planned and goes no further, so a test finds it running however fast fits are. */
class HoldingRunner extends LocalRunner {
  holding = false;

  async launch(runId) {
    await (this.holding ? plan(this.store, runId, { capacity: await this.capacity() }) : super.launch(runId));
  }

  async liveness(runId) {
    return this.holding ? { state: "alive" } : super.liveness(runId);
  }
}

/** A service on a folder that lasts as long as the test file, and an experiment of 4 candidates × 3 folds. */
export function localService() {
  const folder = mkdtempSync(join(tmpdir(), "fanfold-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "rows.csv"), CSV);
  const runner = new HoldingRunner(new FolderStore(join(folder, "store")), { workers: 1 });
  const experiment = (more = {}) => ({
    name: "line",
    data: { uri: join(folder, "rows.csv") },
    pipeline: [
      { id: "assemble", type: "VectorAssembler", params: { inputCols: ["x0", "x1"], outputCol: "features" } },
      { id: "lr", type: "LogisticRegression" },
    ],
    grid: { "lr.regParam": [0.01, 1], "lr.elasticNetParam": [0, 0.5] },
    evaluator: { type: "BinaryClassificationEvaluator" },
    validation: { type: "CrossValidator", params: { numFolds: 3, seed: 7 } },
    ...more,
  });
  const service = new RunService(runner);
  const finishedRun = async (more = {}) =>
    service.follow((await service.start(experiment(more), { origin: "api" })).runId);
  return { folder, runner, service, store: runner.store, experiment, finishedRun };
}

/** Fails unless the OpenAPI document has this status for the route, and describes every field of the body. */
export function expectDocumented(method, path, { status, body }) {
  const fits = (route) =>
    route.method === method && new RegExp(`^${route.path.replace(/\{\w+\}/g, "[^/]+")}/?$`).test(path);
  const route = Object.values(ROUTES).find(fits);
  if (!route) return;
  const documented = [route.status ?? 200, 400, route.body && 413, ...Object.keys(route.otherwise ?? {}).map(Number)];
  expect(documented).toContain(status);
  if (status !== 303) expect((status < 300 ? route.response : problem).parse(body)).toEqual(body);
}

export const keyedTransfers = {
  mostUploadBytes: 1000,
  uploadUrl: async (key) => `put:${key}`,
  downloadUrl: async (key) => `get:${key}`,
};

/** Calls the router with no transport. Every answer is held against the documented one. */
export function clientOf(service, options = {}) {
  const route = createRouter(ROUTES, apiHandlers({ service, transfers: keyedTransfers, origin: "api", ...options }));
  return async (method, url, body?, headers?) => {
    const [path, query] = url.split("?");
    const bytes =
      body instanceof Uint8Array ? body : Buffer.from(typeof body === "string" ? body : (JSON.stringify(body) ?? ""));
    const response = await route({
      method,
      path,
      query: Object.fromEntries(new URLSearchParams(query)),
      headers,
      body: bytes,
    });
    const answer = { ...response, body: JSON.parse(response.body) };
    expectDocumented(method, path, answer);
    return answer;
  };
}
