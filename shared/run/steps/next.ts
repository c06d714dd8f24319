/** What a runner is to do after a step. */
export type Next =
  /** The shards were lost; plan rebuilds them. */
  | { readonly step: "plan" }
  /** Evaluate each of these batches, which may be none, and then reduce the round. */
  | {
      readonly step: "evaluate";
      readonly round: number;
      readonly batches: readonly number[];
      readonly maxConcurrency: number;
      /** What one fit is expected to need. */
      readonly memoryMb: number;
    }
  /** Run the refit. A refit that has paused returns this too, to be called again. */
  | { readonly step: "refit" }
  | { readonly step: "done" }
  | { readonly step: "cancelled" };
