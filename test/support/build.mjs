// The global setup of each project: the kernels and dist/, built by whichever comes first.
import { execFileSync } from "node:child_process";

export default function build({ vitest }) {
  if (vitest.getProvidedContext().isBuilt) return;
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
  vitest.provide("isBuilt", true);
}
