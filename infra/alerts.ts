import { Duration } from "aws-cdk-lib";
import { Alarm, type IMetric, MathExpression, TreatMissingData } from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { Match, Rule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { IQueue } from "aws-cdk-lib/aws-sqs";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";

interface Watched {
  readonly stateMachine: IStateMachine;
  readonly executionArnStem: string;
  readonly notify: IFunction;
  readonly deadLetterQueue: IQueue;
}

/** Tells the topic of each execution that ends, and of the two alarms. */
export function createAlerts(
  parent: Construct,
  topic: ITopic,
  { stateMachine, executionArnStem, notify, deadLetterQueue }: Watched,
): void {
  const scope = new Construct(parent, "Alerts");
  new Rule(scope, "Ended", {
    description: "fanfold: an execution has ended",
    eventPattern: {
      source: ["aws.states"],
      detailType: ["Step Functions Execution Status Change"],
      detail: {
        executionArn: Match.prefix(`${executionArnStem}:`),
        status: ["SUCCEEDED", "FAILED", "TIMED_OUT", "ABORTED"],
      },
    },
    targets: [new LambdaFunction(notify, { deadLetterQueue })],
  });

  const alarm = (id: string, alarmDescription: string, metric: IMetric) => {
    const made = new Alarm(scope, id, {
      alarmDescription,
      metric,
      threshold: 1,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    made.addAlarmAction(new SnsAction(topic));
    return made.alarmArn;
  };
  const failures = new MathExpression({
    expression: "FILL(failed, 0) + FILL(timedOut, 0)",
    usingMetrics: { failed: stateMachine.metricFailed(), timedOut: stateMachine.metricTimedOut() },
    period: Duration.minutes(5),
  });
  const alarms = [
    alarm("FailedRuns", "A fanfold run has failed. `fanfold runs --stack NAME` says which, and why.", failures),
    alarm(
      "DeadLetters",
      "A tick or a notification of fanfold could not be handled. It is in the dead-letter queue, with the error.",
      deadLetterQueue.metricApproximateNumberOfMessagesVisible(),
    ),
  ];
  // A topic with a policy of its own no longer lets the account's alarms in by default.
  topic.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
      actions: ["sns:Publish"],
      resources: [topic.topicArn],
      conditions: { ArnEquals: { "aws:SourceArn": alarms } },
    }),
  );
}
