// What a run on a stack has spent, as it is stored.

import { addUsage, costOf, type Prices, type Usage } from "../../base/cost.ts";
import { getDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { checkExperiment } from "../estimate.ts";
import { usageWithoutAccounts } from "../format-1-runs.ts";
import type { Limits, StackCapacity } from "../host.ts";
import { readRun } from "../records.ts";
import { runKeys } from "../run-keys.ts";
import { type Measured, NOTHING_MEASURED, refitUsd, remainingFitsUsd } from "./forecast.ts";
import { changedCostLimit } from "./limit.ts";
import type { Queue } from "./queue.ts";
import { listReceipts, type Receipt, readReceipts } from "./receipts.ts";

/** A status estimates the cost of the running wave from this many of its receipts. */
const SAMPLED_RECEIPTS = 8;

export interface Accounts {
  /** The experiment's limits, and how much work it asks for. */
  readonly terms: Limits & { fits: number; fitsPerInvocation: number; refits: number };
  usage: Usage;
  measured: Measured;
  wavesSent: number;
  queue?: Queue;
  /** Waves whose execution was stopped. Their invocations ran on, so their receipts may come at any time. */
  readonly interrupted: { readonly wave: number; receipts: number; usage: Usage }[];
  /** Set while a step runs. If the next one finds it, that step has died. */
  running?: { readonly id: string; readonly since: number; readonly memoryMb: number };
}

export interface CostStatus {
  /** What has been spent so far. While fits are running, it is worked out from a few of them. */
  readonly spentUsd: number;
  /** What the whole run is expected to cost. It is known once a fit has been measured. */
  readonly expectedUsd?: number;
  readonly limitUsd: number;
}

export async function newAccounts(store: Store, runId: string, capacity: StackCapacity): Promise<Accounts> {
  const { experiment } = await readRun(store, runId);
  const { tuning, estimate } = checkExperiment(experiment, capacity);
  const { limits, fits, candidates } = estimate;
  const refits = tuning.blend?.members === "refit" ? Math.min(tuning.blend.maxMembers, candidates) : 1;
  return {
    terms: { ...limits, fits, fitsPerInvocation: experiment.fitsPerInvocation ?? 1, refits },
    usage: await usageWithoutAccounts(store, runId),
    measured: NOTHING_MEASURED,
    wavesSent: 0,
    interrupted: [],
  };
}

export const usageOf = ({ usage, interrupted }: Accounts): Usage =>
  addUsage([usage, ...interrupted.map((wave) => wave.usage)]);

export const limitOf = async (store: Store, runId: string, { terms }: Accounts, { caps }: StackCapacity) =>
  Math.min((await changedCostLimit(store, runId)) ?? terms.maxCostUsd, caps?.maxCostUsd ?? Infinity);

/** `earlierSeconds` were spent on the same item before it paused. */
export function measuredWith(measured: Measured, receipt: Receipt, prices: Prices, earlierSeconds = 0): Measured {
  const { fits = 0, peakMb = 0, seconds, usage, outcome } = receipt;
  const fitSeconds = outcome === "done" || outcome === "paused" ? (earlierSeconds + seconds) / Math.max(1, fits) : 0;
  return {
    fits: measured.fits + fits,
    usd: measured.usd + costOf(usage, prices),
    longestFitSeconds: Math.max(measured.longestFitSeconds, fitSeconds),
    peakMb: Math.max(measured.peakMb, peakMb),
  };
}

/** What is still to be spent on `remainingFits` and the refit. Undefined until a fit has been measured. */
export function remainingUsd({ terms, measured }: Accounts, remainingFits: number, capacity: StackCapacity) {
  const onFits = remainingFitsUsd(measured, remainingFits);
  return onFits === undefined ? undefined : onFits + refitUsd(measured, terms.refits, capacity);
}

/** A run's cost so far and its forecast, or undefined before it has begun. Leave `remainingFits` out once it has finished. */
export async function costStatus(
  store: Store,
  runId: string,
  capacity: StackCapacity,
  remainingFits: number | undefined,
): Promise<CostStatus | undefined> {
  const accounts = await getDocument<Accounts>(store, runKeys(runId).spend);
  if (!accounts) return undefined;
  const { prices } = capacity.lambda;
  let spentUsd = costOf(usageOf(accounts), prices);
  const { wave, job } = accounts.queue ?? {};
  if (wave && job?.step === "evaluate") {
    const ended = await listReceipts(store, runId, wave.id);
    const stride = Math.ceil(ended.length / SAMPLED_RECEIPTS);
    const sampled = ended.filter((_, at) => at % stride === 0);
    for (const receipt of await readReceipts(store, runId, wave.id, sampled)) {
      if (!receipt) continue;
      accounts.measured = measuredWith(accounts.measured, receipt, prices);
      spentUsd += (costOf(receipt.usage, prices) * ended.length) / sampled.length;
    }
  }
  const toCome = remainingFits === undefined ? 0 : remainingUsd(accounts, remainingFits, capacity);
  return {
    spentUsd,
    expectedUsd: toCome === undefined ? undefined : spentUsd + toCome,
    limitUsd: await limitOf(store, runId, accounts, capacity),
  };
}
