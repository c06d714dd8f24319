import type { ParamSpecs } from "./spec.ts";

/** The size of a learner's training rows. */
export interface TrainingSize {
  readonly rows: number;
  /** Rows times features. */
  readonly cells: number;
  /** The cells that are stored, which is fewer in sparse vectors. */
  readonly values: number;
  /** The number of classes, or 1 for a regression. */
  readonly classes: number;
}

/** What a stage or evaluator says about itself. The rest of fanfold knows it by this alone. */
export interface Declaration<P extends ParamSpecs = ParamSpecs> {
  /** The class's name, and its `type` in an experiment. */
  readonly type: string;
  /** Spark's class for the same stage, if it has one. */
  readonly spark?: string;
  /** One sentence, for help and the stage reference. */
  readonly summary: string;
  readonly params: P;
  /** Set on a Transformer if each output row depends on its own input row alone, so it can run once for all folds. */
  readonly rowWise?: boolean;
  /**
   * Of a feature stage: it adds its output column and changes nothing else, so a blend can leave it out where nothing
   * reads that column. It drops no row, unless its `handleInvalid` is "skip", and then it is never left out.
   */
  readonly onlyAddsColumn?: boolean;
  /** Set on a Model if its params are all that it holds, so an experiment can describe it. */
  readonly paramsOnly?: boolean;
  /** Set on an Estimator if its `narrow` also honours the `sharing` params of the stages inside it. */
  readonly narrowsChildren?: boolean;
  /**
   * An iterative Estimator gives the names of its params for the most iterations, and for how many may pass without a
   * gain (0 for no early stopping). In a tuning it may then stop on a fold's validation rows: see
   * pipeline/early-stopping.ts. If its learning rate is scheduled over `iterations`, `stopAt` names the param that ends
   * a refit without changing that schedule.
   */
  readonly earlyStopping?: { readonly iterations: string; readonly patience: string; readonly stopAt?: string };
  /**
   * Set on an Estimator that numbers the distinct values of its inputs, and its `handleInvalid` says what a new value
   * does.
   */
  readonly indexesCategories?: boolean;
  /**
   * Set on a classifier if its raw scores do not order rows as its probabilities do, so a ranking metric should not
   * read them.
   */
  readonly rawScoresRankBadly?: boolean;
  /**
   * The kind of problem that an Evaluator scores. That gives a run its baseline and diagnostics, and lets `metrics`
   * name its siblings' metrics.
   */
  readonly problem?: "classification" | "regression";
  /** It may read columns that no param names on its own, as a formula does. */
  readonly readsAnyColumn?: boolean;
  /** The one column that `output` is made from, where params such as `inputCol` do not say. */
  inputBehind?(settings: Readonly<Record<string, unknown>>, output: string): string | undefined;
  /** A learner that copies or bins its rows estimates here the most bytes that a fit takes, beyond the rows themselves. */
  workingBytes?(size: TrainingSize, settings: Readonly<Record<string, unknown>>): number;
  /** It only holds other stages, which name themselves in errors. */
  readonly container?: boolean;
}
