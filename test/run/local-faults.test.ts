import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { baseExperiment, projectPath } from "../support/command.ts";
import { findings } from "../support/tuning.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const FLAGS = ["--stages", projectPath("test/run/saboteur.ts"), "--workers", "1"];
const experiment = baseExperiment({
  pipeline: [{ id: "s", type: "Saboteur" }, ...baseExperiment().pipeline],
  grid: { "s.variant": [0, 1] },
  // Measuring the columns takes a fit of its own.
  columnImportance: false,
});
/** Two candidates on three folds, and the refit. */
const ALL_FITS = 7;

let undisturbed = null;
async function expectUndisturbed(report) {
  undisturbed ??= findings(await warmWorkspace(experiment).tune(...FLAGS));
  expect(findings(report)).toEqual(undisturbed);
}

function sabotaged(order, value) {
  const space = warmWorkspace(experiment);
  space.write(order, String(value));
  const numFits = () => (existsSync(space.path("fits.log")) ? readFileSync(space.path("fits.log")).length : 0);
  const hang = async () => {
    const running = space.launch("tune", "experiment.json", ...FLAGS);
    await vi.waitUntil(() => numFits() === value, { timeout: 60_000 });
    return running;
  };
  return {
    ...space,
    numFits,
    hang,
    relent: () => rmSync(space.path(order)),
    latest: async () => (await space.json("runs"))[0],
  };
}

test.each([1, 4, ALL_FITS])(
  "kill -9 during fit %i: the run does not show as running, and running again repeats only that fit",
  async (fit) => {
    const { hang, relent, tune, latest, numFits } = sabotaged("hang-at", fit);
    const { child, ended } = await hang();
    expect((await latest()).status).toBe("running");
    child.kill("SIGKILL");
    await ended;
    expect(await latest()).toMatchObject({
      status: "failed",
      error: { message: expect.stringContaining("fanfold resume") },
    });
    relent();
    await expectUndisturbed(await tune(...FLAGS));
    expect(numFits()).toBe(ALL_FITS + 1);
  },
);

test("Ctrl-C says how to go on, and resume does", async () => {
  const { hang, relent, json, latest, numFits } = sabotaged("hang-at", 3);
  const { child, ended } = await hang();
  child.kill("SIGINT");
  const { code, stderr } = await ended;
  const { runId, status } = await latest();
  expect([code, status]).toEqual([130, "cancelled"]);
  expect(stderr).toContain(`fanfold resume ${runId} --stages`);
  expect(stderr).toMatch(/rank +logLoss +folds +s.variant\n1 +0\.\d+ +1\/3 +0\n2 /);
  const shown = await json("show", runId);
  expect(shown).toMatchObject({ phase: "evaluate", done: 2, failed: 0, total: 6, partialRanking: { numScored: 2 } });
  expect(shown.secondsLeft).toBeUndefined();
  relent();
  await expectUndisturbed(await json("resume", runId, ...FLAGS));
  expect(numFits()).toBe(ALL_FITS + 1);
});

test("a run that is going tells of its best so far, the time left and its last result", async () => {
  const { hang, relent, json, fanfold } = sabotaged("hang-at", 4);
  const started = Date.now();
  const { ended } = await hang();
  const { lastResultAt, secondsLeft, partialRanking } = await json("show", "latest");
  expect(Date.parse(lastResultAt)).toBeGreaterThan(started);
  expect(Date.parse(lastResultAt)).toBeLessThan(Date.now());
  expect(secondsLeft).toBeGreaterThan(0);
  expect((await fanfold("show", "latest")).stdout).toMatch(/last result \d+ s ago.* left\n\nThe best so far:\nrank/);
  relent();
  await ended;
  const [first, second] = (await json("show", "latest")).candidates[0].foldMetrics;
  expect(partialRanking.candidates[0]).toEqual({
    candidate: 0,
    params: { "s.variant": 0 },
    avgMetric: (first + second) / 2,
    foldsDone: 2,
  });
});

describe("a second tune of a run that is going", () => {
  async function twoTunes() {
    const space = sabotaged("hang-at", 2);
    const first = await space.hang();
    const second = space.launch("tune", "experiment.json", "--json", ...FLAGS);
    await vi.waitUntil(() => second.output.stderr.includes("going in another process"), { timeout: 60_000 });
    return { ...space, first, second };
  }

  test("follows it, and fits nothing", async () => {
    const { first, second, relent, numFits } = await twoTunes();
    relent();
    expect((await first.ended).code).toBe(0);
    await expectUndisturbed(JSON.parse((await second.ended).stdout));
    expect(numFits()).toBe(ALL_FITS);
  });

  test("leaves it alone on Ctrl-C", async () => {
    const { first, second, relent } = await twoTunes();
    second.child.kill("SIGINT");
    expect(await second.ended).toMatchObject({ code: 130, stderr: expect.stringContaining("is still running") });
    relent();
    expect((await first.ended).code).toBe(0);
  });

  test("takes over if the first dies", async () => {
    const { first, second, relent } = await twoTunes();
    first.child.kill("SIGKILL");
    relent();
    await expectUndisturbed(JSON.parse((await second.ended).stdout));
  });

  test("ends with it if it is cancelled", async () => {
    const { first, second } = await twoTunes();
    first.child.kill("SIGINT");
    expect(await second.ended).toMatchObject({ code: 1, stderr: expect.stringContaining("was cancelled") });
  });
});

test("a fit that fills the heap is told what to raise, and not to use fewer than one worker", async () => {
  const { fanfold } = sabotaged("hoard-on-variant", 1);
  vi.stubEnv("NODE_OPTIONS", "--max-old-space-size=48");
  const { code, stderr } = await fanfold("tune", "experiment.json", ...FLAGS).finally(() => vi.unstubAllEnvs());
  expect(code).toBe(1);
  expect(stderr).toMatch(/candidate 1 .*--max-old-space-size.*take that candidate out of the grid/);
  expect(stderr).not.toContain("--workers");
});

test.each([2, ALL_FITS])(
  "a cancel from another process during fit %i starts no more fits and publishes no model",
  async (fit) => {
    const { hang, relent, json, latest, numFits, path } = sabotaged("hang-at", fit);
    const { ended } = await hang();
    const { runId } = await latest();
    expect((await json("cancel", runId)).status).toBe("cancelled");
    relent();
    expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining("was cancelled") });
    expect([numFits(), existsSync(path(".fanfold/runs", runId, "model"))]).toEqual([fit, false]);
  },
);

test.each([2, ALL_FITS])("a worker that dies in fit %i is replaced", async (fit) => {
  await expectUndisturbed(await sabotaged("die-at", fit).tune(...FLAGS));
});

/** Its search takes 8 fits. Then the refit has 120 rows, and a fit for the columns' importance 90. */
const measuring = {
  ...experiment,
  validation: { type: "CrossValidator", params: { numFolds: 4, stratify: true, seed: 1 } },
  columnImportance: true,
};

test.each([
  ["the refit's", 120],
  ["the other", 90],
])("while a second thread measures the columns, %s may die", async (_, numRows) => {
  const { write, tune, path } = warmWorkspace(measuring);
  write("die-once-on-rows", String(numRows));
  write("die-after", "8");
  const report = await tune(...FLAGS.with(-1, "2"));
  expect([existsSync(path("die-once-on-rows")), report.columnImportance.length]).toEqual([false, 3]);
  expect(findings(report)).toEqual(findings(await warmWorkspace(measuring).tune(...FLAGS)));
});

test("Ctrl-C while a second thread measures the columns leaves no model", async () => {
  const { write, launch, json, path } = warmWorkspace(measuring);
  write("hang-on-rows", "90");
  write("hang-after", "8");
  write("fits.log", "");
  const { child, ended } = launch("tune", "experiment.json", ...FLAGS.with(-1, "2"));
  await vi.waitUntil(() => readFileSync(path("fits.log")).length === 10, { timeout: 60_000 });
  const [{ runId }] = await json("runs");
  child.kill("SIGINT");
  expect([(await ended).code, existsSync(path(".fanfold/runs", runId, "model"))]).toEqual([130, false]);
});

test("a fit that always kills its worker is named, and the others are kept", async () => {
  const { fanfold, relent, tune, numFits } = sabotaged("die-on-variant", 1);
  const { code, stderr } = await fanfold("tune", "experiment.json", ...FLAGS);
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /3 of 6 fits did not finish. The first is candidate 1 \{"s.variant":1\} on fold 0: its worker died twice/,
  );
  const before = numFits();
  relent();
  await expectUndisturbed(await tune(...FLAGS));
  expect(numFits() - before).toBe(3 + 1);
});

test.each([3, ALL_FITS])(
  "a disk that fills in fit %i is said to be full, and the finished fits are kept",
  async (fit) => {
    const { fanfold, relent, tune, numFits, latest } = sabotaged("fill-disk", fit);
    expect(await fanfold("tune", "experiment.json", ...FLAGS)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("the disk is full"),
    });
    expect((await latest()).status).toBe("failed");
    relent();
    await expectUndisturbed(await tune(...FLAGS));
    expect(numFits()).toBe(ALL_FITS + 1);
  },
);

const flipByte = (file) =>
  writeFileSync(
    file,
    readFileSync(file).map((byte, at) => (at === 600 ? byte ^ 1 : byte)),
  );

test.each([
  [
    "a damaged shard",
    "tune",
    (path) => flipByte(path(".fanfold/scratch/data/shards", readdirSync(path(".fanfold/scratch/data/shards"))[0])),
  ],
  ["expired scratch objects", "resume", (path) => rmSync(path(".fanfold/scratch"), { recursive: true })],
  [
    "a damaged result",
    "resume",
    (path, runId) => writeFileSync(path(".fanfold/runs", runId, "rounds/0/results/0.json"), "{"),
  ],
])("%s: made again by %s", async (_, command, damage) => {
  const { hang, relent, json, latest, path } = sabotaged("hang-at", 3);
  const { child, ended } = await hang();
  child.kill("SIGKILL");
  await ended;
  const { runId } = await latest();
  damage(path, runId);
  relent();
  await expectUndisturbed(await json(command, command === "tune" ? "experiment.json" : runId, ...FLAGS));
});

test("two processes on one experiment at once both get the report", async () => {
  const { tune } = warmWorkspace(experiment);
  const [first, second] = await Promise.all([tune(...FLAGS), tune(...FLAGS)]);
  expect(second).toEqual(first);
  await expectUndisturbed(first);
});
