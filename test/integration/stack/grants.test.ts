// LocalStack's plugin has held each function to its role while the other files ran. This file runs after them all.
import { CloudFormationClient, DescribeStackResourcesCommand } from "@aws-sdk/client-cloudformation";
import { describe, expect, inject, it } from "vitest";
import { DATA_BUCKET, LAKE_BUCKET } from "./support/props.ts";
import { GRANTS_PATH, hasPlugin, logicalId } from "./support/stack.ts";

const FUNCTIONS = ["Begin", "Shard", "Plan", "Fit", "Fault", "Reduce", "Refit", "Fail", "Notify", "Schedule", "Api"];
const SOURCES = [DATA_BUCKET, `${DATA_BUCKET}/*`, LAKE_BUCKET, `${LAKE_BUCKET}/exports/*`, "data/*", "uploads/*"];

/** Lambda itself uses the first two, on the function's behalf. The last clears away a large upload that has failed. */
const isNeverCalled = (action) => /^(logs:.*|sqs:SendMessage|s3:AbortMultipartUpload)$/.test(action);

/** The API puts a report back only if a name takes its run in the instant that the run is being deleted. */
const isForRace = (id, [action, resource]) =>
  id === "Api" && action === "s3:PutObject" && resource.endsWith("report.json");

/** Names differ from stack to stack, so each is replaced by its resource's logical id. */
async function grantsAt({ AWS_ENDPOINT_URL: endpoint }) {
  const { StackResources } = await new CloudFormationClient({ endpoint }).send(
    new DescribeStackResourcesCommand({ StackName: "Fanfold" }),
  );
  let text = await (await fetch(endpoint + GRANTS_PATH)).text();
  for (const { ResourceType, PhysicalResourceId, LogicalResourceId } of StackResources) {
    if (/::(Role|Bucket|StateMachine|Topic)$/.test(ResourceType))
      text = text.replaceAll(PhysicalResourceId.split(":").at(-1), LogicalResourceId);
  }
  return JSON.parse(text);
}

/** The files are spread over several stacks, so a grant is unused only if no stack has used it. */
async function grants() {
  const stacks = await Promise.all(inject("awsEnvironments").map(grantsAt));
  const [denied, used, unused] = ["denied", "used", "unused"].map((kind) => stacks.flatMap((stack) => stack[kind]));
  const usedSomewhere = new Set(used.map(String));
  return { denied, used, unused: unused.filter((grant) => !usedSomewhere.has(String(grant))) };
}

describe.skipIf(!hasPlugin)("the functions' roles", () => {
  it("have allowed every call", async () => {
    // With only a folder of a bucket, asking whether a uri is an object is denied, and it is then listed as a folder.
    expect((await grants()).denied.filter(([, , resource]) => !resource.includes(LAKE_BUCKET))).toEqual([]);
  });

  // LargeFit is left out, as it has the handler and the grants of Fit.
  it.runIf(inject("runsEveryTest")).each(FUNCTIONS)("allow %s nothing that it did not call", async (id) => {
    const { used, unused } = await grants();
    const ofRole = (all) =>
      all
        .filter(([role, action]) => role.endsWith(`/${logicalId(`${id}Role`)}`) && !isNeverCalled(action))
        .map(([, action, resource]) => [
          action,
          resource.replace("arn:aws:s3:::", "").replace(`${logicalId("Bucket")}/`, ""),
        ]);
    const isSource = ([action, resource]) => action !== "s3:PutObject" && SOURCES.includes(resource);
    // Data may lie in any of the sources, so a function that has read one needs them all.
    const readsData = ofRole(used).some(isSource);
    expect(ofRole(used)).not.toEqual([]);
    expect(ofRole(unused).filter((grant) => !(readsData && isSource(grant)) && !isForRace(id, grant))).toEqual([]);
  });
});
