import { setTimeout as sleep } from "node:timers/promises";
import { InputError, placed } from "../base/errors.ts";
import { sha256 } from "../base/json.ts";
import { listOf, quote } from "../base/wording.ts";
import type { Experiment } from "../run/experiment/schema.ts";
import type { Capacity } from "../run/host.ts";
import { manifestKeyOf } from "../run/inspect.ts";
import { readRun } from "../run/records.ts";
import { runKeys } from "../run/run-keys.ts";
import type { Liveness, Runner } from "../run/runner.ts";
import { getDocument, putDocument } from "../store/documents.ts";
import { isS3Uri, parseS3Uri } from "../store/locate.ts";
import { S3Store } from "../store/s3-store.ts";
import { type Execution, Executions } from "./executions.ts";
import { checkStackTakesNewLimit, experimentForStack } from "./older-stack.ts";
import { DATA_FOLDERS, type StackSettings, settingsFromEnvironment } from "./settings.ts";

/** DescribeExecution may lag behind a start or a stop. */
const START_LAG_MS = 60_000;
const STOP_LAG_MS = 10_000;

/** The execution that was last given the run. */
interface Owner {
  readonly execution: string;
  readonly since: string;
}

/** A run's first execution is named by its id, and each later one after the last, so two launches at once are one. */
const nameAfter = (runId: string, name: string) => `${runId}_${sha256(name).slice(0, 8)}`;

/** Whether `launch` chose this name. */
export const isLaunchedName = (runId: string, name: string): boolean =>
  new RegExp(`^${runId}(_[0-9a-f]{8})?$`).test(name);

function causeOfDeath(runId: string, execution: Execution | undefined): string {
  const resume = `The finished fits are kept: \`fanfold resume ${runId}\` runs the rest.`;
  if (!execution) return `it has no execution: none was started, or the last one ended over 90 days ago. ${resume}`;
  if (execution.status === "TIMED_OUT") return `it ran for longer than the stack's runTimeoutHours. ${resume}`;
  return `its execution ${execution.name} ended early (${execution.cause ?? execution.error ?? execution.status}). ${resume}`;
}

/** Runs on a deployed stack, where Step Functions calls the steps in Lambdas. */
export class StackRunner implements Runner {
  readonly store: S3Store;
  readonly executions: Executions;

  constructor(readonly settings: StackSettings) {
    this.store = new S3Store(settings.bucket);
    this.executions = new Executions(settings.stateMachineArn);
  }

  /** Finds the stack with the caller's own region and credentials. */
  static async connect(stackName: string): Promise<StackRunner> {
    const { findStack } = await import("./find-stack.ts");
    return new StackRunner(await findStack(stackName));
  }

  /** Inside one of the stack's functions. */
  static fromEnvironment(): StackRunner {
    return new StackRunner(settingsFromEnvironment());
  }

  async capacity(): Promise<Capacity> {
    return this.settings.capacity;
  }

  /** Copies a local file or folder into the stack's bucket, and gives its uri there. An s3:// uri is left as it is. */
  async upload(uri: string): Promise<string> {
    if (isS3Uri(uri)) return uri;
    const { uploadData } = await import("./upload.ts");
    return uploadData(this.store, uri);
  }

  async checkDataUri(uri: string, field: string): Promise<void> {
    try {
      this.checkReach(uri);
    } catch (error) {
      throw placed(error, field, field);
    }
  }

  adapt(experiment: Experiment): Experiment {
    return experimentForStack(this.settings, experiment);
  }

  checkNewLimit(): void {
    checkStackTakesNewLimit(this.settings);
  }

  async launch(runId: string): Promise<void> {
    let name = await this.executionOf(runId);
    let execution = await this.executions.describe(name);
    while (execution && execution.status !== "RUNNING") {
      name = nameAfter(runId, name);
      execution = await this.executions.describe(name);
    }
    if (!execution) await this.executions.start(name, { runId });
    await this.assign(runId, name);
  }

  async liveness(runId: string): Promise<Liveness> {
    const owner = await this.ownerOf(runId);
    const execution = await this.executions.describe(owner?.execution ?? runId);
    if (execution?.status === "RUNNING") return { state: "alive" };
    if (execution?.status === "ABORTED") return { state: "stopped" };
    if (!execution) {
      const since = owner?.since ?? (await readRun(this.store, runId)).createdAt;
      if (Date.now() - Date.parse(since) < START_LAG_MS) return { state: "alive" };
    }
    return { state: "dead", cause: causeOfDeath(runId, execution) };
  }

  async halt(runId: string): Promise<void> {
    const name = await this.executionOf(runId);
    if (!(await this.isRunning(name))) return;
    await this.executions.stop(name, `run ${runId} was cancelled.`);
    const deadline = Date.now() + STOP_LAG_MS;
    while (Date.now() < deadline && (await this.isRunning(name))) await sleep(250);
  }

  /** The name of the run's latest execution. */
  async executionOf(runId: string): Promise<string> {
    return (await this.ownerOf(runId))?.execution ?? runId;
  }

  async assign(runId: string, execution: string): Promise<void> {
    await putDocument(this.store, runKeys(runId).owner, { execution, since: new Date().toISOString() } satisfies Owner);
  }

  async isRunning(execution: string): Promise<boolean> {
    return (await this.executions.describe(execution))?.status === "RUNNING";
  }

  private ownerOf(runId: string): Promise<Owner | undefined> {
    return getDocument<Owner>(this.store, runKeys(runId).owner);
  }

  private checkReach(uri: string): void {
    const { dataBuckets } = this.settings;
    if (!isS3Uri(uri)) {
      throw new InputError(`${quote(uri)} is not an s3:// uri, and a stack reads only from S3. Upload the data first.`);
    }
    const { bucket, key } = parseS3Uri(uri);
    const isOwnData = bucket === this.store.bucket && DATA_FOLDERS.some((folder) => key.startsWith(`${folder}/`));
    const isGranted = dataBuckets.some((place) => `${bucket}/${key}/`.startsWith(`${place}/`));
    if (isOwnData || isGranted || manifestKeyOf(this.store, uri)) return;
    const places = [
      ...DATA_FOLDERS.map((folder) => this.store.uri(folder)),
      ...dataBuckets.map((name) => `s3://${name}`),
    ];
    throw new InputError(
      `the stack may not read ${quote(uri)}. It reads what is inside ${listOf(places)}. Move the data, or add its bucket or folder to the stack's dataBuckets.`,
    );
  }
}
