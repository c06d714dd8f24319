// The seconds of the steps between a run's rounds, kept in the store so that the longest path survives a resume.
import { sumOf } from "../../base/arrays.ts";
import { mapConcurrently } from "../../base/concurrency.ts";
import { getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { runKeys } from "../run-keys.ts";

const PARALLEL_READS = 50;

/** For the plan or reduce step that wrote the round. If it is repeated, the first time stands. */
export async function recordOpening(store: Store, runId: string, round: number, seconds: number): Promise<void> {
  await putDocument(store, runKeys(runId).opening(round), { seconds }, { ifAbsent: true });
}

/** A time that was never recorded or cannot be read counts nothing, as it must not cost a run its result. */
export async function openingSeconds(store: Store, runId: string, numRounds: number): Promise<number> {
  const seconds = await mapConcurrently(Array.from({ length: numRounds }), PARALLEL_READS, async (_, round) => {
    const opening = await getDocument<{ seconds: number }>(store, runKeys(runId).opening(round)).catch(() => undefined);
    return opening?.seconds ?? 0;
  });
  return sumOf(seconds);
}

/** The time is in the key, so that one listing gives every part's. */
export async function recordShardPart(store: Store, runId: string, part: number, seconds: number): Promise<void> {
  await store.put(`${runKeys(runId).shardTimes}/${part}_${seconds.toFixed(3)}`, "");
}

export async function slowestShardPartSeconds(store: Store, runId: string): Promise<number> {
  const marks = await store.list(runKeys(runId).shardTimes);
  return marks.reduce((most, { key }) => Math.max(most, Number(key.slice(key.lastIndexOf("_") + 1))), 0);
}
