// What the state machine and the functions hand each other. None of it grows with the size of the run.
import type { Wave } from "../../shared/run/budget/queue.ts";
import type { Failure } from "../../shared/run/records.ts";
import type { RunSummary } from "../../shared/run/status.ts";
import type { BatchAddress } from "../../shared/run/steps/evaluate.ts";

/** The errors that the state machine tells apart by name. */
export const ERRORS = {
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

/** Transient faults of the Lambda service itself, which are worth retrying. */
export const SERVICE_ERRORS = [
  "Lambda.ServiceException",
  "Lambda.AWSLambdaException",
  "Lambda.SdkClientException",
  "Lambda.ClientExecutionTimeoutException",
];

/** An error as a Step Functions Catch passes it on. */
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
  readonly wave: Omit<Wave, "items">;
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

export interface ItemEvent {
  readonly runId: string;
  /** The wave that the item went out in. It is absent in an execution that began before runs had waves. */
  readonly wave?: Fan["wave"];
  /** How often Lambda has throttled this item. */
  readonly retries?: number;
}

export type FitEvent = ItemEvent & BatchAddress;
