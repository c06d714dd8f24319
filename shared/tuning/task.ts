import type { PositiveClass } from "../evaluation/evaluator.ts";
import type { Batch } from "../io/batch.ts";
import type { FoldDiagnostics } from "./scoring/diagnostics.ts";
import type { CandidateParams } from "./search/space.ts";

/** One fit and its scores. */
export interface Task {
  /** The candidate's place in its search. */
  readonly candidate: number;
  readonly params: CandidateParams;
  /** Left out to train on all the rows that an outer fold trains on, and score on those that it holds out. */
  readonly fold?: number;
  /** In nested cross-validation: the outer fold whose training rows are being searched. */
  readonly outer?: number;
  /** The share of the training rows to use, if not all. */
  readonly fraction?: number;
  readonly keepPredictions?: boolean;
  /** Whether the task may be skipped when the time limit is reached. */
  readonly optional?: boolean;
}

/** The validation loss of a fit that stopped early. */
export interface ValidationCurve {
  /** How many iterations the fit ran. */
  readonly iterations: number;
  readonly bestIteration: number;
  readonly bestLoss: number;
  /** The loss at the iterations that `condenseCurve` samples. */
  readonly losses: readonly number[];
  /** It stopped on the fold's validation rows, not on rows of its own. */
  readonly onScoredRows: boolean;
}

export interface TaskResult {
  readonly metric: number | null;
  /** Why `metric` is null. */
  readonly error?: string;
  /** The time limit cut the task, so there is neither a metric nor an error. */
  readonly outOfTime?: boolean;
  readonly metrics?: Readonly<Record<string, number | null>>;
  readonly scoredRows?: number;
  /** The validation rows that the stages dropped, if any. The checksum tells two sets of rows of one size apart. */
  readonly skipped?: { readonly rows: number; readonly checksum: number };
  /** The positive class of each metric that has one, by the metric's name. */
  readonly positives?: Readonly<Record<string, PositiveClass>>;
  readonly trainMetric?: number | null;
  readonly baselineMetric?: number | null;
  readonly warnings?: readonly string[];
  readonly curve?: ValidationCurve;
  readonly fitSeconds: number;
  readonly scoreSeconds: number;
  /** What the task would take with nothing cached or shared. A failure may lack it, and early results do. */
  readonly aloneSeconds?: number;
  // `diagnostics` and `predictions` are large, so a run drops them after reading, and reads only the winner's again.
  readonly diagnostics?: FoldDiagnostics;
  readonly predictions?: Batch;
  /** With `predictions`, where an indexer numbered the classes: what each number stands for in this fold. */
  readonly predictedClasses?: readonly string[];
}

/** Where a result is: its round, and its task's place in that round. */
export interface TaskAddress {
  readonly round: number;
  readonly index: number;
}

/** A candidate that was scored on all the rows of every fold, so that a blend may use it. A run stores it as JSON. */
export interface ScoredCandidate {
  /** The candidate's place in its search. */
  readonly candidate: number;
  readonly params: CandidateParams;
  /** Where its result on each fold is. */
  readonly results: readonly TaskAddress[];
}

/** Asks for tasks a round at a time, and is given their results in the same order. It must be deterministic: it is replayed. */
export type Rounds<Outcome> = Generator<readonly Task[], Outcome, readonly Finished[]>;

export type Finished = TaskResult & TaskAddress;

export function describeTask({ candidate, params, fold, outer }: Task): string {
  const places = [fold !== undefined && `fold ${fold}`, outer !== undefined && `outer fold ${outer}`].filter(Boolean);
  return `candidate ${candidate} ${JSON.stringify(params)} on ${places.join(" of ")}`;
}
