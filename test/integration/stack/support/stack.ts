// The test stack, and ways to look into it and to disturb it.
import {
  CloudFormationClient,
  DescribeStackResourcesCommand,
  DescribeStacksCommand,
} from "@aws-sdk/client-cloudformation";
import {
  GetFunctionConfigurationCommand,
  InvokeCommand,
  LambdaClient,
  UpdateFunctionConfigurationCommand,
} from "@aws-sdk/client-lambda";
import { CreateBucketCommand } from "@aws-sdk/client-s3";
import { SFNClient, StartExecutionCommand } from "@aws-sdk/client-sfn";
import { SNSClient, SubscribeCommand } from "@aws-sdk/client-sns";
import { onTestFinished, vi } from "vitest";
import { StackRunner } from "../../../../shared/aws/stack-runner.ts";
import { RunService } from "../../../../shared/run/service.ts";
import { S3Store, sharedS3Client } from "../../../../shared/store/s3-store.ts";
import { DATA_BUCKET, LAKE_BUCKET } from "./props.ts";

export const endpoint = process.env.AWS_ENDPOINT_URL;
if (!endpoint?.startsWith("http://127.0.0.1:")) throw new Error("These tests run only in the vitest project `aws`.");

export const lambda = new LambdaClient();
export const sfn = new SFNClient();
const cloudFormation = new CloudFormationClient();
const stack = { StackName: "Fanfold" };

export const runner = await StackRunner.connect(stack.StackName);
export const service = new RunService(runner);
export const { store } = runner;

const { Stacks } = await cloudFormation.send(new DescribeStacksCommand(stack));
const { StackResources } = await cloudFormation.send(new DescribeStackResourcesCommand(stack));
export const outputs = Object.fromEntries(
  Stacks[0].Outputs.map(({ OutputKey, OutputValue }) => [OutputKey, OutputValue]),
);

for (const Bucket of [DATA_BUCKET, LAKE_BUCKET]) await sharedS3Client().send(new CreateBucketCommand({ Bucket }));
export const dataBucket = new S3Store(DATA_BUCKET);

/** `path` is that of the resource inside the construct, without its slashes. */
const resourceAt = (path) =>
  StackResources.find(({ LogicalResourceId }) => new RegExp(`^Fanfold${path}[0-9A-F]{8}$`).test(LogicalResourceId));

export const resourceId = (path) => resourceAt(path).PhysicalResourceId;
export const logicalId = (path) => resourceAt(path).LogicalResourceId;

export const functionName = (id) => resourceId(`${id}Function`);

/** Asks again until `check` stops throwing and gives something. */
export const eventually = (check) =>
  vi.waitFor(async () => (await check()) || Promise.reject(new Error(`this never held: ${check}`)), {
    timeout: 400_000,
    interval: 300,
  });

/** For the services that only tests call, and that are not worth a client of their own. */
export async function callService(target, request) {
  const headers = {
    "X-Amz-Target": target,
    "Content-Type": `application/x-amz-json-${target.startsWith("AmazonSQS") ? "1.0" : "1.1"}`,
  };
  const response = await fetch(endpoint, { method: "POST", headers, body: JSON.stringify(request) });
  const text = await response.text();
  if (!response.ok) throw new Error(`${target}: ${text}`);
  return JSON.parse(text || "{}");
}

export async function callApi(method, path, body?) {
  const url = `${endpoint}/_aws/execute-api/${resourceId("GatewayApi")}/v1${path}`;
  const response = await fetch(url, {
    method,
    headers: { "Content-Type": "application/json" },
    body: body && JSON.stringify(body),
  });
  return { status: response.status, body: await response.json() };
}

export async function invoke(id, event, InvocationType = "RequestResponse") {
  const { Payload } = await lambda.send(
    new InvokeCommand({ FunctionName: functionName(id), InvocationType, Payload: JSON.stringify(event) }),
  );
  return JSON.parse(Payload?.transformToString() || "null");
}

/** Changes a function's timeout, memory or environment until the test ends. */
export async function reconfigure(
  id,
  { timeoutSeconds, memoryMb, variables }: { timeoutSeconds?; memoryMb?; variables? },
) {
  const name = { FunctionName: functionName(id) };
  const describe = () => lambda.send(new GetFunctionConfigurationCommand(name));
  const update = async (change) => {
    await lambda.send(new UpdateFunctionConfigurationCommand({ ...name, ...change }));
    await eventually(async () => (await describe()).LastUpdateStatus === "Successful");
  };
  const { Timeout, MemorySize, Environment } = await describe();
  onTestFinished(() => update({ Timeout, MemorySize, Environment }));
  await update({
    Timeout: timeoutSeconds,
    MemorySize: memoryMb,
    Environment: { Variables: { ...Environment.Variables, ...variables } },
  });
}

/** Gives these functions a few seconds by their own clocks until the test ends, and kills none that overruns. */
export const makeFitsPause = (ids, { memoryMb }: { memoryMb? } = {}) =>
  Promise.all(ids.map((id) => reconfigure(id, { memoryMb, timeoutSeconds: 8, variables: { GRACE_SECONDS: "300" } })));

export const logsOf = async (id, runId) => (await linesOf(id, runId)).filter(({ message }) => message);

/** The lines that CloudWatch makes metrics of. */
export const metricsOf = async (ids, runId) =>
  (await Promise.all(ids.map((id) => linesOf(id, runId)))).flat().filter(({ _aws }) => _aws);

/** The JSON lines that a function has logged about a run. LocalStack puts them in the default log group. */
async function linesOf(id, runId) {
  const lines = [];
  for (let nextToken: string; ; ) {
    const page = await callService("Logs_20140328.FilterLogEvents", {
      logGroupName: `/aws/lambda/${functionName(id)}`,
      nextToken,
    });
    lines.push(...page.events.map(({ message }) => message));
    nextToken = page.nextToken;
    if (!nextToken)
      return lines.filter((line) => line.startsWith("{") && line.includes(runId)).map((line) => JSON.parse(line));
  }
}

export const endOfExecution = (name) =>
  eventually(async () => {
    const execution = await runner.executions.describe(name);
    return execution.status !== "RUNNING" && execution;
  });

/** As "Start execution" in the AWS console does it. Waits for the end. */
export async function execute(input) {
  const { executionArn } = await sfn.send(
    new StartExecutionCommand({ stateMachineArn: outputs.StateMachineArn, input: JSON.stringify(input) }),
  );
  return endOfExecution(executionArn.split(":").at(-1));
}

/** Gives a function that waits for the first message in the queue that `matches`. */
export function readQueue(QueueUrl) {
  const messages = [];
  return (matches) =>
    eventually(async () => {
      const { Messages = [] } = await callService("AmazonSQS.ReceiveMessage", {
        QueueUrl,
        MaxNumberOfMessages: 10,
        VisibilityTimeout: 3600,
      });
      messages.push(...Messages.map(({ Body }) => JSON.parse(Body)));
      return messages.find(matches);
    });
}

/** Subscribes to the stack's topic, and reads it as `readQueue` does. */
export async function listenToTopic() {
  const QueueName = `listener-${crypto.randomUUID()}`;
  const { QueueUrl } = await callService("AmazonSQS.CreateQueue", { QueueName });
  const Endpoint = `arn:aws:sqs:us-east-1:000000000000:${QueueName}`;
  await new SNSClient().send(
    new SubscribeCommand({
      TopicArn: outputs.TopicArn,
      Protocol: "sqs",
      Endpoint,
      Attributes: { RawMessageDelivery: "true" },
    }),
  );
  return readQueue(QueueUrl);
}

export const GRANTS_PATH = "/_fanfold/grants";

/** Without our plugin, a LocalStack's Lambdas need not share this machine's files and ports. */
export const hasPlugin = (await fetch(endpoint + GRANTS_PATH)).ok;
if (!hasPlugin)
  console.error(
    "This LocalStack lacks test/integration/localstack/plugin, so the tests that inject faults are SKIPPED.",
  );
