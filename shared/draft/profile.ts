// What a first experiment should make of each column.
import { counted } from "../base/wording.ts";
import { type Column, countNulls, type NumberColumn, type StringColumn } from "../frame/column.ts";
import { isMissingWord } from "../io/typing/spellings.ts";
import { isConstantToRounding } from "../numeric/statistics/rounding.ts";
import { momentOf } from "../stages/feature/table/moments.ts";
import { UNSPACED_CHARACTER } from "../stages/feature/table/text-terms.ts";
import { ID_SHARE, useAsIdentifier } from "./identifiers.ts";
import { ID_NAME, TIME_NAME } from "./names.ts";
import { countCodes, countValues, wordsOfName } from "./tally.ts";
import type { Use } from "./use.ts";

/** What the file showed of a column, beyond its name and values. */
interface Hints {
  /** The file names its other columns but not this one, as pandas and R write their index. */
  readonly isUnnamed: boolean;
  readonly hasUnit: boolean;
}

const FEW_VALUES = 32;
const SAMPLE_SIZE = 1000;
const MAX_DENSE_SLOTS = 2000;
/** Text with no more values than this is taken as categories, however many words they have. */
const MAX_WORDY_CATEGORIES = 50;
const MIN_ROWS_PER_WORDY_CATEGORY = 10;
const MIN_WORDS = 2;
/** Text whose values seldom repeat needs fewer words, as categories would make nothing of it. */
const MIN_WORDS_OF_RARE_VALUES = 1.3;
const MAX_FOLDS = 100;
const MIN_ROWS_FOR_ID = 10;

/** From 2001 to 2039, in seconds. */
const UNIX_TIMES = { min: 1e9, max: 2.2e9 };

const unused = (because: string): Use => ({ as: "nothing", because });

/** Leaves out a column with too few values for most folds to see one, or to learn from. Undefined for any other. */
function nearlyEmpty(present: number, rows: number): Use | undefined {
  if (present === 0) return unused("it is empty");
  const isScarce = present < rows / 2 && present < Math.max(3, Math.min(20, rows / 50));
  return isScarce ? unused(`it is nearly empty, with ${counted(present, "value")}`) : undefined;
}

function surveyNumbers(values: Float64Array) {
  let [present, min, max, areIntegers, hasInfinities] = [0, Infinity, -Infinity, true, false];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (!Number.isFinite(value)) {
      hasInfinities ||= !Number.isNaN(value);
      continue;
    }
    present++;
    areIntegers &&= Number.isInteger(value);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { present, min, max, areIntegers, hasInfinities };
}

/** Whether the numbers are days such as 20240331 or, in a column named like a time, seconds or milliseconds since 1970. */
function areDates(name: string, values: Float64Array, min: number, max: number): boolean {
  const isTime = TIME_NAME.test(wordsOfName(name));
  if (isTime && [1, 1000].some((unit) => min >= unit * UNIX_TIMES.min && max <= unit * UNIX_TIMES.max))
    return max <= UNIX_TIMES.max || values.every(Number.isInteger);
  if (min < 19000101 || max > 20991231) return false;
  const days = [...new Set(values)];
  return (isTime || days.length > FEW_VALUES) && !days.map(momentOf).some(Number.isNaN);
}

function useOfNumbers(name: string, column: NumberColumn, { isUnnamed, hasUnit }: Hints): Use {
  const { length } = column;
  const { present, min, max, areIntegers, hasInfinities } = surveyNumbers(column.values);
  const hasMissing = present < length;
  const scarce = nearlyEmpty(present, length);
  if (scarce) return scarce;
  // A column of one value is still a flag if some rows lack it.
  if (isConstantToRounding(min, max) && !hasMissing)
    return unused(`it never changes${min < max ? ", but for rounding" : ""}`);
  if (areIntegers && /^folds?$/i.test(name) && max - min < MAX_FOLDS)
    return unused("it looks like fold numbers; see foldCol");
  const values = hasMissing ? column.values.filter(Number.isFinite) : column.values;
  const identifier = areIntegers && min < max && !hasUnit ? useAsIdentifier(name, values, isUnnamed) : undefined;
  const isNamedId = identifier && ID_NAME.test(wordsOfName(name));
  if (!isNamedId && min < max && areDates(name, values, min, max)) return { as: "date" };
  if (identifier) return identifier;
  return { as: "number", values: countValues(column, FEW_VALUES).size, hasMissing, hasInfinities };
}

function countWords(text: string): number {
  // Hyphens and underscores join the words of a slug, but with digits they make an id.
  const spaced = text.split(/\d/.test(text) ? /[\s,;|]+/ : /[\s,;|_-]+/).filter(Boolean).length;
  // Two characters make a word of Chinese, or near enough.
  return UNSPACED_CHARACTER.test(text) ? Math.max(spaced, text.length / 2) : spaced;
}

function areDateTexts(texts: readonly string[]): boolean {
  const isMissing = (text: string) => text.trim() === "" || isMissingWord(text.trim());
  // Most dates are ISO text by now, which is quicker to match than to parse. Digits alone are a code, if they are text.
  const isIso = (text: string) => /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T[\d:.]+$/.test(text);
  const isDate = (text: string) => isIso(text) || (!/^[\d.]+$/.test(text) && !Number.isNaN(momentOf(text)));
  return texts.every((text) => isDate(text) || isMissing(text)) && texts.filter((text) => !isMissing(text)).length > 1;
}

function useOfStrings(name: string, column: StringColumn): Use {
  const { length, dictionary } = column;
  const counts = countCodes(column);
  const texts = dictionary.filter((_, code) => counts[code] > 0);
  const present = length - countNulls(column);
  const hasMissing = present < length;
  const scarce = nearlyEmpty(present, length);
  if (scarce) return scarce;
  if (texts.length === 1 && !hasMissing) return unused("it never changes");
  const step = Math.ceil(texts.length / SAMPLE_SIZE);
  const sample = texts.filter((_, at) => at % step === 0);
  if (areDateTexts(texts)) return { as: "date" };

  const words = sample.reduce((sum, text) => sum + countWords(text), 0) / sample.length;
  const repeats =
    texts.length <= Math.max(Math.min(MAX_WORDY_CATEGORIES, present / 3), present / MIN_ROWS_PER_WORDY_CATEGORY);
  const isId = ID_NAME.test(wordsOfName(name));
  const minWords = texts.length > present / 2 ? MIN_WORDS_OF_RARE_VALUES : MIN_WORDS;
  if (!repeats && words >= minWords && !isId) return { as: "text", words, hasMissing };
  if (texts.length >= ID_SHARE * present && (present >= MIN_ROWS_FOR_ID || !hasMissing))
    return unused("it looks like an id, as its values hardly ever repeat");
  return { as: "category", values: texts.length, isId };
}

export function useOf(name: string, column: Column, hints: Hints): Use {
  if (column.kind === "number") return useOfNumbers(name, column, hints);
  if (column.kind === "string") return useOfStrings(name, column);
  const numMissing = countNulls(column);
  const hasMissing = numMissing > 0;
  const scarce = nearlyEmpty(column.length - numMissing, column.length);
  if (scarce) return scarce;
  if (column.kind === "boolean") {
    const values = countValues(column, 2).size;
    return values < 2 && !hasMissing ? unused("it never changes") : { as: "number", values, hasMissing };
  }
  if (column.kind === "array") {
    if (column.items.kind === "number")
      return unused("it holds lists of numbers, which make a vector only if all are as long");
    return { as: "text", words: column.items.length / column.length, hasMissing, isList: true };
  }
  if (
    column.kind === "dense" ||
    (column.size <= MAX_DENSE_SLOTS && column.values.length * 10 >= column.size * column.length)
  )
    return { as: "vector", values: column.size, hasMissing };
  return hasMissing
    ? unused("it has missing vectors")
    : { as: "sparse", values: column.values.length / column.length, hasMissing };
}
