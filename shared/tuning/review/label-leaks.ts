// Whether one column alone gives the label. On a sample, each row is given the label of the row whose value is nearest
// (leave-one-out nearest neighbour), and the error is set against that of guessing.
import { countBelow } from "../../base/arrays.ts";
import { Random } from "../../base/random.ts";
import { mean, sumOfSquares } from "../analysis/statistics.ts";
import { rankNumbers, sortByRank } from "../folds/ranks.ts";

const SAMPLE_ROWS = 2000;
const MAX_CLASSES = 100;
/** Most columns can be cleared on this many rows. */
const SCREENED_ROWS = 200;
const MAX_SCREENED_ERROR = 0.5;
/** A column leaks if its error is at most this share of a random guess's. For two equal classes, that is 97.5% right. */
const MAX_ERROR = { classes: 0.05, numbers: 0.002 };
/** Where guessing errs less often than this, a perfect column may be luck. */
const MIN_GUESSING_ERRORS = 20;

/** As many rows of each class as there are, up to an equal share, so that a rare class is not lost. In random order. */
function sampleRows(labels: ArrayLike<number>, labelIsClass: boolean, units: ArrayLike<number> | undefined): number[] {
  const stratumOf = (row: number) => (labelIsClass ? labels[row] : 0);
  const sizes = new Map<number, number>();
  for (let row = 0; row < labels.length; row++) sizes.set(stratumOf(row), (sizes.get(stratumOf(row)) ?? 0) + 1);
  if (sizes.size > MAX_CLASSES) return [];
  const random = new Random(1);
  const taken = new Map<string | number, number>();
  for (let row = 0; row < labels.length; row++) {
    const isDrawn = random.nextDouble() * (sizes.get(stratumOf(row)) ?? 0) < SAMPLE_ROWS / sizes.size;
    if (isDrawn && !Number.isNaN(labels[row])) taken.set(units ? `${units[row]} ${labels[row]}` : row, row);
  }
  return random.shuffle([...taken.values()]);
}

/** A missing value is a value of its own. */
function valuesAt(column: ArrayLike<number>, rows: readonly number[], count: number): Float64Array {
  const values = new Float64Array(count);
  for (let at = 0; at < count; at++) values[at] = Number.isNaN(column[rows[at]]) ? Infinity : column[rows[at]];
  return values;
}

const distanceBetween = (lower: number, upper: number) => (lower === upper ? 0 : upper - lower);

/** For each value, the place of the nearest other, or -1. Without `isOrdered`, only an equal one is near. */
function nearestOf(values: Float64Array, isOrdered: boolean): Int32Array {
  const { order } = sortByRank(rankNumbers(values));
  const nearest = new Int32Array(values.length).fill(-1);
  let below = Infinity;
  for (let at = 0; at < order.length; at++) {
    const above = at + 1 < order.length ? distanceBetween(values[order[at]], values[order[at + 1]]) : Infinity;
    const distance = Math.min(below, above);
    if (isOrdered ? distance < Infinity : distance === 0) nearest[order[at]] = order[below < above ? at - 1 : at + 1];
    below = above;
  }
  return nearest;
}

export class LeakTest {
  private readonly rows: number[];
  /** By place in the sample: a class, or a number's rank, so that outliers do not decide. */
  private readonly targets: number[];
  /** By place in the sample: the error of giving that row another's label at random. */
  private readonly guessingErrors: number[];

  /** Rows that share a value of `units` and a label, such as copies or one group's rows, count once. */
  constructor(
    labels: ArrayLike<number>,
    private readonly labelIsClass: boolean,
    units?: ArrayLike<number>,
  ) {
    this.rows = sampleRows(labels, labelIsClass, units);
    const sampled = this.rows.map((row) => labels[row]);
    const sorted = Float64Array.from(sampled).sort();
    const descending = sorted.map((value) => -value).reverse();
    const others = (label: number) => countBelow(sorted, label) + countBelow(descending, -label);
    this.targets = labelIsClass
      ? sampled
      : sampled.map((label) => countBelow(sorted, label) - countBelow(descending, -label));
    const [centre, variance] = [mean(this.targets), sumOfSquares(this.targets) / sampled.length];
    this.guessingErrors = this.targets.map((target) =>
      labelIsClass ? others(target) / sampled.length : (target - centre) ** 2 + variance,
    );
    // A label that hardly varies is too easy to get right.
    if (mean(sampled.map(others)) < MIN_GUESSING_ERRORS) this.rows = [];
  }

  /** Without `isOrdered` the values are categories, and only an equal one is near. */
  givesLabel(values: ArrayLike<number>, isOrdered: boolean): boolean {
    const { length } = this.rows;
    if (length === 0) return false;
    if (isOrdered && length > 2 * SCREENED_ROWS && this.errorOf(values, true, SCREENED_ROWS) > MAX_SCREENED_ERROR)
      return false;
    return this.errorOf(values, isOrdered, length) <= MAX_ERROR[this.labelIsClass ? "classes" : "numbers"];
  }

  private errorOf(column: ArrayLike<number>, isOrdered: boolean, count: number): number {
    const { targets, guessingErrors, labelIsClass } = this;
    const nearest = nearestOf(valuesAt(column, this.rows, count), isOrdered);
    let error = 0;
    let guessingError = 0;
    for (let own = 0; own < count; own++) {
      guessingError += guessingErrors[own];
      if (nearest[own] < 0) error += guessingErrors[own];
      else if (labelIsClass) error += Number(targets[own] !== targets[nearest[own]]);
      else error += (targets[own] - targets[nearest[own]]) ** 2;
    }
    return error / guessingError;
  }
}
