// The state machine. Each step's function names the next step, and the Choice goes there.
import { Duration } from "aws-cdk-lib";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import {
  Choice,
  Condition,
  DistributedMap,
  Errors,
  Fail,
  type IChainable,
  JitterType,
  JsonPath,
  ResultWriterV2,
  type RetryProps,
  S3JsonItemReader,
  Succeed,
  TaskInput,
} from "aws-cdk-lib/aws-stepfunctions";
import { LambdaInvoke, type LambdaInvokeProps } from "aws-cdk-lib/aws-stepfunctions-tasks";
import type { Construct } from "constructs";
import { ERRORS, type Refusal, SERVICE_ERRORS, type Step } from "../functions/support/states.ts";
import { MAP_RESULTS } from "../shared/aws/stack-keys.ts";
import { MAX_THROTTLE_RETRIES } from "../shared/run/budget/worst-case.ts";
import type { Functions } from "./functions.ts";

const backOff = (errors: string[], maxAttempts: number): RetryProps => ({
  errors,
  maxAttempts,
  interval: Duration.seconds(1),
  backoffRate: 1.5,
  maxDelay: Duration.minutes(1),
  jitterStrategy: JitterType.FULL,
});

const THROTTLED = backOff([ERRORS.throttled], MAX_THROTTLE_RETRIES);
const TRANSIENT = backOff([ERRORS.transient, ...SERVICE_ERRORS], 6);
/** These errors are not retried: they would only happen again, and a timeout would take another 15 minutes. */
const NEVER = backOff([ERRORS.final, ERRORS.timedOut], 0);
/** Whatever is left is a function that died, of memory or a crash, under names that vary with the runtime. */
const DIED = backOff([Errors.ALL], 1);

const KEEP_ERROR = { resultPath: "$.error" };
const NO_OUTPUT = { outputPath: JsonPath.DISCARD };

export function defineWorkflow(scope: Construct, functions: Functions, bucket: IBucket): IChainable {
  const invoke = (
    name: string,
    lambdaFunction: IFunction,
    retries: RetryProps[],
    props: Partial<LambdaInvokeProps> = {},
  ) => {
    const task = new LambdaInvoke(scope, name, {
      lambdaFunction,
      outputPath: "$.Payload",
      retryOnServiceExceptions: false,
      ...props,
    });
    for (const retry of [THROTTLED, ...retries]) task.addRetry(retry);
    return task;
  };

  const failed = new Fail(scope, "Failed", { errorPath: "$.error", causePath: "$.cause" });
  const recordFailure = invoke("Record the failure", functions.Fail, [TRANSIENT, DIED]);
  recordFailure.next(failed);

  const next = new Choice(scope, "Next step");
  const step = (name: string, lambdaFunction: IFunction, props?: Partial<LambdaInvokeProps>) => {
    const task = invoke(name, lambdaFunction, [TRANSIENT, NEVER, DIED], props);
    task.next(next);
    return task;
  };
  const begin = step("Begin", functions.Begin, {
    payload: TaskInput.fromObject({ execution: JsonPath.executionName }),
  });
  const [plan, reduce, refit] = (["Plan", "Reduce", "Refit"] as const).map((name) =>
    step(name, functions[name]).addCatch(recordFailure, KEEP_ERROR),
  );

  /**
   * One wave of a job. The list is read from S3 and the results are written there, so the state's size does not depend
   * on theirs. An item that fails leaves a receipt and fails no other. It is not retried here, as that costs money:
   * `after` sends it out again if the run's limit has room.
   */
  const map = (
    name: string,
    taskName: string,
    lambdaFunction: IFunction,
    [item, ...more]: string[],
    after: IChainable,
  ) => {
    const fromInput = (...keys: string[]) => Object.fromEntries(keys.map((key) => [`${key}.$`, `$.${key}`]));
    const recordFault = invoke(`Record the fault in ${name}`, functions.Fault, [TRANSIENT, DIED], {
      ...NO_OUTPUT,
      payload: TaskInput.fromObject({
        ...fromInput("runId", "wave", "error"),
        "item.$": `$.${item}`,
        "since.$": "$$.Execution.StartTime",
      }),
    });
    const task = invoke(taskName, lambdaFunction, [], {
      ...NO_OUTPUT,
      payload: TaskInput.fromObject({
        ...fromInput("runId", "wave", item, ...more),
        "retries.$": "$$.State.RetryCount",
      }),
    });
    const state = new DistributedMap(scope, name, {
      itemReader: new S3JsonItemReader({ bucket, key: JsonPath.stringAt("$.itemsKey") }),
      itemSelector: { ...fromInput("runId", "wave", ...more), [`${item}.$`]: "$$.Map.Item.Value" },
      maxConcurrencyPath: "$.maxConcurrency",
      resultWriterV2: new ResultWriterV2({ bucket, prefix: MAP_RESULTS }),
      resultPath: JsonPath.DISCARD,
    });
    state.itemProcessor(task.addCatch(recordFault, KEEP_ERROR)).addCatch(recordFailure, KEEP_ERROR).next(after);
    return state;
  };

  const steps: Record<(Step | Refusal)["step"], IChainable> = {
    shard: map("Shard", "Shard a part", functions.Shard, ["part"], plan),
    plan,
    evaluate: map("Evaluate", "Fit", functions.Fit, ["batch", "round"], reduce),
    evaluateLarge: map("Evaluate on large data", "Fit on large data", functions.LargeFit, ["batch", "round"], reduce),
    reduce,
    refit,
    done: new Succeed(scope, "Done", { outputPath: "$.output" }),
    failed: recordFailure,
    refused: new Fail(scope, "Refused", { error: ERRORS.refused, causePath: "$.cause" }),
    cancelled: new Fail(scope, "Cancelled", {
      error: ERRORS.cancelled,
      cause: "The run was cancelled. Its finished fits are kept.",
    }),
  };
  for (const [name, state] of Object.entries(steps)) next.when(Condition.stringEquals("$.step", name), state);
  return begin;
}
