// Orders candidates greedily, by what each adds to a blend's validation loss for its cost, over many tables. The idea is
// TabRepo's (Salinas and Erickson, 2023).
import { sumOf } from "../../shared/base/arrays.ts";
import { MIN_PROBABILITY, selectWeights } from "../../shared/tuning/blend/greedy.ts";

/** The weights at which a newcomer is tried in a blend. */
const TRIED_WEIGHTS = [0.03, 0.06, 0.12, 0.25, 0.4, 0.6, 0.8, 1];
const SELECTION = { steps: 50, maxMembers: 50 };
/** No table may count for more than this share of its loss, so that one freak cannot set the order. */
const MAX_GAIN = 0.1;

/** The candidates that apply to one table, by id. */
export type TableTrials = ReadonlyMap<
  string,
  {
    readonly outOfFold: readonly number[][];
    readonly seconds: number;
    readonly input: string;
    readonly inputSeconds: number;
  }
>;

/** A table's blend of the candidates that have been chosen so far. */
export class GrowingBlend {
  private readonly isClass: boolean;
  /** For each candidate and row: the probability of the true class, or the error. */
  private readonly values: ReadonlyMap<string, Float64Array>;
  private readonly chosen: string[] = [];
  private blended: Float64Array;

  constructor(
    private readonly trials: TableTrials,
    truth: readonly number[],
  ) {
    this.isClass = [...trials.values()][0].outOfFold.length > 1;
    const valuesOf = (answers: readonly number[][]) =>
      Float64Array.from(truth, (label, row) =>
        this.isClass ? Math.max(answers[label]?.[row] ?? 0, MIN_PROBABILITY) : answers[0][row] - label,
      );
    this.values = new Map(Array.from(trials, ([id, { outOfFold }]) => [id, valuesOf(outOfFold)]));
    this.blended = new Float64Array(truth.length);
  }

  /** The log loss, or the root of the mean squared error. */
  get loss(): number {
    return this.lossWith(this.blended, 0);
  }

  /** The share of the loss that the candidate would take off, and the time that it would add. Undefined if it does not apply. */
  offer(id: string): { gain: number; seconds: number } | undefined {
    const [trial, values] = [this.trials.get(id), this.values.get(id)];
    if (!trial || !values) return undefined;
    const lowest = Math.min(...TRIED_WEIGHTS.map((weight) => this.lossWith(values, weight)));
    const hasInput = this.chosen.some((other) => this.trials.get(other)?.input === trial.input);
    return {
      gain: Math.min(Math.max(1 - lowest / this.loss, 0), MAX_GAIN),
      seconds: trial.seconds + (hasInput ? 0 : trial.inputSeconds),
    };
  }

  add(id: string): void {
    if (!this.values.has(id)) return;
    this.chosen.push(id);
    const byCandidate = this.chosen.map((each) => this.values.get(each) as Float64Array);
    const weights = selectWeights([{ byCandidate }], this.isClass ? "log" : "squared", SELECTION);
    this.blended = this.blended.map((_, row) => sumOf(weights.map((weight, at) => weight * byCandidate[at][row])));
  }

  private lossWith(added: Float64Array, weight: number): number {
    let sum = 0;
    for (let row = 0; row < added.length; row++) {
      const value = (1 - weight) * this.blended[row] + weight * added[row];
      sum += this.isClass ? -Math.log(value) : value * value;
    }
    return this.isClass ? sum / added.length : Math.sqrt(sum / added.length);
  }
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(sumOf(values.map(Math.log)) / values.length);

/** The candidate with the most gain for its time, both averaged over the tables that it applies to. */
export function bestOffer(blends: readonly GrowingBlend[], ids: readonly string[]) {
  const offers = ids.flatMap((id) => {
    const made = blends.flatMap((blend) => blend.offer(id) ?? []);
    if (made.length === 0) return [];
    const gain = sumOf(made.map(({ gain }) => gain)) / made.length;
    return [{ id, gain, seconds: sumOf(made.map(({ seconds }) => seconds)) / made.length }];
  });
  return offers.sort((a, b) => b.gain / b.seconds - a.gain / a.seconds).at(0);
}
