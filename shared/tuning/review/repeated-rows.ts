// Copies of a row on both sides of a fold let a model score by remembering.
import { Random } from "../../base/random.ts";
import type { Column } from "../../frame/column.ts";
import type { Split } from "../folds/splits.ts";
import { hashMixedRows, hashRows } from "./row-hashes.ts";

const MAX_CHECKED_ROWS = 20_000;
const MIN_COPIES = 10;
/** Copies barely move a score below these shares: of all the validation rows, and of those of one class. */
const MIN_SHARE = 0.1;
const MIN_CLASS_SHARE = 0.5;
/** A class is named only if its share of copies is over this many times that of all the rows. */
const STANDS_OUT = 1.2;
/** Equal rows are copies only if they are this many times as common, and as constant in label, as chance makes them. */
const TIMES_CHANCE = { common: 4, constant: 10 };

export interface Repeats {
  /** The share of the validation rows that have a copy among the training rows. */
  readonly share: number;
  /** A row of the class that is copied most, and that class's share, if the label is a class and one stands out. */
  readonly worst?: { readonly row: number; readonly share: number };
}

/** For each checked validation row, a training row with the same hash, or -1. */
function twinsOf(hashes: Int32Array, splits: readonly Split[]): { row: number; twin: number }[] {
  return splits.flatMap(({ train, validation }) => {
    const step = Math.ceil(validation.length / MAX_CHECKED_ROWS);
    const checked = Array.from(validation.filter((_, at) => at % step === 0));
    const twins = new Map(checked.map((row) => [hashes[row], -1]));
    for (const row of train) if (twins.has(hashes[row])) twins.set(hashes[row], row);
    return checked.map((row) => ({ row, twin: twins.get(hashes[row]) ?? -1 }));
  });
}

/** Finds validation rows that are copies of training rows. Undefined if they are too few to matter, or chance explains them. */
export function findRepeats(
  features: readonly Column[],
  labels: ArrayLike<number>,
  labelIsClass: boolean,
  splits: readonly Split[],
): Repeats | undefined {
  const pairs = twinsOf(hashRows(features, labels.length), splits);
  const byLabel = new Map<number, { row: number; rows: number; copies: number }>();
  let [numTwins, numCopies] = [0, 0];
  for (const { row, twin } of pairs) {
    const tally = byLabel.get(labels[row]) ?? { row, rows: 0, copies: 0 };
    const isCopy = Number(twin >= 0 && labels[twin] === labels[row]);
    byLabel.set(labels[row], { row, rows: tally.rows + 1, copies: tally.copies + isCopy });
    numTwins += Number(twin >= 0);
    numCopies += isCopy;
  }
  const share = numCopies / pairs.length;
  const [worst] = (labelIsClass ? [...byLabel.values()] : [])
    .filter(({ copies }) => copies >= MIN_COPIES)
    .map(({ row, rows, copies }) => ({ row, share: copies / rows }))
    .filter((each) => each.share >= MIN_CLASS_SHARE && each.share > STANDS_OUT * share)
    .sort((a, b) => b.share - a.share);
  if (numCopies < MIN_COPIES || (share < MIN_SHARE && !worst)) return undefined;

  let differingByChance = 0;
  for (const { row, twin } of pairs) {
    if (twin >= 0) differingByChance += 1 - (byLabel.get(labels[row])?.rows ?? 0) / pairs.length;
  }
  if (TIMES_CHANCE.constant * (numTwins - numCopies) > differingByChance) return undefined;
  const mixed = hashMixedRows(features, labels.length, new Random(1));
  const twinsByChance = mixed ? twinsOf(mixed, splits).filter(({ twin }) => twin >= 0).length : 0;
  return TIMES_CHANCE.common * twinsByChance > numTwins ? undefined : { share, worst };
}
