// Tells ids and row numbers from whole numbers that measure something.
import { CODE_NAME, ID_NAME, INDEX_NAME, KEY_NAME, QUANTITY_NAME, TIME_NAME } from "./names.ts";
import { wordsOfName } from "./tally.ts";
import type { Use } from "./use.ts";

/** A column is an id if this share of its values differ. */
export const ID_SHARE = 0.95;
/**
 * Measurements repeat by chance: 200 random integers from 1 to 1,000 hold about 20 equal pairs. If at least this many
 * pairs are expected and none is found, the column is an id. Chance does that to about one column in 20,000.
 */
const MIN_EXPECTED_TIES = 10;
const MIN_SHUFFLED_ROW_NUMBERS = 10;
const MIN_ROWS_FOR_SPREAD = 50;
const MIN_RESTARTING_INDEX = 32;

function countDistinct(sorted: Float64Array): number {
  let count = 0;
  for (let at = 0; at < sorted.length; at++) if (sorted[at] !== sorted[at - 1]) count++;
  return count;
}

function shareRising(values: Float64Array): number {
  let rises = 0;
  for (let at = 1; at < values.length; at++) if (values[at] > values[at - 1]) rises++;
  return rises / (values.length - 1);
}

/** Whether the values are uniform, as sampled row numbers are and amounts seldom are: a Kolmogorov-Smirnov test at about 0.001. */
function isEvenlySpread(sorted: Float64Array): boolean {
  const [count, range] = [sorted.length, sorted[sorted.length - 1] - sorted[0]];
  const bound = Math.max(2 / Math.sqrt(count), 0.05);
  return sorted.every((value, at) => Math.abs((value - sorted[0]) / range - at / (count - 1)) < bound);
}

/** Whether values that all differ came from a counter, even if rows were since filtered, sampled or shuffled. */
function countsRows(sorted: Float64Array, rising: number): boolean {
  const [count, span] = [sorted.length, sorted[sorted.length - 1] - sorted[0] + 1];
  if (span * 0.8 <= count && (rising === 1 || count >= MIN_SHUFFLED_ROW_NUMBERS)) return true;
  if ((count * (count - 1)) / 2 / span >= MIN_EXPECTED_TIES) return true;
  return (rising === 1 || rising === 0) && count >= MIN_ROWS_FOR_SPREAD && isEvenlySpread(sorted);
}

/** The use of a column of whole numbers that name or number its rows. Undefined for any other. None of `values` is missing. */
export function useAsIdentifier(name: string, values: Float64Array, isUnnamed: boolean): Use | undefined {
  const words = wordsOfName(name);
  const isMeasure = QUANTITY_NAME.test(words) || TIME_NAME.test(words);
  const isId = ID_NAME.test(words) && !(isMeasure && words.startsWith(" id "));
  const [isIndex, isCode, isKey] = [isUnnamed || INDEX_NAME.test(name), CODE_NAME.test(words), KEY_NAME.test(words)];
  if (!isId && !isIndex && !isCode) {
    // This spares most columns a sort.
    const first = values.subarray(0, 1000);
    if (isMeasure || new Set(first).size < (isKey ? ID_SHARE : 1) * first.length) return undefined;
  }
  const sorted = values.slice().sort();
  const [distinct, rising] = [countDistinct(sorted), shareRising(values)];
  const isUnique = distinct >= ID_SHARE * values.length;
  const looksLike = (what: string): Use => ({ as: "nothing", because: `it looks like ${what}` });
  if (isUnique && (isId || (isKey && values.length >= MIN_ROWS_FOR_SPREAD))) return looksLike("an id");
  // The index of tables that were joined starts again with each. A plain "index" may also be one of prices or of air.
  const restarts = sorted[0] <= 1 && distinct > MIN_RESTARTING_INDEX && (!/^index$/i.test(name) || rising > 0.9);
  if (isIndex && (isUnique || restarts)) return looksLike("the rows' index");
  if (distinct === values.length && countsRows(sorted, rising)) return looksLike("an id, or like row numbers");
  return (isId || isCode) && distinct > 2 && !isUnique ? { as: "category", values: distinct, isId } : undefined;
}
