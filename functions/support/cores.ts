// Spreads an invocation's fits over the cores that a large function has. Each fit has one thread, so its result is the same.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { Usage } from "../../shared/base/cost.ts";
import type { Plan } from "../../shared/run/records.ts";
import { type BatchAddress, noteShardsLost } from "../../shared/run/steps/evaluate.ts";
import type { Session, SharedData } from "../../shared/run/steps/session.ts";
import type { TaskResult } from "../../shared/tuning/task.ts";
import { namedError } from "./handlers.ts";
import type { LambdaHost } from "./host.ts";
import { memoryMb, store } from "./stack.ts";

/** Lambda gives a function one vCPU for this much memory, and a share of the next for any more. */
const MB_PER_VCPU = 1769;

/** Some tasks of a batch, or the refit of one member of a blend. */
export type Call = BatchAddress | { readonly member: number };

export type FitMeasure = Pick<TaskResult, "error" | "fitSeconds">;

export interface ThreadRequest {
  readonly runId: string;
  readonly deadline: number;
  readonly call: Call;
  /** The run's data. It is left out if the thread has it already. */
  readonly data?: SharedData;
}

export interface ThreadReply {
  readonly paused?: boolean;
  readonly fits: readonly FitMeasure[];
  readonly requests: Usage;
  readonly error?: { readonly name: string; readonly message: string };
}

export const usableCores = (plan: Plan): number =>
  Math.min(availableParallelism(), Math.ceil(memoryMb / MB_PER_VCPU), Math.floor(memoryMb / plan.memoryMb));

class FitThread {
  // The thread's script lies among the handlers, so that it loads the user's own stages as they do.
  private readonly worker = new Worker(join(process.env.LAMBDA_TASK_ROOT ?? "", "handlers/thread.js"), {
    execArgv: [],
  });
  private dataHash: string | undefined;
  private pending: { resolve(reply: ThreadReply): void; reject(error: unknown): void } | undefined;

  constructor() {
    this.worker.on("message", (reply: ThreadReply) => this.pending?.resolve(reply));
    this.worker.on("error", (error) => this.pending?.reject(error));
    this.worker.on("exit", (code) => this.pending?.reject(new Error(`a fit's thread exited with code ${code}`)));
  }

  call({ data, ...request }: ThreadRequest): Promise<ThreadReply> {
    this.worker.postMessage({ ...request, data: data?.hash === this.dataHash ? undefined : data });
    this.dataHash = data?.hash;
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject };
    });
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}

/** The threads live as long as the function is warm, and keep the prefixes that they have fitted. */
const threads: FitThread[] = [];

/** Ends the worker threads, to free their memory. */
export async function stopThreads(): Promise<void> {
  await Promise.all(threads.splice(0).map((thread) => thread.stop()));
}

export async function onCores(
  session: Session,
  calls: readonly Call[],
  cores: number,
  host: LambdaHost,
  onFit?: (fit: FitMeasure) => void,
): Promise<{ paused: boolean }> {
  const { runId } = session.run;
  let data: SharedData | undefined;
  try {
    data = await session.shareData();
  } catch (error) {
    await noteShardsLost(store, runId, error);
    return { paused: false };
  }
  const waiting = [...calls];
  let paused = false;
  const work = async (thread: FitThread) => {
    for (let call = waiting.shift(); call && !paused; call = waiting.shift()) {
      const reply = await thread.call({ runId, deadline: host.deadline, call, data });
      host.charge(reply.requests);
      for (const fit of reply.fits) onFit?.(fit);
      if (reply.error) throw namedError(reply.error.name, reply.error.message);
      paused ||= reply.paused === true;
    }
  };
  const count = Math.min(cores, calls.length);
  if (threads.length > cores) await stopThreads();
  while (threads.length < count) threads.push(new FitThread());
  try {
    await Promise.all(threads.slice(0, count).map(work));
  } catch (error) {
    // Lambda would only freeze the others, and they would go on during the next invocation.
    await stopThreads();
    throw error;
  }
  return { paused };
}
