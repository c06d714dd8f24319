import type { CandidateParams } from "./search/space.ts";
import type { ThresholdRule } from "./threshold/rule.ts";

/** A metric that is undefined is null. */
export interface Scores {
  readonly foldMetrics: readonly (number | null)[];
  readonly avgMetric: number | null;
  /** The standard deviation over the folds, dividing by their number, as PySpark does. */
  readonly stdMetric: number | null;
  /** The folds that have only one class to rank, if there are any. Spark's 0 or 1 stands for them in the figures above. */
  readonly undefinedFolds?: readonly number[];
  /** The mean without `undefinedFolds`. */
  readonly avgOfDefinedFolds?: number | null;
}

/** How many iterations a candidate needs, if its learner stopped early in each fold. */
export interface EarlyStoppingReport {
  /** The iteration at which the mean of the folds' validation curves is lowest. The refit runs this many. */
  readonly iterations: number;
  /** Each fold's own best iteration, at which it was scored. */
  readonly foldIterations: readonly number[];
  /** The estimated share by which scoring each fold at its own best lowers the loss. Needs two folds or more. */
  readonly optimism?: number;
  /** The params that the refit sets on top of the candidate's own, such as the number of iterations. */
  readonly refitParams: CandidateParams;
}

export interface CandidateReport extends Scores {
  readonly params: CandidateParams;
  /** How many rows its score rests on in each fold. Early reports lack it. */
  readonly scoredRows?: readonly (number | null)[];
  /** The best has rank 1. Candidates that were scored in full come first, then those stopped early, then those without a score. */
  readonly rank: number;
  /** Why there is no `avgMetric`. */
  readonly error?: string;
  /** Why the search gave it up. Its scores are those it had by then, and it cannot win. */
  readonly stopped?: string;
  /** Whether its difference from the winner is too small for the folds to tell from chance. */
  readonly tiedWithBest?: boolean;
  /** The further `metrics`, by name. */
  readonly metrics?: Readonly<Record<string, Scores>>;
  /** Its scores on the training rows, if `trainScores` was set. */
  readonly train?: Scores;
  readonly earlyStopping?: EarlyStoppingReport;
}

export interface FoldReport {
  readonly trainRows: number;
  readonly validationRows: number;
  /** How many validation rows each class of the data has. */
  readonly labelCounts?: Readonly<Record<string, number>>;
}

/** How the winner, or the blend, did on the rows that it was validated on. */
export type Diagnostics =
  | {
      readonly kind: "confusion";
      readonly labels: readonly string[];
      /** `counts[actual][predicted]` */
      readonly counts: readonly (readonly number[])[];
    }
  | {
      readonly kind: "residuals";
      /** An evenly spaced sample of [label, prediction]. */
      readonly points: readonly (readonly [number, number])[];
    };

export interface NestedReport extends Scores {
  /** What the search chose inside each outer fold; null where every candidate failed. */
  readonly bestParams: readonly (CandidateParams | null)[];
}

/** The model of a search with `blend`. Each fold is scored with weights that were chosen without its rows. */
export interface BlendReport extends Scores {
  /** Heaviest first. The weights sum to 1. */
  readonly members: readonly { readonly candidate: number; readonly weight: number }[];
  /** A member is the mean of its folds' models, or one model that was refitted on all the rows. */
  readonly fittedOn: "folds" | "allRows";
  readonly numModels: number;
  /** Present if the saved model has one. */
  readonly secondLayer?: {
    /** In the order of `members`. */
    readonly weights: readonly number[];
    /** How much of the answer is the layer's. The rest is the weighted mean's. */
    readonly share: number;
    readonly penalty: number;
    /** The share of the weighted mean's log loss or squared error that it saved, on rows that fitted neither. */
    readonly gain: number;
  };
  /** The held-out loss of a weighted mean of only the search's first `candidates`, which took `fits`. Early reports lack it. */
  readonly byFits?: readonly { readonly fits: number; readonly candidates: number; readonly loss: number }[];
  readonly byFitsLoss?: "logLoss" | "rmse" | "mae";
  /** The further `metrics`, by name. */
  readonly metrics?: Readonly<Record<string, Scores>>;
}

export interface ClassMetrics {
  readonly label: string;
  /** How many validation rows have this label. */
  readonly rows: number;
  /** Null if the class was never predicted. */
  readonly precision: number | null;
  /** Null if no validation row has the class. */
  readonly recall: number | null;
  readonly f1: number;
}

/** The scores of predicting the positive class wherever its probability is above some threshold. Rows count by the evaluator's weights. */
export interface DecisionScores {
  /** Null if no row is predicted positive. */
  readonly precision: number | null;
  readonly recall: number;
  readonly falsePositiveRate: number;
  readonly f1: number;
  readonly accuracy: number;
  /** The share of the rows that are predicted positive. */
  readonly predictedPositive: number;
}

/** How a model of two classes does as its threshold moves, on the validation rows of all folds. */
export interface Curves {
  readonly positiveLabel: string;
  readonly positiveShare: number;
  /** [false positive rate, recall] */
  readonly roc: readonly (readonly [number, number])[];
  /** [recall, precision] */
  readonly precisionRecall: readonly (readonly [number, number])[];
  /** Groups of rows by rising probability, with the share of each that is positive. This and `thresholds` need probabilities. */
  readonly calibration?: readonly { readonly predicted: number; readonly observed: number; readonly share: number }[];
  readonly thresholds?: readonly (DecisionScores & { readonly threshold: number })[];
}

/** Each fold is scored at the threshold that the other folds choose. */
export interface ThresholdReport extends DecisionScores {
  /** The model predicts `positiveLabel` where its probability is above this. */
  readonly threshold: number;
  readonly positiveLabel: string;
  readonly rule: ThresholdRule;
}

export interface ColumnImportance {
  readonly column: string;
  /** How much worse the metric gets, on rows that the model was not fitted on, when the column is shuffled. */
  readonly importance: number;
}

/** What is known of the final model, be it the winner or a blend. */
export interface ModelFindings {
  readonly diagnostics?: Diagnostics;
  readonly classMetrics?: readonly ClassMetrics[];
  readonly curves?: Curves;
  readonly threshold?: ThresholdReport;
  /** How much each column matters, largest first. */
  readonly columnImportance?: readonly ColumnImportance[];
}

/** What a search found. Apart from `timing`, and unless it has a `timeLimit`, it depends on data, params and seed alone. */
export interface TuningReport extends ModelFindings {
  readonly metricName: string;
  readonly largerIsBetter: boolean;
  /** For each metric that is about one class, by name: that class. */
  readonly positiveLabels?: Readonly<Record<string, string>>;
  /** In grid order, or in the order proposed. */
  readonly candidates: readonly CandidateReport[];
  /** The candidate that was selected and refitted. */
  readonly bestIndex: number;
  readonly bestParams: CandidateParams;
  readonly bestMetric: number;
  /** Where the selected candidate stopped, if its learner stops early. */
  readonly earlyStopping?: EarlyStoppingReport;
  /** The simplest candidate within one standard error of the best mean. Needs two folds or more. */
  readonly oneStandardErrorIndex?: number;
  /** The mean score of a constant prediction. */
  readonly baselineMetric?: number;
  /** The share of the spread in scores that each param explains alone, largest first. */
  readonly importance: readonly { readonly param: string; readonly share: number }[];
  readonly folds: readonly FoldReport[];
  readonly nested?: NestedReport;
  /** If present, this is the model, and the `best` fields are those of the best single candidate. */
  readonly blend?: BlendReport;
  /** Present if `limits.maxSeconds` cut the search short, with the number of candidates that it left unfinished. */
  readonly timeLimit?: { readonly maxSeconds: number; readonly unfinished: number };
  /** Equal errors once each, commonest first. */
  readonly failures: readonly { readonly cause: string; readonly candidates: readonly number[] }[];
  readonly warnings: readonly string[];
  /** How many (fold, ParamMap) pairs were scored. */
  readonly numFits: number;
  /** Seconds for each candidate, summed over its fits. Work that candidates share is counted where it was first done. */
  readonly timing: {
    readonly fitSeconds: readonly number[];
    readonly scoreSeconds: readonly number[];
    /** How many of `numFits` were taken from earlier runs, if any. Their seconds are those that they took there. */
    readonly reusedFits?: number;
    /** The steps that run alone and the slowest task of each round: the time with a core for every fit. Early reports lack it. */
    readonly longestPathSeconds?: number;
  };
}
