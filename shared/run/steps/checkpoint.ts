import { FitPaused, type PausedStates } from "../../base/fit-context.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import { getBinaryDocument, putBinaryDocument } from "../../store/binary-documents.ts";
import type { Store } from "../../store/store.ts";
import type { Pausing } from "../../tuning/scoring/fold-fitter.ts";
import type { Host } from "../host.ts";

interface Checkpoint {
  readonly states: PausedStates;
  /** What the fit has taken so far. Early checkpoints lack it. */
  readonly seconds?: number;
}

/**
 * Runs a fit from its checkpoint at `key`, if it has one. Undefined if it paused again, with a new checkpoint saved.
 * `earlierSeconds` is what its parts before this one took.
 */
export async function runPausable<T extends object>(
  store: Store,
  { shouldPause }: Host,
  key: string,
  fit: (pausing: Pausing) => Promise<T>,
): Promise<(T & { readonly earlierSeconds: number }) | undefined> {
  // A checkpoint only saves time, so one that cannot be read is as good as none.
  const earlier = shouldPause && (await getBinaryDocument<Checkpoint>(store, key));
  const earlierSeconds = earlier?.seconds ?? 0;
  const elapsed = stopwatch();
  try {
    return { ...(await fit({ shouldPause, states: earlier?.states ?? new Map() })), earlierSeconds };
  } catch (error) {
    if (!(error instanceof FitPaused)) throw error;
    await putBinaryDocument(store, key, {
      states: error.states,
      seconds: earlierSeconds + elapsed(),
    } satisfies Checkpoint);
    return undefined;
  }
}
