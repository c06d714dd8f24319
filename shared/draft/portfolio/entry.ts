// An entry of the portfolio: a candidate as data, before it is sized to a table.
import type { Params } from "../yaml.ts";

/** The vectors that a learner may read. draft/features.ts makes each. */
export type Input =
  "table" | "encoded" | "narrowed" | "crosses" | "manyCrosses" | "scaled" | "binned" | "terms" | "pieces";

/** What a table must be like for an entry to apply. */
export type Condition =
  /** It has text, or sparse vectors. */
  | "sparse"
  | "text"
  /** It has many columns beside its rows. */
  | "wide"
  /** It has under 10,000 rows, or more than two classes. On other tables a forest is slow, and adds little. */
  | "shortOrManyClasses"
  /** Its label is a number with a long tail of high values. */
  | "skewed"
  /** The same, and every label is above 0. */
  | "positiveSkewed";

export interface Entry {
  /** The stage's id in a draft. */
  readonly id: string;
  /** A sentence for the draft. Entries without one are written a line each. */
  readonly about?: string;
  readonly kind: "booster" | "tabularNetwork" | "network" | "extraTrees" | "linear" | "lasso";
  readonly input: Input;
  /**
   * How long it trains, where 1 is usual for the kind and the table. A network's epochs are multiplied by it, and a
   * booster's learning rate is divided by it.
   */
  readonly effort?: number;
  /** The stage's own params. A linear model's `penalty` is of the summed loss, and becomes its regParam. */
  readonly params: Params;
  readonly when?: Condition;
  /** Its measured time, over what the formula for its kind gives. */
  readonly costFactor?: number;
}
