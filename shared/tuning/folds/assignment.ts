// Ways to assign rows to parts. `shares` sum to 1, and each function returns every row's part.
import type { Random } from "../../base/random.ts";
import { type Ranks, sortByRank } from "./ranks.ts";

const MAX_STRATA = 100;

const indices = (length: number) => Int32Array.from({ length }, (_, index) => index);

/** PySpark's way: one draw for each row, cut into ranges. */
export function assignAtRandom(numRows: number, shares: readonly number[], random: Random): Int32Array {
  const parts = new Int32Array(numRows);
  for (let row = 0; row < numRows; row++) {
    const draw = random.nextDouble();
    // PySpark's bounds are multiples of the first share, which a running sum would miss by a last bit.
    while (parts[row] < shares.length - 1 && draw >= (parts[row] + 1) * shares[0]) parts[row]++;
  }
  return parts;
}

/** The rows by label, and at random within a label. Any evenly spaced sample of this order is stratified. */
export const stratifiedOrder = (strata: Ranks, random: Random): Int32Array =>
  sortByRank(strata, random.shuffle(indices(strata.ofRow.length))).order;

/** Whether the row at `at` belongs to an evenly spaced `share` of all. */
export const isEvenlyTaken = (at: number, share: number): boolean =>
  Math.round((at + 1) * share) > Math.round(at * share);

/**
 * Hands the parts out in turn along the rows in label order. Only equal labels are in a random order there, so where a
 * quantity has too few ties to fill a turn, the turn is shuffled: otherwise every seed would give the same parts.
 */
export function assignStratified(
  strata: Ranks,
  shares: readonly number[],
  random: Random,
  labelIsClass: boolean,
): Int32Array {
  const order = stratifiedOrder(strata, random);
  const even = shares.every((share) => share === shares[0]);
  const inOrder = order.map((_, at) => (even ? at % shares.length : Number(isEvenlyTaken(at, shares[1]))));
  if (!labelIsClass) {
    const rowsPerTurn = even ? shares.length : Math.ceil(1 / Math.min(...shares) - 1e-9);
    const ties = new Int32Array(strata.values.length);
    for (const stratum of strata.ofRow) ties[stratum]++;
    for (let start = 0; start < order.length; start += rowsPerTurn) {
      const hasFewTies = order
        .subarray(start, start + rowsPerTurn)
        .every((row) => ties[strata.ofRow[row]] < rowsPerTurn);
      if (hasFewTies) random.shuffle(inOrder.subarray(start, start + rowsPerTurn));
    }
  }
  const parts = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) parts[order[at]] = inOrder[at];
  return parts;
}

/**
 * Assigns whole groups greedily, roughly the largest first. The objective is the sum, over parts and strata, of
 * (the part's fraction of the stratum)² / the part's share, which is least when each part has its share of every stratum.
 */
export function assignGroups(
  groups: Ranks,
  strata: Ranks | undefined,
  shares: readonly number[],
  random: Random,
): Int32Array {
  const numRows = groups.ofRow.length;
  const numLabels = strata?.values.length ?? 1;
  // A label with very many values is a quantity, so its tenths stand in for classes.
  const numStrata = numLabels > MAX_STRATA ? 10 : numLabels;
  const stratumOf = (row: number) => (strata ? Math.floor((strata.ofRow[row] * numStrata) / numLabels) : 0);
  const totals = new Float64Array(numStrata);
  for (let row = 0; row < numRows; row++) totals[stratumOf(row)]++;

  const { order, starts } = sortByRank(groups);
  const numGroups = groups.values.length;
  // The noise lets another seed give other folds even where no two groups have one size.
  const priority = Float64Array.from(
    { length: numGroups },
    (_, group) => (starts[group + 1] - starts[group]) * (1 + random.nextDouble()),
  );
  const queue = indices(numGroups).sort((a, b) => priority[b] - priority[a] || a - b);

  const parts = new Int32Array(numRows);
  const held = shares.map(() => new Float64Array(numStrata));
  const sizes = shares.map(() => 0);
  for (const [done, group] of queue.entries()) {
    const rows = order.subarray(starts[group], starts[group + 1]);
    const counts = new Map<number, number>();
    for (const row of rows) counts.set(stratumOf(row), (counts.get(stratumOf(row)) ?? 0) + 1);
    const objectiveIncrease = (part: number) => {
      let sum = 0;
      for (const [stratum, count] of counts) sum += (count * (2 * held[part][stratum] + count)) / totals[stratum] ** 2;
      return sum / shares[part];
    };
    const empty = [...shares.keys()].filter((part) => sizes[part] === 0);
    // The last groups go to the parts that are still empty, so that none stays so.
    const open = empty.length >= numGroups - done ? empty : [...shares.keys()];
    const isBetter = (part: number, other: number) => {
      const difference = objectiveIncrease(part) - objectiveIncrease(other);
      // A tie goes to the part with fewer rows, and then to the earlier one.
      return difference === 0 ? sizes[part] < sizes[other] : difference < 0;
    };
    const best = open.reduce((leader, part) => (isBetter(part, leader) ? part : leader));
    for (const [stratum, count] of counts) held[best][stratum] += count;
    sizes[best] += rows.length;
    for (const row of rows) parts[row] = best;
  }
  return parts;
}
