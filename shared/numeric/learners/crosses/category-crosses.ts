// Combinations of up to three categories or repeating numbers. Each combination of values is known by a 32-bit hash.
import { countBelow } from "../../../base/arrays.ts";
import { combinations, gainOfGroups, type Residuals } from "./screening.ts";

const MAX_CROSSED = 3;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function mixed(hash: number, word: number): number {
  const spread = Math.imul(hash ^ word, 0x85ebca6b);
  const folded = Math.imul(spread ^ (spread >>> 15), 0xc2b2ae35);
  return folded ^ (folded >>> 13);
}

/** The key of a combination with one more value. Start from 0. Saved models hold these keys, so this cannot change. */
export function extendKey(key: number, value: number): number {
  // NaN has many bit patterns, and 0 has two.
  double[0] = Number.isNaN(value) ? Infinity : value + 0;
  return mixed(mixed(key + 1, halves[1]), halves[0]);
}

function extendKeys(before: Int32Array | undefined, values: Float64Array): Int32Array {
  const keys = new Int32Array(values.length);
  for (let row = 0; row < keys.length; row++) keys[row] = extendKey(before ? before[row] : 0, values[row]);
  return keys;
}

/** Each row's key for the combination of these slots. */
export const keysOf = (slots: readonly Float64Array[], [first, ...rest]: readonly number[]): Int32Array =>
  rest.reduce((keys, slot) => extendKeys(keys, slots[slot]), extendKeys(undefined, slots[first]));

/** Where the key is among the ascending `known` ones, or their number if it is not there. */
export function placeOfKey(known: Int32Array, key: number): number {
  const place = countBelow(known, key);
  return known[place] === key ? place : known.length;
}

/** Numbers the distinct keys as they first come, through a hash table with linear probing. */
export function groupByKey(keys: Int32Array): { groups: Int32Array; distinct: Int32Array } {
  const mask = 2 ** Math.ceil(Math.log2(2 * keys.length + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const [groups, distinct] = [new Int32Array(keys.length), new Int32Array(keys.length)];
  let count = 0;
  for (let row = 0; row < keys.length; row++) {
    let at = keys[row] & mask;
    while (table[at] >= 0 && distinct[table[at]] !== keys[row]) at = (at + 1) & mask;
    if (table[at] < 0) {
      table[at] = count;
      distinct[count++] = keys[row];
    }
    groups[row] = table[at];
  }
  return { groups, distinct: distinct.subarray(0, count) };
}

/** Every one, two and three of the `strong` slots, those that explain most of the residuals first. */
export function rankCategoryCrosses(
  slots: readonly Float64Array[],
  strong: readonly number[],
  residuals: readonly Residuals[],
): number[][] {
  const all = Array.from({ length: MAX_CROSSED }, (_, at) => combinations(strong, at + 1)).flat();
  const known = new Map<string, Int32Array>();
  const scored = all.map((crossed) => {
    // Smaller combinations come first, so the keys of all but the last slot are known.
    const keys = extendKeys(known.get(crossed.slice(0, -1).join()), slots[crossed[crossed.length - 1]]);
    if (crossed.length < MAX_CROSSED) known.set(crossed.join(), keys);
    const { groups, distinct } = groupByKey(keys);
    return { crossed, gain: gainOfGroups(groups, distinct.length, residuals) };
  });
  return scored.sort((a, b) => b.gain - a.gain).map(({ crossed }) => crossed);
}
