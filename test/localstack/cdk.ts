import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { LocalStack } from "./server.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const CDK = join(ROOT, "node_modules/aws-cdk/bin/cdk");

/** Deploys the project's own app with the cdk command. `props` stand in for those of cdk.json. dist/ must be built. */
export async function deploy({ env }: Pick<LocalStack, "env">, props?: object): Promise<void> {
  const output = mkdtempSync(join(tmpdir(), "fanfold-cdk-"));
  const cdk = (cwd: string, ...args: string[]) =>
    promisify(execFile)(process.execPath, [CDK, ...args, "--no-notices"], { cwd, env: { ...process.env, ...env } });
  const context = props ? ["--context", `fanfold=${JSON.stringify(props)}`] : [];
  try {
    await cdk(output, "bootstrap", `aws://000000000000/${env.AWS_REGION}`);
    // Other tests are using dist/, so cdk.json's build command is replaced by one that does nothing.
    await cdk(ROOT, "deploy", "--require-approval", "never", "--build", "true", "--output", output, ...context);
  } finally {
    rmSync(output, { recursive: true, force: true });
  }
}
