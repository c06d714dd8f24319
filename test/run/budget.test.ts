// The ledger, with scripted invocations in place of Lambda's, so that hours of them take no time.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { costOf, DEFAULT_PRICES } from "../../shared/base/cost.ts";
import { costStatus } from "../../shared/run/budget/accounts.ts";
import { Ledger } from "../../shared/run/budget/ledger.ts";
import { CostLimitError, setCostLimit } from "../../shared/run/budget/limit.ts";
import { putReceipt } from "../../shared/run/budget/receipts.ts";
import { checkExperiment } from "../../shared/run/estimate.ts";
import { createRun } from "../../shared/run/records.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { getDocument, putDocument } from "../../shared/store/documents.ts";
import { MemoryStore } from "../../shared/store/memory-store.ts";
import { experimentWith, LAMBDA, RUN } from "../support/steps.ts";

const usageOf = (seconds, memoryMb) => ({ gbSecond: (seconds * memoryMb) / 1024, invocation: 1, transition: 2 });
const gridOf = (fits) => ({ "lr.regParam": Array.from({ length: fits / 3 }, (_, at) => at) });

async function runOf(fits, maxCostUsd, { capacity = LAMBDA, memoryMb = 200 } = {}) {
  const store = new MemoryStore();
  const experiment = experimentWith({ grid: gridOf(fits), limits: { maxCostUsd } });
  await createRun(store, { runId: RUN, experiment, origin: "cli" });
  const run = { store, experiment, billed: 0, waves: [], done: new Set() };
  const bill = (usage) => {
    run.billed += costOf(usage, DEFAULT_PRICES);
    return usage;
  };

  run.step = async (seconds, work, options?) => {
    const usage = bill(usageOf(seconds, capacity.memoryMb));
    const ledger = await Ledger.open(
      store,
      RUN,
      { capacity, memoryMb: capacity.memoryMb, usage: () => usage },
      options,
    );
    try {
      await ledger.settle();
      return work(ledger);
    } finally {
      await ledger.close();
    }
  };
  run.begin = () => {
    const missing = [...Array(fits).keys()].filter((item) => !run.done.has(item));
    const work = (ledger) => {
      ledger.enqueue({ step: "evaluate", round: 0, maxConcurrency: 500, memoryMb }, missing);
      return ledger.nextWave();
    };
    return run.step(1, work, { isNewExecution: true });
  };
  run.invoke = async (wave, item, [outcome, seconds]) => {
    const cause = ["done", "paused"].includes(outcome) ? undefined : `it ${outcome}`;
    if (outcome === "done") run.done.add(item);
    const usage = bill(usageOf(seconds, wave.memoryMb));
    await putReceipt(store, RUN, wave.id, item, { outcome, cause, seconds, usage, fits: Number(outcome === "done") });
  };
  /** `behave` gives an invocation's outcome and seconds. */
  run.search = async (behave) => {
    for (let next = await run.begin(); next; next = await run.step(1, (ledger) => ledger.nextWave())) {
      run.waves.push(next.wave);
      for (const item of next.wave.items) await run.invoke(next.wave, item, behave(item, next.wave));
    }
  };
  run.refit = (seconds) => run.step(seconds, (ledger) => ledger.admitStep());
  run.status = (remaining?) => costStatus(store, RUN, capacity, remaining);
  return run;
}

test.each([
  [50, 2],
  [3, 28],
])("2,400 fits of a second run within $%s, in %s waves, and cost about what was expected", async (limit, waves) => {
  const run = await runOf(2400, limit);
  await run.search(() => ["done", 1]);
  await run.refit(1);
  expect([run.done.size, run.waves.length]).toEqual([2400, waves]);
  expect((await run.status()).spentUsd).toBeCloseTo(run.billed, 9);
  const { expectedCostUsd, costCeilingUsd } = checkExperiment(run.experiment, LAMBDA).estimate;
  expect(costCeilingUsd).toBe(limit);
  expect(Math.abs(expectedCostUsd / run.billed - 1)).toBeLessThan(0.25);
});

test("after many cheap fits, a long refit may have all that is left", async () => {
  const run = await runOf(1602, 50);
  await run.search(() => ["done", 1]);
  for (let invocation = 0; invocation < 20; invocation++) await run.refit(900);
  expect(run.billed).toBeGreaterThan(0.7);
});

test("long fits on a large function stop within the limit, with enough for the refit, and go on after a raise", async () => {
  const run = await runOf(2001, 50, { capacity: { ...LAMBDA, memoryMb: 10_240 }, memoryMb: 9000 });
  const stop = await run.search(() => ["done", 890]).catch((error) => error);
  expect(stop).toBeInstanceOf(CostLimitError);
  expect(stop.message).toMatch(
    /has spent \$49\.\d+ of limits.maxCostUsd, \$50.00.* costs about \$237\.\d+\. .*--max-cost-usd 300/,
  );
  expect(50 - run.billed).toBeGreaterThan(costOf(usageOf(2 * 890, 10_240), DEFAULT_PRICES));
  expect((await run.status(2001 - run.done.size)).expectedUsd).toBeCloseTo(237.8, 0);

  await setCostLimit(run.store, RUN, 300, LAMBDA);
  await run.search(() => ["done", 890]);
  expect(run.waves.flatMap(({ items }) => items)).toHaveLength(2001);
  expect(await run.status()).toMatchObject({ spentUsd: expect.closeTo(run.billed, 6), limitUsd: 300 });
});

test("whatever its invocations do, a run spends no more than its limit, and all of it is counted", async () => {
  const outcome = fc.constantFrom("done", "paused", "died", "timedOut", "transient", "final");
  const script = fc.array(fc.tuple(outcome, fc.constantFrom(1, 450, 900)), { minLength: 1, maxLength: 6 });
  const property = fc.asyncProperty(script, fc.double({ min: 0.13, max: 2, noNaN: true }), async (acts, limit) => {
    const run = await runOf(30, limit);
    let calls = 0;
    try {
      await run.search(() => acts[calls++ % acts.length]);
      await run.refit(900);
    } catch (error) {
      if (!(error instanceof CostLimitError)) throw error;
    }
    expect(run.billed).toBeLessThanOrEqual(limit);
    expect((await run.status()).spentUsd).toBeCloseTo(run.billed, 9);
  });
  await fc.assert(property, { seed: 2, numRuns: 40 });
});

test.each([
  ["died", 200, [1769, 3008]],
  ["final", 200, [1769]],
  ["transient", 200, Array(7).fill(1769)],
  ["timedOut", 200, [1769]],
  ["timedOut", 1500, [1769, 3008]],
  ["timedOut", 2900, [3008]],
])("a fit that always ends as %s, and needs %s MB, is tried on %j", async (outcome, memoryMb, sizes) => {
  const run = await runOf(3, 50, { memoryMb });
  await run.search((item) => [item === 1 ? outcome : "done", 5]);
  expect(run.waves.map((wave) => wave.memoryMb)).toEqual(sizes);
  expect(await getDocument(run.store, runKeys(RUN).fault(0, 1))).toMatchObject({ cause: `it ${outcome}` });
});

test("a status has the wave that is out, and fits that end after a cancel are counted once", async () => {
  const run = await runOf(60, 50);
  const { wave } = await run.begin();
  for (const item of wave.items.slice(0, 20)) await run.invoke(wave, item, ["done", 100]);
  const { spentUsd, expectedUsd } = await run.status(40);
  expect(spentUsd).toBeCloseTo(run.billed, 9);
  expect(expectedUsd / spentUsd).toBeCloseTo(3.17, 1);

  await run.search(() => ["done", 1]);
  await run.invoke(wave, 21, ["done", 900]);
  await run.refit(1);
  expect((await run.status()).spentUsd).toBeCloseTo(run.billed, 9);
});

test("a step that dies is charged up to its timeout, and one that was replaced writes nothing", async () => {
  const run = await runOf(3, 50);
  const stale = await Ledger.open(run.store, RUN, { capacity: LAMBDA, memoryMb: 3008, usage: () => ({}) });
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 3_600_000);
  await run.refit(0).finally(() => clock.mockRestore());
  expect((await run.status()).spentUsd).toBeCloseTo(costOf(usageOf(900, 3008), DEFAULT_PRICES), 3);
  await expect(stale.close()).rejects.toThrow(/another execution/);
});

test("what the first release spent on a run still counts", async () => {
  const run = await runOf(3, 50);
  await putDocument(run.store, runKeys(RUN).plan, { usage: { gbSecond: 1000 } });
  await putDocument(run.store, runKeys(RUN).result({ round: 0, index: 0 }), { usage: { gbSecond: 500 } });
  expect(await run.step(0, (ledger) => ledger.usage().gbSecond)).toBe(1500);
});

test.each([
  [{ memoryMb: 1000 }, 5, /limits runs on a stack/],
  [{ ...LAMBDA, caps: { maxCostUsd: 500 } }, 501, /over the stack's cap of \$500/],
  [LAMBDA, "lots", /must be a number/],
])("a limit that cannot hold is refused (%#)", (capacity, usd, message) =>
  expect(setCostLimit(new MemoryStore(), RUN, usd, capacity)).rejects.toThrow(message),
);
