import type { DataOptions } from "../options.ts";
import { type DateKind, dateKind } from "./dates.ts";
import { type NumberKind, numberKind } from "./numbers.ts";

/** What a cell looks like. `null` is missing in any column; `spaces` and `missing` only in those that are not text. */
export type Spelling = NumberKind | DateKind | "null" | "spaces" | "missing" | "boolean" | "yesNo" | "word";

const MISSING = /^(?:n\/?a|n\.a\.|#n\/a|#na|<na>|-?nan|nat|null|\(null\)|none|nil|missing|\\n|[?.–—]|--?)$/i;
const TRUTH = /^(?:true|yes|y|t|on|wahr|vrai|verdadero|vero|waar|ja|oui)$/i;
const FALSEHOOD = /^(?:false|no|n|f|off|falsch|faux|falso|onwaar|nein|non)$/i;

export const isTruth = (text: string): boolean => TRUTH.test(text);

export function spellingOf(cell: string, { missing, dateOrder, thousands }: DataOptions): Spelling {
  const text = cell.trim();
  if (missing?.includes(text)) return "null";
  if (text === "") return "spaces";
  const number = numberKind(text);
  if (number) return thousands === "" && /[.,].*[.,]|[\s'’]/.test(text) ? "word" : number;
  if (!missing && MISSING.test(text)) return "missing";
  if (/^(?:true|false)$/i.test(text)) return "boolean";
  if (TRUTH.test(text) || FALSEHOOD.test(text)) return "yesNo";
  return (dateOrder !== "none" && dateKind(text, dateOrder)) || "word";
}
