// Carries out a thread's calls: in a worker, or on the caller's own thread where fanfold is bundled and has no worker file.
import { once } from "node:events";
import { openStore } from "../../store/locate.ts";
import type { Store } from "../../store/store.ts";
import { isOutOfMemory } from "../../tuning/scoring/task-scorer.ts";
import { failureOf } from "../records.ts";
import { evaluate } from "../steps/evaluate.ts";
import { measure, refit } from "../steps/refit.ts";
import { holdData } from "../steps/session.ts";
import type { Assignment, Call, Reply, Request, StagesBundle } from "./messages.ts";

let current: { assignment: Assignment; store: Store };

export async function answer(
  { assignment, call }: Request,
  register?: (stages: StagesBundle) => Promise<void>,
): Promise<Reply> {
  try {
    if (assignment && assignment !== current?.assignment) {
      const { storeUri, customStages, data } = assignment;
      current = { assignment, store: await openStore(storeUri) };
      if (customStages) await register?.(customStages);
      if (data) holdData(data);
    }
    const { runId, capacity } = current.assignment;
    if (call.step === "measure") return { measured: await measure(current.store, runId) };
    if (call.step === "refit") {
      const measured = call.port && once(call.port, "message").then(([message]) => message);
      return { next: await refit(current.store, runId, { capacity, measured }) };
    }
    await evaluate(current.store, runId, call.batch, { capacity });
    return {};
  } catch (error) {
    return { failure: failureOf(error), outOfMemory: isOutOfMemory(error) };
  }
}

let lastInLine: Promise<unknown> = Promise.resolve();

/** One call after another, since what a thread keeps between them is for one run at a time. */
export function answerInTurn(assignment: Assignment, call: Call): Promise<Reply> {
  const reply = lastInLine.then(() => answer({ assignment, call }));
  lastInLine = reply;
  return reply;
}
