import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, type Code, Function as LambdaFunction, LoggingFormat, Runtime } from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { SETTINGS_VARIABLE } from "../shared/aws/settings.ts";
import { TICK_SECONDS } from "../shared/aws/tick.ts";
import { ACCESS, allow, type FunctionId, statementsFor } from "./access.ts";
import type { ResolvedProps } from "./props.ts";

export type Functions = Readonly<Record<FunctionId, LambdaFunction>>;

interface Surroundings {
  readonly code: Code;
  readonly settingsJson: string;
  readonly bucket: IBucket;
  readonly deadLetterQueue: IQueue;
  readonly topicArn: string;
  readonly stateMachineArn: string;
  /** Matches the state machine's own executions, and not the children of its Maps. */
  readonly executionsArn: string;
}

interface FunctionSpec {
  /** Its file in functions/. */
  readonly file: string;
  readonly description: string;
  readonly memoryMb: number;
  readonly timeoutSeconds: number;
  /** What it may do beyond S3 and its own logs: the resource of each action. */
  readonly actions?: Readonly<Record<string, string>>;
  readonly deadLetterQueue?: IQueue;
}

/** As long as API Gateway waits. */
const API_SECONDS = 29;

function specsOf(
  props: ResolvedProps,
  { deadLetterQueue, topicArn, stateMachineArn, executionsArn }: Surroundings,
): Record<FunctionId, FunctionSpec> {
  const usual = { memoryMb: props.memoryMb, timeoutSeconds: props.timeoutSeconds };
  const large = { ...usual, memoryMb: props.largeMemoryMb };
  const small = { memoryMb: 512, timeoutSeconds: 60 };
  const describe = { "states:DescribeExecution": executionsArn };
  const launch = { ...describe, "states:StartExecution": stateMachineArn };
  return {
    Begin: {
      ...usual,
      file: "begin",
      description: "records a run and lists its source",
      actions: { ...describe, "lambda:GetAccountSettings": "*" },
    },
    Shard: { ...usual, file: "shard", description: "shards one part of a source" },
    Plan: { ...large, file: "plan", description: "checks the data and lists the fits" },
    Fit: { ...usual, file: "fit", description: "fits one ParamMap on one fold" },
    LargeFit: { ...large, file: "fit", description: "fits one ParamMap on one fold, with more memory" },
    Fault: { ...small, file: "fault", description: "records why a fit was given up" },
    Reduce: { ...large, file: "reduce", description: "averages, ranks and selects" },
    Refit: { ...large, file: "refit", description: "fits the winner on all rows" },
    Fail: { ...small, file: "fail", description: "records why a run failed" },
    Notify: {
      ...small,
      file: "notify",
      description: "publishes how a run ended",
      actions: { ...describe, "sns:Publish": topicArn },
      deadLetterQueue,
    },
    Schedule: {
      ...usual,
      timeoutSeconds: TICK_SECONDS,
      file: "schedule",
      description: "starts scheduled runs",
      actions: launch,
      deadLetterQueue,
    },
    Api: {
      ...usual,
      timeoutSeconds: API_SECONDS,
      file: "api",
      description: "serves the REST API",
      actions: { ...launch, "states:StopExecution": executionsArn },
    },
  };
}

export const logGroupIn = (scope: Construct): LogGroup =>
  new LogGroup(scope, "Logs", { retention: RetentionDays.ONE_MONTH, removalPolicy: RemovalPolicy.DESTROY });

/** Each function, with a role and a log group of its own. */
export function createFunctions(parent: Construct, props: ResolvedProps, surroundings: Surroundings): Functions {
  const create = (id: FunctionId, spec: FunctionSpec) => {
    const scope = new Construct(parent, id);
    const logGroup = logGroupIn(scope);
    return new LambdaFunction(scope, "Function", {
      description: `fanfold: ${spec.description}`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: surroundings.code,
      handler: `handlers/${spec.file}.handler`,
      memorySize: spec.memoryMb,
      timeout: Duration.seconds(spec.timeoutSeconds),
      environment: { [SETTINGS_VARIABLE]: surroundings.settingsJson },
      logGroup,
      loggingFormat: LoggingFormat.JSON,
      deadLetterQueue: spec.deadLetterQueue,
      role: new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") }),
      initialPolicy: [
        ...allow(["logs:CreateLogStream", "logs:PutLogEvents"], [logGroup.logGroupArn]),
        ...statementsFor(ACCESS[id], surroundings.bucket, props.dataBuckets),
        ...Object.entries(spec.actions ?? {}).flatMap(([action, resource]) => allow([action], [resource])),
      ],
    });
  };
  const specs = Object.entries(specsOf(props, surroundings)) as [FunctionId, FunctionSpec][];
  return Object.fromEntries(specs.map(([id, spec]) => [id, create(id, spec)])) as Functions;
}
