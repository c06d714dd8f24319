import { type DateKind, dateKind } from "./dates.ts";
import { bareNumber, type NumberKind, numberKind } from "./numbers.ts";
import { type ColumnRules, own } from "./reading.ts";

/** What a cell looks like. `null` is missing in any column; `spaces` and `missing` only in those that are not text. */
export type Spelling =
  | NumberKind
  | DateKind
  | "null"
  | "spaces"
  | "missing"
  | "boolean"
  | "yesNo"
  | "word"
  | "spaced"
  | "decomposed"
  | "respelt";

const MAX_CATEGORY_LENGTH = 40;
/** Among more texts than this, such as names or messages, some are bound to differ by case alone. */
const MAX_CATEGORIES = 200;
const MAX_KEYWORD_LENGTH = 9;
const NUMBER_OR_DATE_END = /\d\s?(?:[.)$€£¥₹-]{0,2}|Z|UTC|GMT)$|[ap]m ?(?:Z|UTC|GMT)?$/i;
const MISSING = /^(?:n\/?a|n\.a\.|#n\/a|#na|<na>|-?nan|nat|null|\(null\)|none|nil|missing|\\n|[?.–—]|--?)$/i;
const TRUTH = /^(?:true|yes|y|t|on|wahr|vrai|verdadero|vero|waar|ja|oui)$/i;
const FALSEHOOD = /^(?:false|no|n|f|off|falsch|faux|falso|onwaar|nein|non)$/i;

export const isMissingWord = (text: string): boolean => MISSING.test(text);

export const isTruth = (text: string): boolean => TRUTH.test(text);

/** Whether a text is a missing-value marker with zero decimals added, as -999.0 is for -999. */
const areSameNumber = (word: string, text: string) => /\d/.test(word) && text.replace(/[.,]0{1,2}$/, "") === word;

function spellingOf(cell: string, { name, options, use }: ColumnRules): Spelling {
  const { missing, dateOrder, thousands } = options;
  const text = cell.trim();
  if (missing?.some((word) => word === text || areSameNumber(word, text))) return "null";
  if (text === "") return "spaces";
  if (own(own(options.replace, name), cell) === "") return "missing";
  if (text.length > MAX_KEYWORD_LENGTH && !NUMBER_OR_DATE_END.test(text.slice(-6))) return "word";
  const number = numberKind(use === "number" ? bareNumber(text) : text);
  if (number) return thousands === "" && /[.,].*[.,]|[\s'’]/.test(text) ? "word" : number;
  if (!missing && MISSING.test(text)) return "missing";
  if (/^(?:true|false)$/i.test(text)) return "boolean";
  if (TRUTH.test(text) || FALSEHOOD.test(text)) return "yesNo";
  return (dateOrder !== "none" && dateKind(text, dateOrder)) || "word";
}

/** The words that differ from an earlier one only by case, width or a last full stop. In short codes, case may count. */
function respeltAmong(dictionary: readonly string[]): Set<string> {
  const seen = new Set<string>();
  const isRepeat = (cell: string) => {
    const key = cell.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const isKnown = seen.has(key);
    seen.add(key);
    return isKnown;
  };
  // Spaces and separate accents have notes of their own.
  const isWord = (cell: string) =>
    cell.length <= MAX_CATEGORY_LENGTH && /\p{L}{3}/u.test(cell) && !/[\u00a0\p{M}]/u.test(cell);
  return new Set(dictionary.length > MAX_CATEGORIES ? [] : dictionary.filter(isWord).filter(isRepeat));
}

/** How each distinct text is spelt. Words that look like others, but would count as different, are marked. */
export function spellingsOf(dictionary: readonly string[], rules: ColumnRules): Spelling[] {
  let texts: Set<string> | undefined;
  let respelt: Set<string> | undefined;
  return dictionary.map((cell) => {
    const spelling = spellingOf(cell, rules);
    if (spelling !== "word") return spelling;
    if (/[^ -\u02ff]/.test(cell) && cell !== cell.normalize()) return "decomposed";
    const plain = cell.length > MAX_CATEGORY_LENGTH ? cell : cell.trim().replaceAll("\u00a0", " ");
    if (plain === cell) {
      // A user who set `replace` for this column knows its spellings, and needs no note on them.
      respelt ??= respeltAmong(rules.options.replace?.[rules.name] ? [] : dictionary);
      return respelt.has(cell) ? "respelt" : spelling;
    }
    texts ??= new Set(dictionary);
    return texts.has(plain) ? "spaced" : spelling;
  });
}
