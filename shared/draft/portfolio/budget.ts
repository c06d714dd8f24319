// How much of the portfolio a budget pays for. The order for a table does not depend on the budget, and a budget takes
// the start of that order. So a wider budget has every candidate of a narrower one, and can reuse its fits.
import type { Preset } from "../choices.ts";

export interface Budget {
  /** This many seconds of one core, plus this many times what the first candidate takes, so that it grows with the table. */
  readonly seconds: number;
  readonly timesFirst: number;
  /** It goes no further than this many entries down the portfolio, so that a small table's run ends sooner. */
  readonly places?: number;
}

export const PRESET_BUDGETS: Readonly<Record<Exclude<Preset, "spark">, Budget>> = {
  fast: { seconds: 6, timesFirst: 3, places: 10 },
  good: { seconds: 18, timesFirst: 6, places: 13 },
  best: { seconds: 600, timesFirst: 30 },
};

export const budgetOfMinutes = (cpuMinutes: number): Budget => ({ seconds: 60 * cpuMinutes, timesFirst: 0 });

/** A candidate waits while it would take longer than this, and over this many times as long as all those before it. */
const PATIENT_SECONDS = 5;
const PATIENT_MULTIPLE = 2;

/**
 * The candidates that the budget pays for, and always the first. One that is dear on this table, as a network is on a
 * thousand columns, lets cheaper ones go ahead. `secondsOf` gives what one would add to those taken so far.
 */
export function takeWithin<T extends { readonly place: number }>(
  budget: Budget,
  [first, ...rest]: readonly T[],
  secondsOf: (candidate: T, taken: readonly T[]) => number,
): T[] {
  const taken = [first];
  let spent = secondsOf(first, []);
  const limit = budget.seconds + budget.timesFirst * spent;
  while (rest.length > 0) {
    const costs = rest.map((candidate) => secondsOf(candidate, taken));
    const bearable = Math.max(PATIENT_SECONDS, PATIENT_MULTIPLE * spent, Math.min(...costs));
    const next = costs.findIndex((seconds) => seconds <= bearable);
    spent += costs[next];
    if (spent > limit || rest[next].place >= (budget.places ?? Infinity)) break;
    taken.push(...rest.splice(next, 1));
  }
  return taken;
}
