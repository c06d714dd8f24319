import {
  DescribeExecutionCommand,
  type DescribeExecutionOutput,
  SFNClient,
  StartExecutionCommand,
  StopExecutionCommand,
} from "@aws-sdk/client-sfn";
import { awsError, CLIENT_CONFIG, errorNameOf } from "./client.ts";

export type Execution = DescribeExecutionOutput;

/** The executions of one state machine, by name. */
export class Executions {
  private readonly client = new SFNClient(CLIENT_CONFIG);

  constructor(private readonly stateMachineArn: string) {}

  /** Undefined if it never began, or ended over 90 days ago. */
  async describe(name: string): Promise<Execution | undefined> {
    try {
      return await this.client.send(new DescribeExecutionCommand({ executionArn: this.arnOf(name) }));
    } catch (error) {
      if (errorNameOf(error) === "ExecutionDoesNotExist") return undefined;
      throw awsError(error, `look up the execution ${name}`);
    }
  }

  /** Does nothing if the name has been used. */
  async start(name: string, input: object): Promise<void> {
    const { stateMachineArn } = this;
    try {
      await this.client.send(new StartExecutionCommand({ stateMachineArn, name, input: JSON.stringify(input) }));
    } catch (error) {
      if (errorNameOf(error) !== "ExecutionAlreadyExists") throw awsError(error, `start the execution ${name}`);
    }
  }

  async stop(name: string, cause: string): Promise<void> {
    try {
      await this.client.send(new StopExecutionCommand({ executionArn: this.arnOf(name), cause }));
    } catch (error) {
      throw awsError(error, `stop the execution ${name}`);
    }
  }

  private arnOf(name: string): string {
    return `${this.stateMachineArn.replace(":stateMachine:", ":execution:")}:${name}`;
  }
}
