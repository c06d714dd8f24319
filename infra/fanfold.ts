import { ArnFormat, Names, Stack } from "aws-cdk-lib";
import type { IRestApi } from "aws-cdk-lib/aws-apigateway";
import type { IGrantable, IRole, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { SETTINGS_OUTPUT, type StackSettings } from "../shared/aws/settings.ts";
import { STACK_RELEASE } from "../shared/aws/stack-releases.ts";
import { InputError } from "../shared/base/errors.ts";
import { SHARD_FORMAT } from "../shared/io/shards/manifest.ts";
import { FORMAT_VERSION } from "../shared/store/documents.ts";
import { joinKey } from "../shared/store/keys.ts";
import { allow, PREDICT_ACCESS, RUN_ACCESS, type Storage, statementsFor } from "./access.ts";
import { createAlerts } from "./alerts.ts";
import { createApi } from "./api.ts";
import { functionCode } from "./code.ts";
import { createDashboard } from "./dashboard.ts";
import { createFunctions, type Functions } from "./functions.ts";
import { createOutputs } from "./outputs.ts";
import { type FanfoldProps, resolveProps } from "./props.ts";
import { createSchedules } from "./schedules.ts";
import { createStateMachine, type StateMachineNames } from "./state-machine.ts";
import { admitServices, createDeadLetterQueue, createStorage } from "./storage.ts";
import { waiveRules } from "./waivers.ts";

function stateMachineNames(scope: Construct): StateMachineNames {
  const name = Names.uniqueResourceName(scope, { maxLength: 60, separator: "-", allowedSpecialCharacters: "-" });
  const arnOf = (resource: string) =>
    Stack.of(scope).formatArn({
      service: "states",
      resource,
      resourceName: name,
      arnFormat: ArnFormat.COLON_RESOURCE_NAME,
    });
  return { name, arn: arnOf("stateMachine"), executionArnStem: arnOf("execution") };
}

/** The role of each function, and that of the state machine. */
export type FanfoldRoles = { readonly [Id in keyof Functions]: IRole } & { readonly Workflow: IRole };

/** Everything that runs fanfold on AWS. `--stack` finds it by its outputs, so a stack holds at most one. */
export class Fanfold extends Construct {
  /** Holds data, runs and models, and is kept when the stack is deleted. */
  readonly bucket: IBucket;
  readonly stateMachine: IStateMachine;
  /** Hears of each run that ends, and of the alarms. */
  readonly topic: ITopic;
  /** Ticks and notifications that could not be handled. */
  readonly deadLetterQueue: IQueue;
  /** The stack's roles, to name in the policy of a bucket or a key, or to grant what your own stages need. */
  readonly roles: FanfoldRoles;
  private readonly restApi: IRestApi | undefined;
  private readonly storage: Storage;
  private readonly names: StateMachineNames;

  constructor(scope: Construct, id: string, given: FanfoldProps = {}) {
    super(scope, id);
    const stack = Stack.of(this);
    if (stack.node.findAll().some((other) => other instanceof Fanfold && other !== this && Stack.of(other) === stack)) {
      throw new InputError(`the stack ${stack.stackName} has a Fanfold already. Put ${id} in a stack of its own.`);
    }
    const props = resolveProps(given);

    const storage = createStorage(this, props);
    const { bucket } = storage;
    const topic = new Topic(this, "Topic", {
      displayName: "fanfold",
      enforceSSL: true,
      masterKey: props.encryptionKey,
    });
    const deadLetterQueue = createDeadLetterQueue(this, props);
    if (props.encryptionKey) admitServices(this, props.encryptionKey);

    const names = stateMachineNames(this);
    const { memoryMb, largeMemoryMb, timeoutSeconds, prices, caps, concurrencyShare, reservedConcurrency } = props;
    const settingsJson = stack.toJsonString({
      formatVersion: FORMAT_VERSION,
      bucket: bucket.bucketName,
      stateMachineArn: names.arn,
      topicArn: topic.topicArn,
      dataBuckets: props.dataBuckets.map((source) => joinKey(source.bucket.bucketName, source.prefix)),
      capacity: { memoryMb: largeMemoryMb, caps, lambda: { memoryMb, timeoutSeconds, prices } },
      concurrencyShare,
      reservedConcurrency,
      shardFormat: SHARD_FORMAT,
      release: STACK_RELEASE,
    } satisfies StackSettings);

    const functions = createFunctions(this, props, {
      code: functionCode(this, props.stages),
      settingsJson,
      storage,
      deadLetterQueue,
      topicArn: topic.topicArn,
      stateMachineArn: names.arn,
      executionsArn: `${names.executionArnStem}:*`,
    });
    const { stateMachine, role } = createStateMachine(this, names, functions, storage, props.runTimeoutHours);
    const api = functions.Api && createApi(this, functions.Api, props);
    createSchedules(this, props.schedules, functions.Schedule, bucket, deadLetterQueue);
    createAlerts(this, topic, {
      stateMachine,
      executionArnStem: names.executionArnStem,
      notify: functions.Notify,
      deadLetterQueue,
    });
    if (props.dashboard) createDashboard(this, names.name, stateMachine, functions);
    createOutputs(this, {
      BucketName: bucket.bucketName,
      StateMachineArn: stateMachine.stateMachineArn,
      ApiUrl: api?.url,
      TopicArn: topic.topicArn,
      [SETTINGS_OUTPUT]: settingsJson,
    });
    waiveRules(this, props);

    this.bucket = bucket;
    this.stateMachine = stateMachine;
    this.topic = topic;
    this.deadLetterQueue = deadLetterQueue;
    const roles = Object.entries({ ...functions, Workflow: { role } }).map(([name, owner]) => [name, owner.role]);
    this.roles = Object.fromEntries(roles);
    this.restApi = api;
    this.storage = storage;
    this.names = names;
  }

  get api(): IRestApi {
    if (this.restApi) return this.restApi;
    throw new InputError(`${this.node.path} has no API, as it was made with api: false.`);
  }

  /** Allows starting, following, cancelling, resuming and deleting runs: with `--stack`, the library's `stack` or the REST API. */
  grantRun(grantee: IGrantable): void {
    this.grant(grantee, [
      ...statementsFor(RUN_ACCESS, this.storage),
      ...allow(["states:StartExecution"], [this.names.arn]),
      ...allow(["states:DescribeExecution", "states:StopExecution"], [`${this.names.executionArnStem}:*`]),
      ...allow(["execute-api:Invoke"], this.restApi ? [this.restApi.arnForExecuteApi()] : []),
    ]);
  }

  /** Allows `loadPredictor` to load the stack's models, by name or by uri. It can read no data, and change nothing. */
  grantPredict(grantee: IGrantable): void {
    this.grant(grantee, statementsFor(PREDICT_ACCESS, this.storage));
  }

  /** Every caller finds the stack by its outputs first. */
  private grant({ grantPrincipal }: IGrantable, statements: readonly PolicyStatement[]): void {
    const stack = Stack.of(this);
    const stackArn = stack.formatArn({
      service: "cloudformation",
      resource: "stack",
      resourceName: `${stack.stackName}/*`,
    });
    for (const statement of [...allow(["cloudformation:DescribeStacks"], [stackArn]), ...statements]) {
      if (!grantPrincipal.addToPrincipalPolicy(statement).statementAdded) {
        throw new InputError(`${grantPrincipal} has no policy that a grant could be added to. Give a role or a user.`);
      }
    }
  }
}
