// Cuts text in any script into terms, each known by a hash. Saved models hold the hashes, so they must never change.
import type { ArrayColumn, StringColumn } from "../../../frame/column.ts";

/** Scripts that put no spaces between words. Each character, with its marks, is taken as a word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
export const UNSPACED_CHARACTER = new RegExp(`[${UNSPACED}]`, "u");

/** Marks belong to their word, as Hindi's vowel signs do. Symbols such as ! and emoji are words too. */
const WORD = new RegExp(
  String.raw`[${UNSPACED}]\p{M}*|(?:(?![${UNSPACED}])[\p{L}\p{M}\p{N}\u200c\u200d]|(?<=\p{L})['’](?=\p{L}))+|[!?%\p{Sc}\p{Extended_Pictographic}]`,
  "gu",
);
const ASCII_WORD = /(?:[a-z0-9]|(?<=[a-z])'(?=[a-z]))+|[!?%$]/g;

export interface TermOptions {
  readonly maxWordGram: number;
  readonly charGram: number;
}

// The 32-bit FNV-1a hash.
const FNV_OFFSET = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;
const PIECE_OFFSET = FNV_OFFSET + 1;

function hashOf(text: string, start: number, end: number, offset: number): number {
  let hash = offset;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ text.charCodeAt(at), FNV_PRIME);
  return hash;
}

const wordsIn = (text: string): string[] =>
  (/^[\0-\x7f]*$/.test(text)
    ? text.toLowerCase().match(ASCII_WORD)
    : text.normalize("NFKC").toLowerCase().replaceAll("’", "'").match(WORD)) ?? [];

/**
 * The hashes of the words' terms, ascending and with repeats. Two bits are dropped, so that V8 keeps each hash as a
 * small integer.
 */
function termsOf(words: readonly string[], { maxWordGram, charGram }: TermOptions): Int32Array {
  const terms: number[] = [];
  for (let first = 0; first < words.length; first++) {
    let hash = FNV_OFFSET;
    for (let at = first; at < Math.min(first + maxWordGram, words.length); at++) {
      hash = Math.imul(hashOf(words[at], 0, words[at].length, hash) ^ 32, FNV_PRIME);
      terms.push(hash >>> 2);
    }
    const padded = ` ${words[first]} `;
    for (let start = 0; charGram > 0 && padded.length > charGram && start + charGram <= padded.length; start++)
      terms.push(hashOf(padded, start, start + charGram, PIECE_OFFSET) >>> 2);
  }
  return Int32Array.from(terms).sort();
}

const NO_TERMS = new Int32Array();

/** Folds share their column's dictionary, so each text is cut once for all of them. */
const termsByDictionary = new WeakMap<readonly string[], Map<string, Int32Array[]>>();

export type TextColumn = StringColumn | ArrayColumn<StringColumn>;

/** Gives a row's terms. A missing value has none. */
export function termReader(column: TextColumn, options: TermOptions): (row: number) => Int32Array {
  if (column.kind === "array") {
    const { offsets, items } = column;
    return (row) => {
      const words = Array.from(items.codes.subarray(offsets[row], offsets[row + 1]), (code) => items.dictionary[code]);
      return termsOf(words.filter(Boolean), options);
    };
  }
  const { codes, dictionary } = column;
  const key = `${options.maxWordGram} ${options.charGram}`;
  const byOptions = termsByDictionary.get(dictionary) ?? new Map<string, Int32Array[]>();
  const known = byOptions.get(key) ?? new Array<Int32Array>(dictionary.length);
  termsByDictionary.set(dictionary, byOptions.set(key, known));
  return (row) => {
    const code = codes[row];
    if (code < 0) return NO_TERMS;
    known[code] ??= termsOf(wordsIn(dictionary[code]), options);
    return known[code];
  };
}
