import { valueKey } from "../../pipeline/value-key.ts";
import { mean, standardError, studentT95 } from "../analysis/statistics.ts";
import { activeParamsOf } from "../candidate.ts";
import { countSplits } from "../settings.ts";
import type { Rounds } from "../task.ts";
import type { Tuning } from "../tuning.ts";
import { type CandidateState, gains, ranked } from "./candidate-state.ts";
import type { CandidateParams } from "./space.ts";

/** Why a candidate that the time limit cut was stopped. */
export const OUT_OF_TIME = "out of time";

/** Unwinds a search once the time limit has skipped some of its tasks. */
export class SearchCut extends Error {}

/** One search over one set of rows. A search only proposes; this owns the folds and the results. */
export class Study {
  readonly candidates: CandidateState[] = [];
  readonly largerIsBetter: boolean;
  readonly seed: number;
  readonly activeParams: (params: CandidateParams) => CandidateParams;
  /** Whether the time limit ended the search. */
  isCut = false;
  /** The share of the training rows that the leading candidates were scored with, if not all. */
  fraction: number | undefined;
  private readonly numSplits: number;
  /** Each candidate as `score` last left it, to go back to if scoring it again is cut. */
  private readonly settled = new Map<CandidateState, CandidateState>();
  private readonly seen = new Set<string>();

  constructor(
    readonly tuning: Tuning,
    /** The fewest rows that any fold trains on. */
    readonly trainRows: number,
    readonly outer?: number,
  ) {
    this.largerIsBetter = tuning.evaluator.isLargerBetter();
    this.seed = ("seed" in tuning.search ? tuning.search.seed : undefined) ?? tuning.validation.seed;
    this.numSplits = countSplits(tuning.validation);
    this.activeParams = activeParamsOf(tuning.estimator);
  }

  /** Adds a candidate, or gives undefined if it is there already. `keepRepeats` keeps one that the user listed twice. */
  add(proposed: CandidateParams, { keepRepeats = false } = {}): CandidateState | undefined {
    const params = this.activeParams(proposed);
    if (!keepRepeats || Object.keys(params).length < Object.keys(proposed).length) {
      const key = valueKey(Object.entries(params));
      if (this.seen.has(key)) return undefined;
      this.seen.add(key);
    }
    const candidate = { index: this.candidates.length, params, results: [], spent: [] };
    this.candidates.push(candidate);
    return candidate;
  }

  ranked(candidates: readonly CandidateState[] = this.candidates): CandidateState[] {
    return ranked(candidates, this.largerIsBetter);
  }

  /** Scores the candidates on every fold, afresh, with that share of the training rows. Throws SearchCut if time runs out. */
  *score(candidates: readonly CandidateState[], fraction?: number): Rounds<void> {
    try {
      yield* this.scoreAfresh(candidates, fraction);
    } catch (error) {
      if (error instanceof SearchCut) yield* this.endEarly(candidates, fraction);
      throw error;
    }
    for (const candidate of candidates) this.settled.set(candidate, { ...candidate });
    this.fraction = fraction;
  }

  private *scoreAfresh(candidates: readonly CandidateState[], fraction?: number): Rounds<void> {
    const { search } = this.tuning;
    const first = Math.min(("dropAfterFolds" in search && search.dropAfterFolds) || Infinity, this.numSplits);
    for (const candidate of candidates) candidate.results = [];
    yield* this.scoreFolds(candidates, 0, first, fraction);
    if (first === this.numSplits) return;
    // The leader may fail on a later fold, and then those that were dropped for being behind it are judged again.
    for (let waiting = candidates; ; ) {
      this.dropThoseBehind(waiting, first);
      const kept = waiting.filter((candidate) => !candidate.stopped && gains(candidate, this.largerIsBetter));
      yield* this.scoreFolds(kept, first, this.numSplits, fraction);
      if (kept.every((candidate) => gains(candidate, this.largerIsBetter))) return;
      waiting = waiting.filter((candidate) => candidate.stopped);
      for (const candidate of waiting) candidate.stopped = undefined;
    }
  }

  private *scoreFolds(
    candidates: readonly CandidateState[],
    from: number,
    to: number,
    fraction?: number,
  ): Rounds<void> {
    if (candidates.length === 0) return;
    const folds = Array.from({ length: to - from }, (_, at) => from + at);
    const { outer } = this;
    // The time limit never cuts the first candidate, as the search must complete at least one.
    const isOptional = (index: number) => index > 0 || outer !== undefined || this.settled.size > 0;
    const results = yield candidates.flatMap(({ index, params }) => {
      const optional = this.tuning.maxSeconds ? isOptional(index) : undefined;
      return folds.map((fold) => ({ candidate: index, params, fold, outer, fraction, optional }));
    });
    for (const [at, candidate] of candidates.entries()) {
      const own = results.slice(at * folds.length, (at + 1) * folds.length);
      candidate.results.push(...own);
      candidate.spent.push(...own.filter(({ outOfTime }) => !outOfTime));
    }
    if (results.some(({ outOfTime }) => outOfTime)) throw new SearchCut();
  }

  /** Leaves in the running only candidates whose scores are complete and comparable, and makes sure that there is one. */
  private *endEarly(candidates: readonly CandidateState[], fraction?: number): Rounds<void> {
    this.isCut = true;
    if (this.outer !== undefined) return;
    const isComplete = (candidate: CandidateState) =>
      candidate.results.length === this.numSplits && gains(candidate, this.largerIsBetter);
    const hasFailed = ({ results }: CandidateState) => results.some(({ error }) => error);
    const goBack = (candidate: CandidateState) => Object.assign(candidate, this.settled.get(candidate));

    // Scores from two rounds of halving cannot be compared, so the later round counts only if the leader completed it.
    const [leader] = this.ranked(
      candidates.flatMap((candidate) => this.settled.get(candidate) ?? []).filter(isComplete),
    );
    if (leader && !isComplete(this.candidates[leader.index])) {
      candidates.forEach(goBack);
      return;
    }
    this.fraction = fraction;
    const unfinished = this.ranked(candidates.filter((candidate) => !isComplete(candidate) && !hasFailed(candidate)));
    for (const candidate of unfinished) {
      if (this.candidates.some((other) => !other.stopped && isComplete(other)))
        goBack(candidate).stopped ??= OUT_OF_TIME;
      else yield* this.complete(candidate, fraction);
    }
  }

  /** Scores the folds that the candidate lacks, however long that takes. */
  private *complete(candidate: CandidateState, fraction?: number): Rounds<void> {
    const { index, params } = candidate;
    const lacking = [...new Array(this.numSplits).keys()].filter(
      (fold) => !candidate.results[fold] || candidate.results[fold].outOfTime,
    );
    const results = yield lacking.map((fold) => ({ candidate: index, params, fold, fraction }));
    for (const [at, fold] of lacking.entries()) candidate.results[fold] = results[at];
    candidate.spent.push(...results);
    candidate.stopped = undefined;
  }

  /** Clearly behind means behind the leader by a one-sided paired t-test at 95%. */
  private dropThoseBehind(candidates: readonly CandidateState[], folds: number): void {
    const early = (candidate: CandidateState) => gains(candidate, this.largerIsBetter)?.slice(0, folds);
    const earlyGains = this.candidates.map(early).filter((scores) => scores !== undefined);
    const leader = earlyGains.reduce((best, scores) => (mean(scores) > mean(best) ? scores : best), earlyGains[0]);
    for (const candidate of candidates) {
      const deficits = early(candidate)?.map((gain, fold) => leader[fold] - gain);
      if (deficits && mean(deficits) > studentT95(folds - 1) * standardError(deficits)) {
        candidate.stopped = `clearly behind after ${folds} folds`;
      }
    }
  }
}
