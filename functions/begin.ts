// The first state: finds or records the execution's run, and pins its source.
import { GetAccountSettingsCommand, LambdaClient } from "@aws-sdk/client-lambda";
import type { Context } from "aws-lambda";
import { CLIENT_CONFIG } from "../shared/aws/client.ts";
import type { Execution } from "../shared/aws/executions.ts";
import { DEFAULT_CONCURRENCY_SHARE } from "../shared/aws/settings.ts";
import { isLaunchedName, StackRunner } from "../shared/aws/stack-runner.ts";
import { ConflictError, DeniedError, InputError } from "../shared/base/errors.ts";
import { setCostLimit } from "../shared/run/budget/limit.ts";
import { readRun, reopenRun } from "../shared/run/records.ts";
import { RunService } from "../shared/run/service.ts";
import { prepare } from "../shared/run/steps/plan.ts";
import { advance } from "./support/advance.ts";
import { namedError } from "./support/handlers.ts";
import { hostOf } from "./support/host.ts";
import { log } from "./support/log.ts";
import { inputOf, keyOf, namedRunId } from "./support/origin.ts";
import { settings, store } from "./support/stack.ts";
import { ERRORS, type Refusal, type State } from "./support/states.ts";

/** This many of the account's concurrent Lambdas are left to the API, even where a run's share is all of it. */
const MIN_SPARE = 2;

/** A runner that records a run without launching it, as this function runs inside the run's execution already. */
class AlreadyLaunched extends StackRunner {
  override async launch(): Promise<void> {}
}

const runner = new AlreadyLaunched(settings);
const lambda = new LambdaClient(CLIENT_CONFIG);

async function freeSlots(): Promise<number> {
  const { AccountLimit } = await lambda.send(new GetAccountSettingsCommand());
  const quota = AccountLimit?.UnreservedConcurrentExecutions ?? 0;
  const share = Math.floor(quota * (settings.concurrencyShare ?? DEFAULT_CONCURRENCY_SHARE));
  return Math.max(1, Math.min(share, quota - MIN_SPARE));
}

async function admit(execution: Execution, name: string): Promise<string> {
  const input = inputOf(execution);
  const runId = namedRunId(input);
  if (runId === undefined) {
    return (await new RunService(runner).start(input, { origin: "execution", idempotencyKey: keyOf(execution) })).runId;
  }
  await readRun(store, runId);
  const owner = await runner.executionOf(runId);
  if (owner !== name && (await runner.isRunning(owner))) {
    throw new ConflictError(`run ${runId} is running already, in the execution ${owner}.`);
  }
  const { maxCostUsd } = input as { maxCostUsd?: unknown };
  if (maxCostUsd !== undefined) await setCostLimit(store, runId, maxCostUsd, settings.capacity);
  // Someone who starts {runId} by hand means to resume it. Our own executions must heed a cancel that got here first.
  if (!isLaunchedName(runId, name)) await reopenRun(store, runId);
  return runId;
}

export async function handler({ execution: name }: { execution: string }, context: Context): Promise<State | Refusal> {
  const host = hostOf(context);
  const execution = await runner.executions.describe(name);
  if (!execution) throw namedError(ERRORS.transient, `the execution ${name} cannot be seen yet.`);
  let runId: string;
  try {
    runId = await admit(execution, name);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof ConflictError || error instanceof DeniedError)) throw error;
    log("ERROR", "the input is refused", { execution: name, error: error.message });
    return { step: "refused", cause: error.message };
  }
  await runner.assign(runId, name);
  const run = { runId, slots: await freeSlots() };
  log("INFO", "the run begins", { ...run, execution: name });

  const work = async () => ({ step: "plan" as const, ...(await prepare(store, runId, host)) });
  return advance(run, host, work, { isNewExecution: true });
}
