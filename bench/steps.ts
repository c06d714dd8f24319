// Runs the steps of a run, each in a process of its own.
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { measure } from "./measure.ts";

export interface StepMeasure {
  readonly seconds: number;
  readonly peakMb: number;
}

// Bundled, since a TypeScript loader would count towards each step's memory.
const STEP = "dist/bench-step.mjs";
await build({
  entryPoints: ["bench/step-alone.ts"],
  outfile: STEP,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
});
process.once("exit", () => rmSync(STEP));

/** Measures plan, all the fits, and the refit, each apart. */
export async function measureSteps(store: string, runId: string, experimentFile: string): Promise<StepMeasure[]> {
  const steps: StepMeasure[] = [];
  for (const step of ["plan", "evaluate", "refit"])
    steps.push(JSON.parse((await measure([process.execPath, STEP, step, store, runId, experimentFile])).stdout));
  return steps;
}
