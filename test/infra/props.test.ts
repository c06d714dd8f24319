import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { Fanfold } from "../../infra/index.ts";
import { STACK_RELEASE } from "../../shared/aws/stack-releases.ts";
import { DEFAULT_PRICES } from "../../shared/base/cost.ts";
import { linearExperiment } from "../integration/stack/support/props.ts";
import { WITH_TYPESCRIPT } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";
import { stackWith, templateOf } from "./synth.ts";

const daily = (experiment) => ({ schedules: { daily: { expression: "rate(1 day)", experiment, enabled: false } } });

describe("the construct's props", () => {
  it("reach the functions and the stack's settings", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "daily.yaml"), stringify(linearExperiment("s3://sales/rows")));
    const props = {
      memoryMb: 4096,
      timeoutSeconds: 60,
      caps: { maxFits: 10 },
      prices: { gbSecond: 1 },
      ...daily(join(folder, "daily.yaml")),
    };
    const { outputs, ofType } = templateOf(stackWith(folder, props).stack);
    expect(JSON.parse(outputs.FanfoldSettings.Value)).toMatchObject({
      release: STACK_RELEASE,
      dataBuckets: ["sales"],
      capacity: {
        memoryMb: 4096,
        caps: { maxFits: 10, maxCostUsd: 500 },
        lambda: { memoryMb: 4096, timeoutSeconds: 60, prices: { ...DEFAULT_PRICES, gbSecond: 1 } },
      },
    });
    expect(ofType("Lambda::Function").find(({ id }) => id === "FitFunction").Properties).toMatchObject({
      MemorySize: 4096,
      Timeout: 60,
    });
    const rule = ofType("Events::Rule").find(({ id }) => id === "Schedulesdaily").Properties;
    expect(rule.State).toBe("DISABLED");
    expect(rule.Targets[0].InputTransformer.InputTemplate).toContain("s3://sales/rows");
  });

  it.each([
    [{ memoryMB: 512 }, /memoryMB is not a known key\. Did you mean "memoryMb"/],
    [{ memoryMb: 20_000 }, /^memoryMb: .*10240/],
    [{ memoryMb: 2048, largeMemoryMb: 1024 }, /^largeMemoryMb: must be at least memoryMb/],
    [{ timeoutSeconds: 901 }, /^timeoutSeconds: .*900/],
    [{ caps: { maxFit: 1 } }, /caps\.maxFit is not a known key\. Did you mean "maxFits"/],
    [{ prices: { gbSeconds: 1 } }, /prices\.gbSeconds is not a known key/],
    [{ stages: "absent.ts" }, /^stages: there is no file .*absent\.ts/],
    [{ stages: "LICENSE" }, /^stages: LICENSE cannot be compiled/],
    [{ schedules: { daily: { expression: "daily", experiment: {} } } }, /^schedules\.daily\.expression: must be rate/],
    [{ schedules: { "a/b": { expression: "rate(1 day)", experiment: {} } } }, /names of letters, digits/],
    [daily({ data: { uri: "data/x" } }), /^schedules\.daily\.experiment: pipeline is missing/],
    [daily("absent.yaml"), /^schedules\.daily\.experiment: absent\.yaml cannot be read/],
    [daily(linearExperiment("rows.csv")), /cannot read "rows\.csv"/],
    [
      daily(linearExperiment("data/x", { grid: { "lr.maxIter": [...Array(3000).keys()] } })),
      /characters that a rule can carry/,
    ],
  ])("are refused when wrong (%#)", (props, message) => {
    expect(() => stackWith(scratchFolder(), props)).toThrow(message);
  });

  it("are refused in one line when they come from the app's context", () => {
    const env = {
      PATH: process.env.PATH,
      CDK_OUTDIR: scratchFolder(),
      CDK_CONTEXT_JSON: JSON.stringify({ fanfold: { memoryMb: "lots" } }),
    };
    const { status, stderr } = spawnSync(process.execPath, [...WITH_TYPESCRIPT, "infra/app.ts"], {
      env,
      encoding: "utf8",
    });
    expect(stderr).toMatch(/^The context "fanfold" is wrong: memoryMb: .*"lots".*\n$/m);
    expect(status).toBe(2);
  });
});

it("a stack holds at most one Fanfold", () => {
  const { stack } = stackWith(scratchFolder());
  expect(() => new Fanfold(stack, "Second")).toThrow(/has a Fanfold already/);
});
