// Refits one member of a blend ahead of the refit, so that a runner with several cores can fit several at once.

import { createFitContext } from "../../base/fit-context.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import type { PackedStage } from "../../persistence/packed-stage.ts";
import { Estimator, type Transformer } from "../../pipeline/stage.ts";
import { getBinaryDocument, putBinaryDocument } from "../../store/binary-documents.ts";
import type { Store } from "../../store/store.ts";
import type { ReadRefitted } from "../../tuning/blend/assemble.ts";
import { MemberRefit } from "../../tuning/blend/member-refit.ts";
import { candidateOutputs } from "../../tuning/blend/outputs.ts";
import { configure } from "../../tuning/candidate.ts";
import type { Host } from "../host.ts";
import { requireDocument } from "../records.ts";
import { runKeys } from "../run-keys.ts";
import { runPausable } from "./checkpoint.ts";
import { idOf, pack, unpack } from "./fold-store.ts";
import type { Ranking } from "./reduce.ts";
import { Session } from "./session.ts";

interface Refitted {
  readonly stages: { readonly files: PackedStage | undefined; readonly warnings: readonly string[] }[];
  /** The fit's time, added up over its pauses. Earlier releases did not record it. */
  readonly seconds?: number;
}

async function membersOf(store: Store, { run, tuning }: Session) {
  if (tuning.blend?.members !== "refit") return [];
  return (await requireDocument<Ranking>(store, runKeys(run.runId).ranking)).blend?.members ?? [];
}

/** The candidates that the refit would have to fit. */
export async function membersToRefit(store: Store, session: Session): Promise<number[]> {
  const keys = runKeys(session.run.runId);
  const candidates = (await membersOf(store, session)).map(({ candidate }) => candidate);
  const done = await Promise.all(candidates.map((candidate) => store.head(keys.refittedMember(candidate))));
  return candidates.filter((_, at) => !done[at]);
}

/** If it has `paused`, call it again. A member that fails here is left to the refit, which says what is wrong. */
export async function refitMember(
  store: Store,
  runId: string,
  candidate: number,
  host: Host,
): Promise<{ paused: boolean }> {
  const keys = runKeys(runId);
  const session = await Session.open(store, runId);
  const { tuning } = session;
  const { params } = (await membersOf(store, session)).filter((member) => member.candidate === candidate)[0];
  const { stages } = candidateOutputs(tuning, configure(tuning.estimator, params));
  const elapsed = stopwatch();
  try {
    const refitted = await runPausable(store, host, `${keys.checkpoint("refit")}-${candidate}`, async (pausing) => {
      const warnings: string[] = [];
      const context = createFitContext({ ...pausing, warn: (message) => warnings.push(message) });
      const fitted: Refitted = { stages: [] };
      const refitting = new MemberRefit(await session.allRows());
      const before: Transformer[] = [];
      for (const stage of stages) {
        const model = stage instanceof Estimator ? await refitting.fit(stage, before, context) : (stage as Transformer);
        fitted.stages.push({ files: await pack(model), warnings: warnings.splice(0) });
        before.push(model);
      }
      return fitted;
    });
    if (!refitted) return { paused: true };
    const seconds = refitted.earlierSeconds + elapsed();
    await putBinaryDocument(store, keys.refittedMember(candidate), {
      stages: refitted.stages,
      seconds,
    } satisfies Refitted);
    return { paused: false };
  } catch {
    return { paused: false };
  }
}

/** `onRead` is told how long each member took to fit. */
export const refittedMemberReader =
  (store: Store, runId: string, onRead?: (seconds: number) => void): ReadRefitted =>
  async (candidate) => {
    const refitted = await getBinaryDocument<Refitted>(store, runKeys(runId).refittedMember(candidate));
    if (refitted?.seconds) onRead?.(refitted.seconds);
    const entries = refitted?.stages.flatMap(({ files, warnings }) =>
      files ? [[idOf(files), { load: () => unpack(files), warnings }] as const] : [],
    );
    return entries && Object.fromEntries(entries);
  };
