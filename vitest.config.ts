// `npm test`: the quick tests, and those of the stack, the packed package and the browser.
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { canOpenLocalStack, canOpenSeveral, NO_LOCALSTACK } from "./test/integration/localstack/server.ts";
import { BUILD, local } from "./vitest.quick.config.ts";

const AWS_TESTS = "test/integration/stack/**/*.test.ts";
const GRANTS_TEST = "test/integration/stack/grants.test.ts";

// Under CI the project stays in, and its setup fails.
const skipAws = process.env.CI !== "true" && !(await canOpenLocalStack());
if (skipAws) {
  const rule = "!".repeat(100);
  process.once("exit", () =>
    console.error(`\n${rule}\nSKIPPED ${AWS_TESTS}: nothing was tried on a stack.\n${NO_LOCALSTACK}\n${rule}`),
  );
}

// The slow tests spend much of their time waiting, so two cores have room for three workers. Each needs its own stack.
const together = { maxWorkers: skipAws || canOpenSeveral() ? 3 : 1, sequence: { groupOrder: 1 } };
// Each test waits for dozens of processes, so the limit is only there to end one that hangs.
const slow = { ...together, testTimeout: 900_000, hookTimeout: 900_000 };

/** Keeps the projects in the order below, so that the short files fill the cores while the last long ones end. */
class InProjectOrder extends BaseSequencer {
  async sort(files) {
    const placeOf = ({ project }) => this.ctx.projects.indexOf(project);
    return (await super.sort(files)).sort((a, b) => placeOf(a) - placeOf(b));
  }
}

const onStack = (test) => ({
  resolve: { alias: { fanfold: fileURLToPath(new URL("shared/index.ts", import.meta.url)) } },
  test: {
    ...slow,
    globalSetup: [BUILD, "test/integration/localstack/global-setup.ts"],
    setupFiles: ["test/integration/localstack/each-file.ts"],
    ...test,
    ...(skipAws && { include: [] }),
  },
});

export default defineConfig({
  test: {
    sequence: { sequencer: InProjectOrder },
    projects: [
      onStack({ name: "aws", include: [AWS_TESTS], exclude: [GRANTS_TEST] }),
      { test: { ...slow, name: "package", include: ["test/integration/package/*.test.ts"], globalSetup: [BUILD] } },
      {
        test: {
          ...slow,
          name: "browser",
          include: ["test/integration/browser/*.test.ts"],
          globalSetup: [BUILD, "test/integration/browser/global-setup.ts"],
        },
      },
      { test: { ...local, ...together } },
      // It judges the calls that the stack's other tests have made.
      onStack({ name: "grants", include: [GRANTS_TEST], sequence: { groupOrder: 2 } }),
    ],
  },
});
