// Each invocation of a Map leaves a receipt: its own, or one that is written for it after it has died.
import { mapConcurrently } from "../../base/concurrency.ts";
import type { Usage } from "../../base/cost.ts";
import { DamagedDocumentError, getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { runKeys } from "../run-keys.ts";

/** As many reads at once as the S3 client has sockets. */
const PARALLEL_READS = 50;

/** `transient` may pass by itself, and `final` would only happen again. */
export type Fault = "died" | "timedOut" | "transient" | "final";

export interface Receipt {
  readonly outcome: "done" | "paused" | Fault;
  /** What caused a fault, in the user's terms. */
  readonly cause?: string;
  readonly usage: Usage;
  readonly seconds: number;
  /** How many results the invocation stored. */
  readonly fits?: number;
  readonly peakMb?: number;
}

export async function putReceipt(store: Store, runId: string, wave: number, item: number, receipt: Receipt) {
  await putDocument(store, runKeys(runId).receipt(wave, item), receipt);
}

/** The items of a wave that have a receipt so far. */
export async function listReceipts(store: Store, runId: string, wave: number): Promise<number[]> {
  const objects = await store.list(runKeys(runId).receipts(wave));
  return objects.map(({ key }) => Number.parseInt(key.slice(key.lastIndexOf("/") + 1), 10));
}

export const readReceipts = (store: Store, runId: string, wave: number, items: readonly number[]) =>
  mapConcurrently(items, PARALLEL_READS, (item) =>
    getDocument<Receipt>(store, runKeys(runId).receipt(wave, item)).catch((error: unknown) => {
      if (!(error instanceof DamagedDocumentError)) throw error;
      return undefined;
    }),
  );
