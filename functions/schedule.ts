// The target of each schedule's rule. A tick that throws is tried twice more, and then goes to the dead-letter queue.
import { StackRunner } from "../shared/aws/stack-runner.ts";
import { handleTick, type TickOutcome } from "../shared/aws/tick.ts";
import { parseExperiment } from "../shared/run/experiment/schema.ts";
import { RunService } from "../shared/run/service.ts";
import { log } from "./support/log.ts";

const service = new RunService(StackRunner.fromEnvironment());

export async function handler({
  schedule,
  time,
  experiment,
}: Record<"schedule" | "time" | "experiment", string>): Promise<TickOutcome> {
  const outcome = await handleTick(service, { schedule, time, experiment: parseExperiment(JSON.parse(experiment)) });
  log("INFO", `the tick is ${outcome.outcome}`, { schedule, time, ...outcome });
  return outcome;
}
