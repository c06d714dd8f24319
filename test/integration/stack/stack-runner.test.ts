import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { StackRunner } from "../../../shared/aws/stack-runner.ts";
import { NotFoundError } from "../../../shared/base/errors.ts";
import { sha256 } from "../../../shared/base/json.ts";
import { manifestKey } from "../../../shared/io/shards/manifest.ts";
import { runKeys } from "../../../shared/run/run-keys.ts";
import { putDocument } from "../../../shared/store/documents.ts";
import { parseS3Uri } from "../../../shared/store/locate.ts";
import { S3Store } from "../../../shared/store/s3-store.ts";
import { storeContract } from "../../store/contract.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { awsEnvironment } from "../localstack/each-file.ts";
import { DATA_BUCKET, LAKE_BUCKET, linearExperiment } from "./support/props.ts";
import { plannedRun, putRows } from "./support/runs.ts";
import { endOfExecution, outputs, runner, service, store } from "./support/stack.ts";

storeContract("S3Store", () => new S3Store(DATA_BUCKET, `contract/${crypto.randomUUID()}`));

describe("connecting", () => {
  it("finds the stack by its outputs", () => {
    expect(runner.settings).toMatchObject({ bucket: outputs.BucketName, stateMachineArn: outputs.StateMachineArn });
    expect(outputs.ApiUrl).toMatch(/^https:\/\/.+\/v1\/$/);
  });

  it.each([
    ["Absent", /there is no stack Absent in us-east-1.*cdk deploy/],
    ["CDKToolkit", /CDKToolkit.*has no output FanfoldSettings/],
    ["no such", /is not a stack's name/],
  ])("explains the stack %s", (name, message) => expect(StackRunner.connect(name)).rejects.toThrow(message));

  it.each([
    [["AWS_REGION"], /no AWS region is set/],
    [["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"], /no AWS credentials were found/],
  ])("explains the lack of %s, and exits 2", (lacking, message) => {
    // Only the harness's own variables, so that nothing of the developer's can stand in.
    const kept = Object.entries(awsEnvironment).filter(([name]) => !lacking.includes(name));
    const env = { ...Object.fromEntries(kept), HOME: scratchFolder() };
    const { status, stderr } = spawnSync(process.execPath, ["dist/cli.cjs", "runs", "--stack", "Fanfold"], {
      env,
      encoding: "utf8",
    });
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});

describe("data uris", () => {
  const own = (key) => `s3://${outputs.BucketName}/${key}`;

  it.each([
    own("uploads/a/b.csv"),
    own("data/sales/"),
    own(manifestKey(sha256("frame"))),
    `s3://${DATA_BUCKET}`,
    `s3://${DATA_BUCKET}/runs/x.csv`,
    `s3://${LAKE_BUCKET}/exports`,
  ])("admit %s", (uri) => expect(runner.checkDataUri(uri, "data.uri")).resolves.toBeUndefined());

  it.each([
    "rows.csv",
    "file:///rows.csv",
    "s3://another-bucket/rows.csv",
    `s3://${DATA_BUCKET}-2/rows.csv`,
    `s3://${LAKE_BUCKET}`,
    `s3://${LAKE_BUCKET}/exports-2/rows.csv`,
    ...[
      "",
      "runs/a/report.json",
      "models",
      "database/x",
      "uploads",
      "uploads/../runs",
      "scratch/runs/a.json",
      "scratch/data/../runs/a.json",
      "scratch/data-2/a.json",
    ].map(own),
  ])("refuse %s", (uri) =>
    expect(runner.checkDataUri(uri, "test.uri")).rejects.toMatchObject({ name: "InputError", field: "test.uri" }),
  );
});

describe("uploading", () => {
  const stored = (uri) => store.head(parseS3Uri(uri).key);

  it("places a file by its content, and sends a large one in parts", async () => {
    const [a, b] = [scratchFolder(), scratchFolder()].map((folder) => join(folder, "rows #1.csv"));
    const bytes = randomBytes(9 * 2 ** 20);
    for (const file of [a, b]) writeFileSync(file, bytes);
    const uri = await runner.upload(a);
    expect(sha256(await store.get(parseS3Uri(uri).key))).toBe(sha256(bytes));
    expect((await stored(uri)).version).toMatch(/-2"$/);
    expect(await runner.upload(b)).toBe(uri);

    writeFileSync(b, "");
    expect(await stored(await runner.upload(b))).toMatchObject({ size: 0 });
  });

  it("keeps a folder's partitions, and leaves out what is not data", async () => {
    const folder = join(scratchFolder(), "sales");
    mkdirSync(join(folder, "year=2024"), { recursive: true });
    for (const name of ["year=2024/a.csv", "_SUCCESS", ".hidden"]) writeFileSync(join(folder, name), "x\n1\n");
    const { key } = parseS3Uri(await runner.upload(folder));
    expect((await store.list(key)).map((object) => object.key)).toEqual([`${key}/year=2024/a.csv`]);
    await expect(runner.upload(join(folder, "absent.csv"))).rejects.toThrow(NotFoundError);
  });
});

describe("launching", () => {
  it("twice at once starts one execution", async () => {
    const runId = await plannedRun(linearExperiment(await putRows(), { fitsPerInvocation: 12 }));
    await Promise.all([runner.launch(runId), runner.launch(runId)]);
    expect((await endOfExecution(runId)).status).toBe("SUCCEEDED");
    expect(await runner.executionOf(runId)).toBe(runId);
  });

  it("that never happened leaves a run that has failed, and can be resumed", async () => {
    const runId = await plannedRun(linearExperiment(await putRows(), { fitsPerInvocation: 12 }));
    expect((await service.status(runId)).status).toBe("running");
    await putDocument(store, runKeys(runId).owner, { execution: runId, since: "2020-01-01T00:00:00Z" });
    await expect(service.follow(runId)).rejects.toThrow(/it has no execution/);
    await service.resume(runId);
    expect((await service.follow(runId)).runId).toBe(runId);
  });
});
