import { expect, test } from "vitest";
import { run } from "../integration/package/install.ts";
import { projectPath } from "../support/command.ts";

test("importing the library loads neither the CDK nor the AWS SDK", async () => {
  const hook = `export function resolve(name, context, next) { if (/aws|constructs/.test(name)) throw new Error(name); return next(name, context); }`;
  const script = `
    (await import("node:module")).register("data:text/javascript," + ${JSON.stringify(encodeURIComponent(hook))});
    const { readData } = await import("fanfold");
    console.log((await readData("examples/churn/customers.csv")).count(), await readData("s3://bucket/key").catch(({ message }) => message));`;
  expect(await run(projectPath(""), process.execPath, "--input-type=module", "--eval", script)).toMatch(
    /^1000 .*@aws-sdk\/client-s3/,
  );
});
