// Some tests change their stack for a while, so each worker gets a LocalStack of its own, with the stack deployed on it.
import { TEST_PROPS } from "../stack/support/props.ts";
import { deploy } from "./cdk.ts";
import { openLocalStack } from "./server.ts";

function countStacks(vitest) {
  const files = vitest.state.getPaths().filter((path) => path.includes("/test/integration/stack/"));
  const { maxWorkers } = vitest.projects.find(({ name }) => name === "aws")?.config ?? {};
  return Math.min(files.length, maxWorkers ?? 1);
}

export default async function setUp({ vitest }) {
  if (vitest.getProvidedContext().awsEnvironments) return;
  const localStacks = [];
  const stop = () => Promise.all(localStacks.map((localStack) => localStack.stop()));
  try {
    // One by one, so that two never take the same free port.
    while (localStacks.length < countStacks(vitest)) localStacks.push(await openLocalStack());
    await deploy(localStacks, TEST_PROPS);
  } catch (error) {
    await stop();
    throw error;
  }
  vitest.provide(
    "awsEnvironments",
    localStacks.map(({ env }) => env),
  );
  vitest.provide("runsEveryTest", !vitest.filenamePattern?.length && !vitest.config.testNamePattern);
  return stop;
}
