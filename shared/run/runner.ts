import type { Store } from "../store/store.ts";
import type { Experiment } from "./experiment/schema.ts";
import type { Capacity } from "./host.ts";

/** Whether anything is still working on a run. Asked only of a run whose store does not say how it ended. */
export type Liveness =
  | { readonly state: "alive" }
  /** Stopped on purpose, from outside. */
  | { readonly state: "stopped" }
  | { readonly state: "dead"; readonly cause: string };

/** Calls the steps of runs: on threads, or on a stack. */
export interface Runner {
  readonly store: Store;
  capacity(): Promise<Capacity>;
  /** Throws an InputError for a data uri that runs may not read. `field` is where the uri stands. */
  checkDataUri(uri: string, field: string): Promise<void>;
  /** For steps that may be of an earlier release: the experiment to send them. Throws an InputError if they cannot run it. */
  adapt?(experiment: Experiment): Experiment;
  /** Throws an InputError if the steps would ignore a cost limit that is changed after the run began. */
  checkNewLimit?(): void;
  /** Sets a run going and returns at once. It does nothing if the run is alive. */
  launch(runId: string): Promise<void>;
  liveness(runId: string): Promise<Liveness>;
  /** Whether this very process is doing the run's work, so that the run stops when the process does. */
  runsHere?(runId: string): boolean;
  /** Stops starting fits. The run has been marked as cancelled already. */
  halt(runId: string): Promise<void>;
}
