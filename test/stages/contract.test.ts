// Runs the contract on every example. For one family: npx vitest run test/stages/contract -t "^trees"
import { beforeAll, describe, expect, it } from "vitest";
import { registeredClasses } from "../../shared/persistence/registry.ts";
import { flatten } from "../../shared/pipeline/component.ts";
import { CHECKS, subjectOf } from "./contract-checks.ts";
import { allExamples, fitted, instantiate } from "./examples.ts";

const examples = await allExamples();

for (const example of examples) {
  describe(`${example.family}: ${example.name}`, () => {
    const { stage } = instantiate(example);
    let subject: Awaited<ReturnType<typeof subjectOf>>;
    beforeAll(async () => {
      subject = await subjectOf(example);
    });

    for (const { name, appliesTo, run } of CHECKS) if (!appliesTo || appliesTo(stage)) it(name, () => run(subject));
  });
}

describe("the examples", () => {
  it("have distinct names", () => {
    const names = examples.map(({ family, name }) => `${family}: ${name}`);
    expect(names.filter((name, at) => names.indexOf(name) !== at)).toEqual([]);
  });

  it("cover every registered stage, model and evaluator", async () => {
    const covered = new Set();
    for (const example of new Map(
      examples.map((example) => [`${example.stage.type} ${example.stage.params?.blend}`, example]),
    ).values()) {
      const { before, stage } = instantiate(example);
      const input = (await before.fit(example.data)).transform(example.data);
      const model = await fitted(stage, input);
      for (const component of [stage, ...flatten(model), ...(model.pipelineModel?.stages ?? [])])
        covered.add(component.constructor);
    }
    const missing = registeredClasses().filter((stageClass) => !covered.has(stageClass));
    expect(missing.map(({ declaration }) => declaration.type)).toEqual([]);
  });
});
