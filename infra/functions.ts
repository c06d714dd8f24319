import { Duration, Size } from "aws-cdk-lib";
import { type ISecurityGroup, type IVpc, Peer, Port, SecurityGroup } from "aws-cdk-lib/aws-ec2";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, type Code, Function as LambdaFunction, LoggingFormat, Runtime } from "aws-cdk-lib/aws-lambda";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { diskMbFor, SETTINGS_VARIABLE } from "../shared/aws/settings.ts";
import { TICK_SECONDS } from "../shared/aws/tick.ts";
import { ACCESS, allow, arnsOf, type FunctionId, type Storage, statementsFor, WRITE_WITH_KEY } from "./access.ts";
import type { ResolvedProps } from "./props.ts";
import { createLogGroup } from "./storage.ts";

export type Functions = Readonly<Record<Exclude<FunctionId, "Api">, LambdaFunction> & { Api?: LambdaFunction }>;

interface Surroundings {
  readonly code: Code;
  readonly settingsJson: string;
  readonly storage: Storage;
  readonly deadLetterQueue: IQueue;
  readonly topicArn: string;
  readonly stateMachineArn: string;
  /** Matches the state machine's own executions, and not the children of its Maps. */
  readonly executionsArn: string;
}

interface FunctionSpec {
  /** The handler's file in functions/. */
  readonly file: string;
  readonly description: string;
  readonly memoryMb: number;
  readonly timeoutSeconds: number;
  /** What it may do beyond S3 and its own logs: the resource of each action. */
  readonly actions?: Readonly<Record<string, string>>;
  readonly deadLetterQueue?: IQueue;
  readonly reservedConcurrency?: number;
  readonly readsShards?: boolean;
}

/** The API function's timeout, which is as long as API Gateway waits for an answer. */
const API_SECONDS = 29;

function specsOf(
  props: ResolvedProps,
  { deadLetterQueue, topicArn, stateMachineArn, executionsArn }: Surroundings,
): Record<FunctionId, FunctionSpec> {
  const usual = { memoryMb: props.memoryMb, timeoutSeconds: props.timeoutSeconds };
  const large = { ...usual, memoryMb: props.largeMemoryMb };
  const fit = { file: "fit", readsShards: true, reservedConcurrency: props.reservedConcurrency };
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
    Plan: { ...large, file: "plan", readsShards: true, description: "checks the data and lists the fits" },
    Fit: { ...usual, ...fit, description: "fits one ParamMap on one fold" },
    LargeFit: { ...large, ...fit, description: "fits one ParamMap on one fold, with more memory" },
    Fault: { ...small, file: "fault", description: "records why an invocation in a Map failed" },
    Reduce: { ...large, file: "reduce", description: "averages, ranks and selects" },
    Refit: { ...large, file: "refit", readsShards: true, description: "fits the winner on all rows" },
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

/** What Lambda needs of a function's role to attach it to a VPC. It asks for them on every resource. */
const NETWORK_ACTIONS = [
  "ec2:CreateNetworkInterface",
  "ec2:DescribeNetworkInterfaces",
  "ec2:DescribeSubnets",
  "ec2:DeleteNetworkInterface",
  "ec2:AssignPrivateIpAddresses",
  "ec2:UnassignPrivateIpAddresses",
];

function createSecurityGroup(scope: Construct, vpc: IVpc): ISecurityGroup {
  const group = new SecurityGroup(scope, "SecurityGroup", { vpc, description: "fanfold", allowAllOutbound: false });
  group.addEgressRule(Peer.anyIpv4(), Port.HTTPS, "The services of AWS");
  return group;
}

/** Each function, with a role and a log group of its own. */
export function createFunctions(parent: Construct, props: ResolvedProps, surroundings: Surroundings): Functions {
  const securityGroups = props.vpc && [...(props.securityGroups ?? [createSecurityGroup(parent, props.vpc)])];
  const create = (id: FunctionId, spec: FunctionSpec) => {
    const scope = new Construct(parent, id);
    const logGroup = createLogGroup(scope, props);
    return new LambdaFunction(scope, "Function", {
      description: `fanfold: ${spec.description}`,
      runtime: Runtime.NODEJS_24_X,
      architecture: Architecture.ARM_64,
      code: surroundings.code,
      handler: `handlers/${spec.file}.handler`,
      memorySize: spec.memoryMb,
      ephemeralStorageSize: spec.readsShards ? Size.mebibytes(diskMbFor(spec.memoryMb)) : undefined,
      timeout: Duration.seconds(spec.timeoutSeconds),
      environment: { [SETTINGS_VARIABLE]: surroundings.settingsJson },
      logGroup,
      environmentEncryption: props.encryptionKey,
      vpc: props.vpc,
      vpcSubnets: props.vpcSubnets,
      securityGroups,
      reservedConcurrentExecutions: spec.reservedConcurrency,
      loggingFormat: LoggingFormat.JSON,
      deadLetterQueue: spec.deadLetterQueue,
      role: new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") }),
      initialPolicy: [
        ...allow(["logs:CreateLogStream", "logs:PutLogEvents"], [logGroup.logGroupArn]),
        ...statementsFor(ACCESS[id], surroundings.storage),
        // The queue and the topic are encrypted with it too.
        ...allow(WRITE_WITH_KEY, arnsOf(spec.deadLetterQueue ? [props.encryptionKey] : [])),
        ...allow(NETWORK_ACTIONS, props.vpc ? ["*"] : []),
        ...Object.entries(spec.actions ?? {}).flatMap(([action, resource]) => allow([action], [resource])),
      ],
    });
  };
  const specs = Object.entries(specsOf(props, surroundings)) as [FunctionId, FunctionSpec][];
  const wanted = specs.filter(([id]) => id !== "Api" || props.api);
  return Object.fromEntries(wanted.map(([id, spec]) => [id, create(id, spec)])) as Functions;
}
