// Holds a run on a stack to limits.maxCostUsd. Begin, plan, reduce and the refit run one at a time, and each opens the
// ledger, so it has one writer; the invocations of a Map tell it what they used by their receipts.
import { randomUUID } from "node:crypto";
import { mapConcurrently } from "../../base/concurrency.ts";
import { addUsage, costOf, formatUsd, roundUpUsd, type Usage } from "../../base/cost.ts";
import { RunError } from "../../base/errors.ts";
import { getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import type { StackCapacity } from "../host.ts";
import { runKeys } from "../run-keys.ts";
import { recordFault } from "../steps/evaluate.ts";
import { type Accounts, limitOf, measuredWith, newAccounts, remainingUsd, usageOf } from "./accounts.ts";
import { refitUsd } from "./forecast.ts";
import { CostLimitError } from "./limit.ts";
import { type Job, newQueue, nextInLine, sendOut, takeBack, type Wave } from "./queue.ts";
import { listReceipts, type Receipt, readReceipts } from "./receipts.ts";
import { reserveUsd, worstItemUsd, worstStepUsd } from "./worst-case.ts";

/** The invocation that a step runs in. */
export interface Meter {
  readonly capacity: StackCapacity;
  readonly memoryMb: number;
  /** What this invocation has used so far. */
  usage(): Usage;
}

/** An item with no receipt never started: the step that sent it out lost its answer, and was tried again. */
const NEVER_STARTED: Receipt = { outcome: "transient", usage: {}, seconds: 0 };

const PARALLEL_WRITES = 16;

/** A run that stops at its limit suggests a new one: its forecast times this. */
const SUGGESTED_MARGIN = 1.25;

export class Ledger {
  private readonly id = randomUUID();
  private readonly usdAtOpening: number;
  readonly lastStepDied: boolean;

  private constructor(
    private readonly store: Store,
    private readonly runId: string,
    private readonly meter: Meter,
    private readonly accounts: Accounts,
    private readonly limitUsd: number,
  ) {
    this.usdAtOpening = this.usd(usageOf(accounts));
    this.lastStepDied = accounts.running !== undefined;
  }

  /** Counts what has been spent since the last step. A new execution forgets the last one's queue. */
  static async open(store: Store, runId: string, meter: Meter, { isNewExecution = false } = {}): Promise<Ledger> {
    const accounts =
      (await getDocument<Accounts>(store, runKeys(runId).spend)) ?? (await newAccounts(store, runId, meter.capacity));
    const ledger = new Ledger(store, runId, meter, accounts, await limitOf(store, runId, accounts, meter.capacity));
    ledger.chargeDeadStep();
    if (isNewExecution) ledger.dropQueue();
    accounts.running = { id: ledger.id, since: Date.now(), memoryMb: meter.memoryMb };
    await putDocument(store, runKeys(runId).spend, accounts);
    return ledger;
  }

  get maxConcurrency(): number {
    return this.accounts.terms.maxConcurrency;
  }

  /** What the whole run has used, this invocation included. */
  usage(): Usage {
    return addUsage([usageOf(this.accounts), this.meter.usage()]);
  }

  /** Reads the receipts of the wave that has ended, and gives the number of faults among them. */
  async settle(): Promise<number> {
    const { accounts, store, runId } = this;
    const { capacity } = this.meter;
    await this.countLateReceipts();
    const { queue } = accounts;
    if (!queue?.wave) return 0;
    const { wave, job } = queue;
    const receipts = (await readReceipts(store, runId, wave.id, wave.items)).map((receipt) => receipt ?? NEVER_STARTED);
    queue.wave = undefined;
    accounts.usage = addUsage([accounts.usage, ...receipts.map(({ usage }) => usage)]);
    for (const [at, item] of job.step === "evaluate" ? wave.items.entries() : []) {
      const earlierSeconds = queue.attempts[item]?.seconds;
      accounts.measured = measuredWith(accounts.measured, receipts[at], capacity.lambda.prices, earlierSeconds);
    }
    const givenUp = wave.items.flatMap((batch, at) => {
      const { cause } = receipts[at];
      return takeBack(queue, wave, batch, receipts[at], accounts.measured.peakMb, capacity) || !cause
        ? []
        : { batch, cause };
    });
    // Only a batch's fault is recorded, for reduce to report. Plan shards a failed part again, and reports that itself.
    if (job.step === "evaluate") {
      await mapConcurrently(givenUp, PARALLEL_WRITES, ({ batch, cause }) =>
        recordFault(store, runId, { round: job.round, batch }, cause),
      );
    }
    return receipts.filter(({ cause }) => cause).length;
  }

  /** Throws unless this invocation can afford to run to its timeout. */
  admitStep(): void {
    const worst = worstStepUsd(this.meter.capacity, this.accounts.terms.fits);
    if (this.usd(usageOf(this.accounts)) + worst > this.limitUsd) throw this.limitReached(worst);
  }

  enqueue(job: Job, items: readonly number[]): void {
    this.accounts.queue = newQueue(job, items);
  }

  /** As many items as could all run to their timeout, with enough left for the refit. Undefined if none are waiting. */
  nextWave(): { job: Job; wave: Wave } | undefined {
    const { accounts } = this;
    const { queue, terms, measured } = accounts;
    const { capacity } = this.meter;
    const next = queue && nextInLine(queue, capacity);
    if (!queue || !next) {
      accounts.queue = undefined;
      return undefined;
    }
    const each = worstItemUsd(capacity, next.memoryMb, terms.fitsPerInvocation);
    const kept = reserveUsd(capacity, terms.fits) + refitUsd(measured, terms.refits, capacity);
    const affordable = Math.floor((this.limitUsd - this.usd(this.usage()) - kept) / each);
    if (affordable < 1) throw this.limitReached(each + kept);
    const wave = { ...next, id: accounts.wavesSent++, items: next.items.slice(0, affordable) };
    sendOut(queue, wave);
    return { job: queue.job, wave };
  }

  /** Gives the dollars that this step has added to the accounts. */
  async close(): Promise<number> {
    const { accounts, store, runId } = this;
    const key = runKeys(runId).spend;
    // Stopping an execution does not stop its step, and by now the run may have been resumed.
    if ((await getDocument<Accounts>(store, key))?.running?.id !== this.id)
      throw new RunError(`another execution has taken run ${runId} over.`);
    accounts.usage = addUsage([accounts.usage, this.meter.usage()]);
    accounts.running = undefined;
    await putDocument(store, key, accounts);
    return this.usd(usageOf(accounts)) - this.usdAtOpening;
  }

  private usd(usage: Usage): number {
    return costOf(usage, this.meter.capacity.lambda.prices);
  }

  /** Charges for a step that died, as if it had run until now or to its timeout, whichever came first. */
  private chargeDeadStep(): void {
    const { accounts } = this;
    if (!accounts.running) return;
    const { since, memoryMb } = accounts.running;
    const seconds = Math.min(this.meter.capacity.lambda.timeoutSeconds, Math.max(0, Date.now() - since) / 1000);
    accounts.usage = addUsage([
      accounts.usage,
      { invocation: 1, transition: 1, gbSecond: (seconds * memoryMb) / 1024 },
    ]);
  }

  private dropQueue(): void {
    const { accounts } = this;
    if (accounts.queue?.wave) accounts.interrupted.push({ wave: accounts.queue.wave.id, receipts: 0, usage: {} });
    accounts.queue = undefined;
  }

  private async countLateReceipts(): Promise<void> {
    for (const counted of this.accounts.interrupted) {
      const items = await listReceipts(this.store, this.runId, counted.wave);
      if (items.length <= counted.receipts) continue;
      const receipts = await readReceipts(this.store, this.runId, counted.wave, items);
      counted.receipts = items.length;
      counted.usage = addUsage(receipts.map((receipt) => receipt?.usage));
    }
  }

  private limitReached(neededUsd: number): CostLimitError {
    const { accounts, runId, limitUsd } = this;
    const { capacity } = this.meter;
    const spent = this.usd(this.usage());
    const toCome = remainingUsd(accounts, accounts.terms.fits - accounts.measured.fits, capacity);
    const forecast =
      toCome === undefined ? "" : ` By the fits so far, the whole run costs about ${formatUsd(spent + toCome)}.`;
    const suggested = roundUpUsd(SUGGESTED_MARGIN * (spent + (toCome ?? spent) + neededUsd));
    const cap = capacity.caps?.maxCostUsd ?? Infinity;
    const raiseCap = suggested > cap ? `, once the stack's caps.maxCostUsd, now ${formatUsd(cap)}, allows that` : "";
    return new CostLimitError(
      `the run has spent ${formatUsd(spent)} of limits.maxCostUsd, ${formatUsd(limitUsd)}, and going on could take ` +
        `${formatUsd(neededUsd)} more before it could be stopped.${forecast} The finished fits are kept: ` +
        `\`fanfold resume ${runId} --max-cost-usd ${suggested}\` raises the limit and goes on${raiseCap}.`,
    );
  }
}
