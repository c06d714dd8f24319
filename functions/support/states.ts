// What the state machine and the functions hand each other. None of it grows with the size of the run.
import type { Failure } from "../../shared/run/records.ts";
import type { RunSummary } from "../../shared/run/status.ts";
import type { BatchAddress } from "../../shared/run/steps/evaluate.ts";

/** The errors that the state machine tells apart by name. */
export const ERRORS = {
  /** The fit has saved its state. It is an error to retry, since a loop would add two transitions to every fit. */
  paused: "FitPaused",
  /** Trying again may help. */
  transient: "StoreError",
  /** Trying again cannot help. */
  final: "RunError",
  outOfMemory: "OutOfMemory",
  timedOut: "Sandbox.Timedout",
  throttled: "Lambda.TooManyRequestsException",
  /** An execution ends with this one if its input never became a run. */
  refused: "Refused",
  cancelled: "Cancelled",
} as const;

/** As a Catch gives it. */
export interface CaughtError {
  readonly Error: string;
  readonly Cause?: string;
}

export interface Run {
  readonly runId: string;
  /** How many invocations the account's quota has room for. */
  readonly slots: number;
}

/** What a Map needs. */
export interface Fan {
  readonly itemsKey: string;
  readonly maxConcurrency: number;
}

export type Output = Pick<RunSummary, "runId" | "reportUri" | "modelUri" | "metricName" | "bestMetric" | "bestParams">;

export type Step =
  | (Fan & { readonly step: "shard" })
  | (Fan & { readonly step: "evaluate" | "evaluateLarge"; readonly round: number })
  | { readonly step: "reduce"; readonly round: number }
  | { readonly step: "plan" | "refit" | "cancelled" }
  | { readonly step: "done"; readonly output: Output }
  | { readonly step: "failed"; readonly failure: Failure };

export type Refusal = { readonly step: "refused"; readonly cause: string };

export type State = Run & Step;

export type FitEvent = { readonly runId: string } & BatchAddress;
