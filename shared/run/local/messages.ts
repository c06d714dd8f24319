import type { MessagePort } from "node:worker_threads";
import type { Importance } from "../../tuning/held-out-models.ts";
import type { Capacity } from "../host.ts";
import type { Failure } from "../records.ts";
import type { BatchAddress } from "../steps/evaluate.ts";
import type { Next } from "../steps/next.ts";
import type { SharedData } from "../steps/session.ts";

/** A file of custom stages and all that it imports, but for fanfold, as one CommonJS module. */
export interface StagesBundle {
  readonly path: string;
  readonly code: string;
}

/** Sent to a thread ahead of its first call for a run. */
export interface Assignment {
  readonly storeUri: string;
  readonly runId: string;
  readonly capacity: Capacity;
  readonly customStages?: StagesBundle;
  readonly data?: SharedData;
}

export type Call =
  | { readonly step: "evaluate"; readonly batch: BatchAddress }
  | { readonly step: "measure" }
  /** The port will bring one message: what another thread's `measure` came to. */
  | { readonly step: "refit"; readonly port?: MessagePort };

export interface Request {
  readonly assignment?: Assignment;
  readonly call: Call;
}

export type Reply =
  | { readonly next?: Next; readonly measured?: Importance }
  | { readonly failure: Failure; readonly outOfMemory: boolean };
