import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, it } from "vitest";
import { deployApp } from "../localstack/cdk.ts";
import { packTarball, projectWith } from "../package/install.ts";

it("the app of docs/deploying.md deploys from the packed package, and tunes as this machine does", async () => {
  const { devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const peers = ["aws-cdk-lib", "constructs"].map((name) => `${name}@${devDependencies[name]}`);
  const { folder, fanfold } = await projectWith((await packTarball()).spec, ...peers);
  const [, app] = /^```ts\n(.*?)^```/ms.exec(readFileSync("docs/deploying.md", "utf8"));
  writeFileSync(join(folder, "app.js"), app);
  await deployApp({ env: inject("awsEnvironment") }, folder, "--app", "node app.js");

  appendFileSync(join(folder, "experiment.yaml"), "fitsPerInvocation: 30\n");
  const tune = async (...flags) => JSON.parse(await fanfold("tune", "experiment.yaml", "--json", ...flags));
  const [cloud, local] = [await tune("--stack", "Tuning"), await tune()];
  expect(cloud.modelUri).toMatch(/^s3:\/\/tuning-/);
  expect(cloud.candidates).toEqual(local.candidates);
}, 900_000);
