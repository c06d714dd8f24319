// LocalStack on loopback, without Docker. plugin/ runs each Lambda as a process of this machine.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { rm } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { lambdaNode } from "./lambda-node.ts";
import { canHaveVenv, installVenv, venvPython } from "./venv.ts";

const USUAL_PORT = 4566;
const START_LIMIT_MS = 600_000;

export const NO_LOCALSTACK =
  "LocalStack needs Python 3.13, and none was found on PATH, in pyenv or in uv. " +
  `Install it, or start a LocalStack on 127.0.0.1 (port ${USUAL_PORT}, or FANFOLD_LOCALSTACK_PORT).`;

export interface LocalStack {
  /** Points every AWS client and the cdk command at it, with dummy credentials. */
  readonly env: Readonly<Record<string, string>>;
  stop(): Promise<void>;
}

const endpointAt = (port: number) => `http://127.0.0.1:${port}`;

const clientEnvironment = (port: number) => ({
  AWS_ENDPOINT_URL: endpointAt(port),
  AWS_ENDPOINT_URL_S3: endpointAt(port),
  AWS_S3_FORCE_PATH_STYLE: "1",
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test",
  AWS_REGION: "us-east-1",
  AWS_EC2_METADATA_DISABLED: "true",
  AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: "false",
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
  // The SDK prefers a profile to keys in the environment.
  AWS_PROFILE: "",
  AWS_SESSION_TOKEN: "",
  CDK_DISABLE_CLI_TELEMETRY: "true",
  CDK_DISABLE_VERSION_CHECK: "1",
});

const serverEnvironment = (port: number, folder: string) => ({
  PATH: process.env.PATH,
  HOME: folder,
  TMPDIR: folder,
  FILESYSTEM_ROOT: folder,
  PYTHONPATH: fileURLToPath(new URL("plugin", import.meta.url)),
  PYTHONDONTWRITEBYTECODE: "1",
  GATEWAY_LISTEN: `127.0.0.1:${port}`,
  LOCALSTACK_HOST: `localhost:${port}`,
  DNS_ADDRESS: "0",
  DISABLE_EVENTS: "1",
  SKIP_SSL_CERT_DOWNLOAD: "1",
  AWS_EC2_METADATA_DISABLED: "true",
  DOCKER_HOST: `unix://${folder}/no-docker`,
  DOCKER_CMD: "false",
  LAMBDA_RUNTIME_EXECUTOR: "host",
  FANFOLD_LAMBDA_NODE: lambdaNode(),
  LAMBDA_PREBUILD_IMAGES: "0",
  LAMBDA_RETRY_BASE_DELAY: "1",
  // The quota of a new account, with room for a test to reserve some of it.
  LAMBDA_LIMITS_CONCURRENT_EXECUTIONS: "10",
  LAMBDA_LIMITS_MINIMUM_UNRESERVED_CONCURRENCY: "1",
});

const isUp = (port: number) =>
  fetch(`${endpointAt(port)}/_localstack/health`).then(
    (response) => response.text().then(() => response.ok),
    () => false,
  );

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

async function start(port: number): Promise<LocalStack> {
  installVenv();
  const folder = mkdtempSync(join(tmpdir(), "fanfold-localstack-"));
  const logFile = join(folder, "log");
  const log = openSync(logFile, "w");
  // In a process group of its own, so that its Lambdas end with it.
  const server = spawn(venvPython(), ["-m", "loopback_main"], {
    env: serverEnvironment(port, folder),
    stdio: ["ignore", log, log],
    detached: true,
  });
  await once(server, "spawn");
  const exited = once(server, "exit");
  const isRunning = () => server.exitCode === null && server.signalCode === null;
  const kill = () => isRunning() && process.kill(-(server.pid as number), "SIGKILL");
  const removal = { recursive: true, force: true, maxRetries: 5 };
  const cleanUp = () => {
    kill();
    rmSync(folder, removal);
  };
  process.once("exit", cleanUp);

  for (const deadline = Date.now() + START_LIMIT_MS; !(await isUp(port)); await sleep(250)) {
    if (isRunning() && Date.now() < deadline) continue;
    const said = readFileSync(logFile, "utf8");
    cleanUp();
    throw new Error(`LocalStack did not start on port ${port}.\n${said}`);
  }
  return {
    env: clientEnvironment(port),
    async stop() {
      kill();
      await exited;
      // Removing the Lambdas' unpacked code takes many seconds. Vitest is stopping its last worker meanwhile, and
      // reports a timeout if this blocks its thread.
      await rm(folder, removal);
      process.off("exit", cleanUp);
    },
  };
}

const chosenPort = () => Number(process.env.FANFOLD_LOCALSTACK_PORT) || undefined;

/** A LocalStack that is running is taken if its port was named, or if there is no Python to start one with. */
async function portToTake(): Promise<number | undefined> {
  const port = chosenPort() ?? (canHaveVenv() ? undefined : USUAL_PORT);
  return port && (await isUp(port)) ? port : undefined;
}

/** Whether each `openLocalStack` gives a LocalStack of its own. */
export const canOpenSeveral = (): boolean => !chosenPort() && canHaveVenv();

export const canOpenLocalStack = async (): Promise<boolean> => canHaveVenv() || (await portToTake()) !== undefined;

/** Takes a LocalStack that is running, or starts one: on FANFOLD_LOCALSTACK_PORT, or else on a free port. */
export async function openLocalStack(): Promise<LocalStack> {
  const running = await portToTake();
  if (running) return { env: clientEnvironment(running), stop: async () => {} };
  if (!canHaveVenv()) throw new Error(NO_LOCALSTACK);
  return start(chosenPort() ?? (await freePort()));
}
