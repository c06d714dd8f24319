// What it takes to read a column as the numbers, dates or vectors that it holds, where the readers alone would not.
import { sumOf } from "../base/arrays.ts";
import type { ArrayColumn, Column, ColumnType, StringColumn } from "../frame/column.ts";
import type { DataOptions } from "../io/options.ts";
import { isVersionNumber } from "../io/typing/dates.ts";
import { withoutUnit } from "../io/typing/numbers.ts";
import { rulesFor } from "../io/typing/reading.ts";
import { spellingsOf } from "../io/typing/spellings.ts";
import { momentOf } from "../stages/feature/table/moments.ts";
import { countCodes } from "./tally.ts";

export interface Mending {
  readonly type?: ColumnType;
  readonly unit?: string;
  /** The words that are read as missing values. */
  readonly strays: readonly string[];
}

const SAMPLED_TEXTS = 200;
/** A draft lists each stray word. */
const MAX_STRAYS = 30;
/** Stray words are rare if they fill one cell, or one for every this many other cells. The readers use the same rule. */
const STRAY_RARITY = 20;
/** With no more values than this, a column such as 0, 1, 2, "3+" does as well as categories. */
const MAX_VALUES_AS_CATEGORIES = 20;
/** A few common words with digits are bounds, such as "<5". More are values in another spelling, such as "1.2M". */
const MAX_BOUNDS = 3;

const UNIT_AFTER = /^[-+\u2212]?[\d.,'\s]*\d\s?([\p{L}\p{Sc}%°‰][\p{L}\p{Sc}²³/. ]{0,11})$/u;
/** Letters before digits make an id, such as C123, unless they name a currency. */
const UNIT_BEFORE = /^[-+(\u2212]?([A-Z]{0,2}\p{Sc}|[A-Z]{3}|Rs\.?|Rp|kr\.?)\s?-?\d/u;
const CURRENCY_CODES = new Set(Intl.supportedValuesOf("currency"));

type Content = "number" | "boolean" | "date" | "missing" | "word";

function contentsOf(name: string, texts: readonly string[], options: DataOptions): Content[] {
  return spellingsOf(texts, rulesFor(name, { options, uses: { [name]: "number" } })).map((spelling, at) => {
    // Not `padded` or `huge`: 007 and card numbers are names.
    if (/^(integer|double|point|comma)/.test(spelling)) return "number";
    if (/^(null|spaces|missing)$/.test(spelling)) return "missing";
    if (spelling === "boolean") return "boolean";
    const isDate = /date|dmy|mdy/i.test(spelling) || (spelling === "word" && !Number.isNaN(momentOf(texts[at])));
    return isDate ? "date" : "word";
  });
}

function unitOf(cell: string): string | undefined {
  const text = cell.trim();
  const before = UNIT_BEFORE.exec(text)?.[1];
  if (!before) return UNIT_AFTER.exec(text)?.[1];
  return /^[A-Z]{3}$/.test(before) && !CURRENCY_CODES.has(before) ? undefined : before;
}

/** The unit of most of the texts that the readers take for words. */
function commonUnit(words: readonly string[], numTexts: number): string | undefined {
  const units = words.map(unitOf);
  return units.find((unit) => unit && units.filter((other) => other === unit).length > numTexts / 2);
}

function mendText(name: string, column: StringColumn, options: DataOptions, needsNumber: boolean): Mending | undefined {
  const { dictionary } = column;
  const sample = dictionary.slice(0, SAMPLED_TEXTS);
  const wordsAmong = (texts: readonly string[]) => {
    const contents = contentsOf(name, texts, options);
    return texts.filter((_, at) => contents[at] === "word");
  };
  const unit =
    !needsNumber && dictionary.length <= MAX_VALUES_AS_CATEGORIES
      ? undefined
      : commonUnit(wordsAmong(sample), sample.length);
  const bare = (texts: readonly string[]) => (unit ? texts.map((text) => withoutUnit(text, unit)) : texts);
  if (wordsAmong(bare(sample)).length > MAX_STRAYS) return undefined;

  const texts = bare(dictionary);
  const [contents, counts] = [contentsOf(name, texts, options), countCodes(column)];
  const countRows = (content: Content) => sumOf(counts.filter((_, code) => contents[code] === content));
  const [usual] = (["number", "date", "boolean"] as const).toSorted((a, b) => countRows(b) - countRows(a));
  const isStray = (_: unknown, code: number) => contents[code] !== usual && contents[code] !== "missing";
  const [strays, strayRows, usualRows] = [texts.filter(isStray), sumOf(counts.filter(isStray)), countRows(usual)];
  if (usualRows <= strayRows || strays.length > MAX_STRAYS) return undefined;
  if (usual === "date" && strays.some(isVersionNumber)) return undefined;
  // A code such as 02134 shows that its neighbours are codes too.
  if (usual === "number" && strays.some((text) => /^\d+$/.test(text))) return undefined;
  const areRare = strayRows <= Math.max(1, usualRows / STRAY_RARITY);
  const hasFewValues = contents.filter((content) => content === usual).length <= MAX_VALUES_AS_CATEGORIES;
  if (!areRare && (hasFewValues || strays.filter((text) => /\d/.test(text)).length > MAX_BOUNDS)) return undefined;
  if (usual === "number") return { type: "double", unit, strays };
  return strays.length > 0 ? { strays } : undefined;
}

/** Lists of numbers that are all as long, such as embeddings. */
function areVectors({ items, offsets, nulls, length }: ArrayColumn): boolean {
  const sizes = new Set<number>();
  for (let row = 0; row < length; row++) if (!nulls?.[row]) sizes.add(offsets[row + 1] - offsets[row]);
  return items.kind === "number" && sizes.size === 1;
}

/** Undefined if the column is best read as it is. Unless it `needsNumber`, a few values such as "36 months" stay categories. */
export function mendingOf(
  name: string,
  column: Column,
  options: DataOptions,
  needsNumber: boolean,
): Mending | undefined {
  if (Object.hasOwn(options.types ?? {}, name)) return undefined;
  if (column.kind === "array") return areVectors(column) ? { type: "vector", strays: [] } : undefined;
  return column.kind === "string" ? mendText(name, column, options, needsNumber) : undefined;
}

export function withMending(options: DataOptions, name: string, { type, unit, strays }: Mending): DataOptions {
  const blanks = Object.fromEntries(strays.map((word) => [word, ""]));
  return {
    ...options,
    ...(type && { types: { ...options.types, [name]: type } }),
    ...(unit && { strip: { ...options.strip, [name]: unit } }),
    ...(strays.length > 0 && { replace: { ...options.replace, [name]: { ...options.replace?.[name], ...blanks } } }),
  };
}
