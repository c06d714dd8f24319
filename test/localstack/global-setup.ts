// Gives the tests of the `aws` project a LocalStack with the stack deployed on it.
import { TEST_PROPS } from "../aws/support/props.ts";
import { deploy } from "./cdk.ts";
import { openLocalStack } from "./server.ts";

export default async function setUp({ provide }) {
  const localStack = await openLocalStack();
  try {
    await deploy(localStack, TEST_PROPS);
  } catch (error) {
    await localStack.stop();
    throw error;
  }
  provide("awsEnvironment", localStack.env);
  return localStack.stop;
}
