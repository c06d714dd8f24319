// The global setup of every test: the kernels and dist/, built once.
import { execFileSync } from "node:child_process";

export default function build() {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
}
