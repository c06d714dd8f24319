import { readFileSync } from "node:fs";
import { EventField, Rule, RuleTargetInput, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { parse } from "yaml";
import { DATA_FOLDERS } from "../shared/aws/settings.ts";
import { InputError, messageOf, placed } from "../shared/base/errors.ts";
import { quote } from "../shared/base/wording.ts";
import { type Experiment, parseExperiment } from "../shared/run/experiment/schema.ts";
import { isS3Uri } from "../shared/store/locate.ts";
import type { ResolvedProps } from "./props.ts";

/**
 * The longest experiment that a schedule can hold. EventBridge takes 8,192 characters, and the rest of the event needs
 * some.
 */
const MAX_CHARACTERS = 7800;

function readDocument(path: string): unknown {
  try {
    return parse(readFileSync(path, "utf8"), { merge: true });
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${messageOf(error)}`, { cause: error });
  }
}

/** The experiment as a string that an input template leaves alone: there, `<` would open a placeholder. */
function experimentText(given: string | object, bucket: IBucket): string {
  const experiment = parseExperiment(typeof given === "string" ? readDocument(given) : given);
  const inS3 = (data: Experiment["data"]) => {
    if (isS3Uri(data.uri)) return data;
    if (DATA_FOLDERS.some((folder) => data.uri.startsWith(`${folder}/`)))
      return { ...data, uri: bucket.s3UrlForObject(data.uri) };
    throw new InputError(
      `a schedule cannot read ${quote(data.uri)}. Give an s3:// uri, or a key under data/ in the stack's bucket.`,
    );
  };
  const text = JSON.stringify({
    ...experiment,
    data: inS3(experiment.data),
    test: experiment.test && inS3(experiment.test),
  }).replaceAll("<", "\\u003c");
  if (JSON.stringify(text).length <= MAX_CHARACTERS) return text;
  throw new InputError(
    `it is over the ${MAX_CHARACTERS} characters that a rule can carry. Use ranges in place of long lists.`,
  );
}

export function createSchedules(
  parent: Construct,
  schedules: ResolvedProps["schedules"],
  handler: IFunction,
  bucket: IBucket,
  deadLetterQueue: IQueue,
): void {
  const scope = new Construct(parent, "Schedules");
  for (const [schedule, { expression, experiment, enabled }] of Object.entries(schedules)) {
    let event: RuleTargetInput;
    try {
      event = RuleTargetInput.fromObject({
        schedule,
        time: EventField.time,
        experiment: experimentText(experiment, bucket),
      });
    } catch (error) {
      throw placed(error, `schedules.${schedule}.experiment`);
    }
    new Rule(scope, schedule, {
      description: `fanfold: the schedule ${schedule}`,
      schedule: Schedule.expression(expression),
      enabled,
      targets: [new LambdaFunction(handler, { event, deadLetterQueue })],
    });
  }
}
