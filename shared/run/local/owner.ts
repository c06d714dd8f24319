// Which process is working on a local run. Only one is at a time.
import { hostname } from "node:os";
import { DamagedDocumentError, getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { runKeys } from "../run-keys.ts";

export const HEARTBEAT_MS = 10_000;
const SILENCE_MS = 120_000;
const PROCESS_STARTED_AT = Date.now() - 1000 * process.uptime();

export interface Owner {
  readonly host: string;
  readonly pid: number;
  readonly seenAt: number;
  /** It has stopped working on the run, though its process may live on. */
  readonly released?: boolean;
}

const thisProcess = (): Owner => ({ host: hostname(), pid: process.pid, seenAt: Date.now() });

function isProcessAlive({ pid, seenAt }: Owner): boolean {
  // A container that is started again gives its process the id that the last one had.
  if (pid === process.pid) return seenAt >= PROCESS_STARTED_AT;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export const isAtWork = (owner: Owner | undefined): boolean =>
  owner !== undefined &&
  !owner.released &&
  Date.now() - owner.seenAt < SILENCE_MS &&
  (owner.host !== hostname() || isProcessAlive(owner));

/** A damaged record, as a crash may leave, is as good as none. */
export const readOwner = (store: Store, runId: string): Promise<Owner | undefined> =>
  getDocument<Owner>(store, runKeys(runId).owner).catch((error: unknown) =>
    error instanceof DamagedDocumentError ? undefined : Promise.reject(error),
  );

/** False if another is at work on the run. The write is conditional, so of two that try at once only one gets it. */
export async function claimRun(store: Store, runId: string): Promise<boolean> {
  const key = runKeys(runId).owner;
  const seen = await store.head(key);
  if (seen && isAtWork(await readOwner(store, runId))) return false;
  return putDocument(store, key, thisProcess(), seen ? { ifVersion: seen.version } : { ifAbsent: true });
}

/** Says that the owner is still at work or, with `released`, that it has stopped. Nothing is written for a run that has been deleted. */
export async function renewClaim(store: Store, runId: string, { released = false } = {}): Promise<void> {
  const key = runKeys(runId).owner;
  const seen = await store.head(key);
  if (seen) await putDocument(store, key, { ...thisProcess(), released }, { ifVersion: seen.version });
}
