// Which out-of-fold rows may choose a blend, so that it can be scored on the others.
import { rowsWhere, takeDoubles } from "../../frame/take.ts";
import type { ValidationSettings } from "../settings.ts";
import type { LossRows } from "./greedy.ts";

/** A single split's validation rows are dealt into this many parts, each scored with weights from the others. */
const PARTS_OF_ONE_SPLIT = 5;
/** A choice is cross-fitted over at most this many groups of folds, which bounds its time. */
const MAX_GROUPS = 5;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Some of a fold's rows for the selection, with each one's place among the best candidate's rows. */
export interface FoldRows extends LossRows {
  readonly fold: number;
  /** Tells these rows from other parts of the folds. */
  readonly name: string;
  readonly places: Int32Array;
}

export interface Split {
  readonly choosing: readonly FoldRows[];
  readonly scored: readonly FoldRows[];
}

/** Picks about `share` of all positions, evenly but with no period that could fall in step with the rows' parts. */
export const isSampled = (at: number, share: number): boolean => (at * GOLDEN_RATIO) % 1 < share;

export function partOf(rows: FoldRows, name: string, isKept: (at: number) => boolean): FoldRows {
  const kept = rowsWhere(rows.places.length, isKept);
  const taken = (values: Float64Array) => takeDoubles(values, kept);
  return {
    fold: rows.fold,
    name: `${rows.name}/${name}`,
    places: kept.map((at) => rows.places[at]),
    byCandidate: rows.byCandidate.map(taken),
    weights: rows.weights && taken(rows.weights),
  };
}

/** Each split copies the rows, so they are made one at a time. */
function* dealt(rows: FoldRows, numberOf: (at: number) => number): Generator<Split> {
  for (let part = 0; part < PARTS_OF_ONE_SPLIT; part++) {
    const isScored = (at: number) => numberOf(at) % PARTS_OF_ONE_SPLIT === part;
    yield {
      choosing: [partOf(rows, `not ${part}`, (at) => !isScored(at))],
      scored: [partOf(rows, `${part}`, isScored)],
    };
  }
}

/** Only folds of one repeat can be held out from each other, as the other repeats hold the same rows again. */
export const repeatOf = ({ fold }: FoldRows, { numFolds = 1 }: ValidationSettings): number =>
  Math.floor(fold / numFolds);

/** The rows that choose the blend for scoring a fold, never its own. A single split gets one such set for each of its parts. */
export function splitsOfFold(
  fold: number,
  folds: readonly FoldRows[],
  validation: ValidationSettings,
): Iterable<Split> {
  const own = folds[fold];
  if (folds.length === 1) return dealt(own, (at) => own.places[at]);
  const choosing =
    validation.timeCol && fold > 0
      ? folds.slice(0, fold)
      : folds.filter((other) => other !== own && repeatOf(other, validation) === repeatOf(own, validation));
  return [{ choosing, scored: [own] }];
}

/** Splits `parts` again, to try out a choice on them alone. No row is scored twice. */
export function splitsWithin(parts: readonly FoldRows[], validation: ValidationSettings): Iterable<Split> {
  const folds = parts.filter((part) => repeatOf(part, validation) === repeatOf(parts[0], validation));
  if (folds.length === 1) return dealt(folds[0], (at) => at);
  const numGroups = Math.min(folds.length, MAX_GROUPS);
  return Array.from({ length: numGroups }, (_, group) => {
    const [start, end] = [group, group + 1].map((edge) => Math.floor((edge * folds.length) / numGroups));
    const later = validation.timeCol ? [] : folds.slice(end);
    return { choosing: [...folds.slice(0, start), ...later], scored: folds.slice(start, end) };
  }).filter(({ choosing }) => choosing.length > 0);
}
