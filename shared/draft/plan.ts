// What a preset is given, and what it gives back.
import type { Label } from "./label.ts";
import type { Use } from "./use.ts";
import type { Params, StageDraft } from "./yaml.ts";

export interface Problem {
  readonly numRows: number;
  readonly label: Label;
  readonly uses: ReadonlyMap<string, Use>;
  /** The column to make folds in time by. */
  readonly timeCol: string | undefined;
  /** A name for a new column that no column of the table has. */
  fresh(name: string): string;
}

export interface Candidate extends StageDraft {
  /** Values to try, by param. */
  readonly grid?: Readonly<Record<string, readonly unknown[]>>;
  /** Roughly what one fit takes, for each thousand rows. */
  readonly cost: number;
}

export interface Plan {
  readonly features: readonly StageDraft[];
  /** Roughly what the costly ones among them take for one fold, for each thousand rows. */
  readonly featureCost?: number;
  /** The most promising first, without their label and output columns. */
  readonly candidates: readonly Candidate[];
  readonly splits: { readonly numFolds: number; readonly repeats?: number } | { readonly trainRatio: number };
  readonly blend?: Params;
}

/** What every fit takes beside its learner: being scored, saved and weighed for the blend. */
export const FIT_OVERHEAD_SECONDS = 0.03;

type UseAs<As extends Use["as"]> = Use & { readonly as: As };

/** The columns that have this use, and that pass the test. */
export function columnsUsedAs<As extends Use["as"]>(
  { uses }: Pick<Problem, "uses">,
  as: As,
  test: (use: UseAs<As>) => unknown = () => true,
): string[] {
  return [...uses].filter(([, use]) => use.as === as && test(use as UseAs<As>)).map(([name]) => name);
}

/** Undefined in place of an empty list, which a draft then leaves out. */
export const unlessEmpty = <T>(items: readonly T[]): readonly T[] | undefined => (items.length > 0 ? items : undefined);

/** Few digits, as a person would write it. */
export const rounded = (value: number, digits = 1): number => Number(value.toPrecision(digits));

export const countCandidates = ({ grid = {} }: Candidate): number =>
  Object.values(grid).reduce((count, values) => count * values.length, 1);

/** The rows of all the fits that one candidate needs, in thousands. */
export function thousandsFitted(numRows: number, splits: Plan["splits"]): number {
  return (
    (numRows * ("trainRatio" in splits ? splits.trainRatio : (splits.numFolds - 1) * (splits.repeats ?? 1))) / 1000
  );
}
