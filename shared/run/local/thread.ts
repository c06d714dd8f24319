// This file loads nothing heavy, so that the command can start threads while it is still loading the rest.
import { Worker } from "node:worker_threads";
import { builtFile } from "../../base/package-files.ts";
import type { Assignment, Call, Reply, Request } from "./messages.ts";

/** A worker that takes one call at a time. If it dies, the next call starts another. */
export class Thread {
  /** The worker's script. Where fanfold is bundled into another program there is none, and calls run on this thread. */
  private readonly file = builtFile("worker.cjs");
  private worker: Worker | undefined;
  private assigned: Assignment | undefined;
  private settle: ((reply: Reply | { died: string }) => void) | undefined;

  constructor() {
    if (this.file) this.start(this.file);
  }

  call(assignment: Assignment, call: Call): Promise<Reply | { died: string }> {
    if (!this.file) return import("./answer.ts").then(({ answerInTurn }) => answerInTurn(assignment, call));
    const worker = this.worker ?? this.start(this.file);
    const request: Request = { assignment: this.assigned === assignment ? undefined : assignment, call };
    this.assigned = assignment;
    worker.ref();
    worker.postMessage(request, call.step === "refit" && call.port ? [call.port] : []);
    return new Promise((resolve) => {
      this.settle = (reply) => {
        worker.unref();
        resolve(reply);
      };
    });
  }

  async stop(): Promise<void> {
    await this.worker?.terminate();
  }

  private start(file: string): Worker {
    const worker = new Worker(file, { execArgv: [] });
    let cause: string | undefined;
    worker.on("message", (reply: Reply) => this.settle?.(reply));
    worker.on("error", (error) => {
      cause = error.message;
    });
    worker.on("exit", (code) => {
      [this.worker, this.assigned] = [undefined, undefined];
      this.settle?.({ died: cause ?? `exit code ${code}` });
    });
    worker.unref();
    this.worker = worker;
    return worker;
  }
}
