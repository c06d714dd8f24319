// Takes one run through its steps: plan and reduce on this thread, evaluate and refit on workers.

import { MessageChannel, type MessagePort } from "node:worker_threads";
import { RunError } from "../../base/errors.ts";
import { sha256 } from "../../base/json.ts";
import type { Store } from "../../store/store.ts";
import { splitKey } from "../../tuning/scoring/fold-fitter.ts";
import type { Capacity } from "../host.ts";
import { errorOf, type Plan } from "../records.ts";
import { noteShardsLost, recordFault } from "../steps/evaluate.ts";
import type { Next } from "../steps/next.ts";
import { plan } from "../steps/plan.ts";
import { reduce } from "../steps/reduce.ts";
import { Session } from "../steps/session.ts";
import type { Assignment, Call, StagesBundle } from "./messages.ts";
import { Thread } from "./thread.ts";

export interface Drive {
  readonly store: Store;
  readonly runId: string;
  readonly capacity: Capacity;
  readonly workers: number;
  /** The threads that have been started already. More are added as they are needed. */
  readonly threads: Thread[];
  readonly customStages?: StagesBundle;
  readonly leavesRefit?: boolean;
  readonly inspected?: Plan;
  readonly signal: AbortSignal;
}

/** A fault of the thread, as against an error of the step. */
class ThreadFault extends RunError {}

function memoryRemedy(cause: string, numThreads: number): string {
  if (/heap|memory limit/i.test(cause))
    return "Raise Node's limit with NODE_OPTIONS=--max-old-space-size=MEGABYTES, or take that candidate out of the grid.";
  return `If memory ran out, use fewer ${numThreads > 1 ? "--workers, " : ""}rows or features, or take that candidate out of the grid.`;
}

async function callTwice(
  thread: Thread,
  assignment: Assignment,
  call: Call,
  { signal, threads }: Drive,
): Promise<Next | undefined> {
  let reply = await thread.call(assignment, call);
  // A port goes down with the worker that it was given to.
  const again: Call = call.step === "refit" ? { step: "refit" } : call;
  if ("died" in reply && !signal.aborted) reply = await thread.call(assignment, again);
  if ("died" in reply)
    throw new ThreadFault(`its worker died twice (${reply.died}). ${memoryRemedy(reply.died, threads.length)}`);
  if (!("failure" in reply)) return reply.next;
  const { message } = reply.failure;
  if (reply.outOfMemory)
    throw new ThreadFault(`it ran out of memory (${message}). ${memoryRemedy(message, threads.length)}`);
  throw errorOf(reply.failure);
}

/** Returns how many fits there is room for at once. */
async function evaluateRound(drive: Drive, assignment: Assignment, next: Next & { step: "evaluate" }): Promise<number> {
  const { store, runId, threads, signal } = drive;
  const session = await Session.open(store, runId);
  const { tasks, batches } = await session.round(next.round);
  const byFold = new Map<string, number[]>();
  for (const batch of next.batches.toReversed()) {
    // Under a time limit there is one queue, so that candidates are completed in turn.
    const fold = session.tuning.maxSeconds ? "" : splitKey(tasks[batches[batch][0]]);
    byFold
      .set(fold, byFold.get(fold) ?? [])
      .get(fold)
      ?.push(batch);
  }
  const queues = [...byFold.values()].reverse();
  const claimed = new Set<number[]>();

  // A thread stays with its fold, whose fitted prefixes it holds; then it takes a free fold, and at last helps with another's.
  const work = async (thread: Thread) => {
    for (let queue: number[] = []; !signal.aborted; ) {
      if (queue.length === 0)
        queue = queues.find((each) => !claimed.has(each)) ?? queues.reduce((a, b) => (b.length > a.length ? b : a));
      claimed.add(queue);
      const batch = queue.pop();
      if (batch === undefined) return;
      const address = { round: next.round, batch };
      try {
        await callTwice(thread, assignment, { step: "evaluate", batch: address }, drive);
      } catch (error) {
        if (!(error instanceof ThreadFault)) throw error;
        if (!signal.aborted) await recordFault(store, runId, address, error.message);
      }
    }
  };
  const affordable = Math.max(1, Math.floor(drive.capacity.memoryMb / next.memoryMb));
  const room = Math.min(drive.workers, next.maxConcurrency, affordable);
  const count = Math.min(room, next.batches.length);
  while (threads.length < count) threads.push(new Thread());
  await Promise.all(threads.slice(0, count).map(work));
  return room;
}

async function assignmentFor({ store, runId, capacity, customStages }: Drive): Promise<Assignment> {
  const data = await (await Session.open(store, runId)).shareData();
  return { storeUri: store.uri(""), runId, capacity, customStages, data };
}

/** The port brings what the thread has measured or, if it failed, nothing. The refit then measures for itself. */
function measureOnThread(thread: Thread, assignment: Assignment): MessagePort {
  const { port1, port2 } = new MessageChannel();
  void thread.call(assignment, { step: "measure" }).then((reply) => {
    port1.postMessage("measured" in reply ? reply.measured : undefined);
    port1.close();
    return thread.stop();
  });
  return port2;
}

async function refitOnThread(drive: Drive, assignment: Assignment, room: number): Promise<Next> {
  const { store, runId, threads } = drive;
  const { blend, columnImportance } = (await Session.open(store, runId)).tuning;
  const numKept = columnImportance && !blend && assignment.data && room > 1 ? 2 : 1;
  // The other threads are done. Unless the data is shared, each holds a copy, whose memory the refit may need.
  const stopped = Promise.all(threads.splice(numKept).map((thread) => thread.stop()));
  if (!assignment.data) await stopped;
  threads[0] ??= new Thread();
  const port = threads[1] && measureOnThread(threads[1], assignment);
  try {
    return (await callTwice(threads[0], assignment, { step: "refit", port }, drive)) as Next;
  } catch (error) {
    throw error instanceof ThreadFault ? new RunError(`the refit did not finish: ${error.message}`) : error;
  }
}

export async function driveRun(drive: Drive): Promise<"done" | "cancelled"> {
  const { store, runId, signal } = drive;
  const host = { capacity: drive.capacity, stagesHash: drive.customStages && sha256(drive.customStages.code) };
  let assignment: Assignment | undefined;
  let room = 1;
  let next = await plan(store, runId, host, drive.inspected);
  while (next.step !== "done" && next.step !== "cancelled") {
    if (signal.aborted) return "cancelled";
    if (next.step === "refit" && drive.leavesRefit) return "done";
    if (next.step === "plan") {
      next = await plan(store, runId, host);
      continue;
    }
    assignment ??=
      (await assignmentFor(drive).catch((error: unknown) => noteShardsLost(store, runId, error))) ?? undefined;
    if (!assignment) next = { step: "plan" };
    else if (next.step === "refit") next = await refitOnThread(drive, assignment, room);
    else {
      room = await evaluateRound(drive, assignment, next);
      if (!signal.aborted) next = await reduce(store, runId, next.round, host);
    }
  }
  return next.step;
}
