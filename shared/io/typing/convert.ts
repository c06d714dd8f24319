import type { Column, StringColumn } from "../../frame/column.ts";
import { parseDate } from "./dates.ts";
import { bareNumber, parseNumber } from "./numbers.ts";
import type { Reading } from "./reading.ts";
import { isTruth, type Spelling } from "./spellings.ts";

const meansMissing = (spelling: Spelling) => spelling === "null" || spelling === "spaces" || spelling === "missing";

function nullsOf({ codes, nulls }: StringColumn, isMissing: readonly boolean[]): Uint8Array | undefined {
  if (!isMissing.includes(true)) return nulls;
  const found = new Uint8Array(codes.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] < 0 || isMissing[codes[row]]) found[row] = 1;
  return found;
}

/** Replaces each entry of the dictionary. Entries may become equal, or null. */
export function recoded(column: StringColumn, texts: readonly (string | undefined)[]): StringColumn {
  const codeOf = new Map<string, number>();
  const newCodes = texts.map((text) => {
    if (text === undefined) return -1;
    if (!codeOf.has(text)) codeOf.set(text, codeOf.size);
    return codeOf.get(text) as number;
  });
  const isMissing = newCodes.map((code) => code < 0);
  const codes = column.codes.map((code) => (code < 0 ? -1 : newCodes[code]));
  return { ...column, codes, dictionary: [...codeOf.keys()], nulls: nullsOf(column, isMissing) };
}

/** Converts each distinct text once. `spellings` go with the column's dictionary. */
export function convertText(column: StringColumn, spellings: readonly Spelling[], reading: Reading): Column {
  const { length, codes, dictionary } = column;
  const { type, decimal = ".", dates } = reading;
  const isMissing = spellings.map(type === "string" && !dates ? (spelling) => spelling === "null" : meansMissing);
  if (type === "string") {
    if (!dates && !isMissing.includes(true)) return column;
    const convert = (text: string) => (dates ? parseDate(text.trim(), dates) : text);
    return recoded(
      column,
      dictionary.map((text, code) => (isMissing[code] ? undefined : convert(text))),
    );
  }
  const numbers = dictionary.map((text, code) => {
    if (isMissing[code]) return Number.NaN;
    const isWord = spellings[code] === "boolean" || spellings[code] === "yesNo";
    return isWord ? Number(isTruth(text.trim())) : parseNumber(bareNumber(text.trim()), decimal);
  });
  const values = new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = codes[row] < 0 ? Number.NaN : numbers[codes[row]];
  return { kind: "number", length, values, nulls: nullsOf(column, isMissing) };
}
