import { markCancelled, type Report } from "../../shared/run/records.ts";
import type { RunService } from "../../shared/run/service.ts";
import type { CommandOptions } from "../options.ts";
import { showProgress } from "./progress.ts";
import { say, shellWord } from "./terminal.ts";

const INTERRUPTED = 130;

/** A command for this run, with the flags that say where it is. */
export function commandFor(action: string, runId: string, options: CommandOptions): string {
  const names = ["store", "stack", ...(action === "resume" ? (["stages"] as const) : [])] as const;
  const flags = names.flatMap((name) => (options[name] === undefined ? [] : [`--${name}`, shellWord(options[name])]));
  return ["fanfold", action, runId, ...flags].join(" ");
}

/** Waits for a run, showing progress. On Ctrl-C, a run that lives in this process stops; any other goes on. */
export async function watch(
  { service, runId, finish }: { service: RunService; runId: string; finish(): Promise<Report> },
  options: CommandOptions,
  runsHere: boolean,
): Promise<Report> {
  const stopProgress = showProgress(service, runId);
  const interrupt = async () => {
    stopProgress();
    if (runsHere) {
      await markCancelled(service.runner.store, runId).catch(() => {});
      say(
        `Stopped; nothing is still running. The finished fits are kept. To go on:\n  ${commandFor("resume", runId, options)}`,
      );
    } else {
      const [follow, cancel] = [commandFor("show --follow", runId, options), commandFor("cancel", runId, options)];
      say(
        `Run ${runId} is still running${options.stack ? ", and billing, on the stack" : ""}.\n  Come back to it: ${follow}\n  Stop it:         ${cancel}`,
      );
    }
    process.exit(INTERRUPTED);
  };
  process.once("SIGINT", interrupt);
  try {
    return await finish();
  } finally {
    process.off("SIGINT", interrupt);
    stopProgress();
  }
}
