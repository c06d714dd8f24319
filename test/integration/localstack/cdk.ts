import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { LocalStack } from "./server.ts";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const CDK = join(ROOT, "node_modules/aws-cdk/bin/cdk");

type Target = Pick<LocalStack, "env">;

async function cdk({ env }: Target, cwd: string, ...args: string[]): Promise<void> {
  await promisify(execFile)(process.execPath, [CDK, ...args, "--no-notices"], { cwd, env: { ...process.env, ...env } });
}

/** Bootstraps each target, and deploys the project's own app on it. `props` stand in for those of cdk.json. dist/ must be built. */
export async function deploy(targets: readonly Target[], props?: object): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "fanfold-cdk-"));
  const assembly = join(folder, "assembly");
  const context = props ? ["--context", `fanfold=${JSON.stringify(props)}`] : [];
  try {
    await Promise.all([
      // Other tests are using dist/, so cdk.json's build command is replaced by one that does nothing.
      cdk(targets[0], ROOT, "synth", "--quiet", "--build", "true", "--output", assembly, ...context),
      ...targets.map((target) => cdk(target, folder, "bootstrap", `aws://000000000000/${target.env.AWS_REGION}`)),
    ]);
    await Promise.all(
      targets.map((target, at) => {
        // A deployment writes its zipped assets into the assembly, so each has a copy.
        const copy = `${assembly}-${at}`;
        cpSync(assembly, copy, { recursive: true });
        return cdk(target, folder, "deploy", "--app", copy, "--require-approval", "never");
      }),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
