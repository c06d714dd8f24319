// Matches the names in a file's header with those that the caller uses.
import { InputError } from "../base/errors.ts";
import { counted, quote } from "../base/wording.ts";
import { DATA_LIMITS } from "./limits.ts";

const trimmed = (name: string) => name.replaceAll("\ufeff", "").trim();

/** A name in a form that ignores letter case, and treats spaces, hyphens and underscores alike. */
export const looseName = (name: string): string =>
  trimmed(name)
    .normalize()
    .toLowerCase()
    .replace(/[\s_-]+/g, "_");

/** Tells whether a name is one of these, but for letter case and spacing. */
export function nameMatcher(names: readonly string[]): (name: string) => boolean {
  const known = new Set(names.map(looseName));
  return (name) => known.has(looseName(name));
}

/** The objects that a nested field lies in: `a` and `a.b` for `a.b.c`. */
export const parentsOf = (name: string): string[] =>
  Array.from(name.matchAll(/\./g), ({ index }) => name.slice(0, index));

export function checkColumnCount(count: number, place: string): void {
  if (count <= DATA_LIMITS.columns) return;
  throw new InputError(
    `${place}: there are more than ${counted(DATA_LIMITS.columns, "column")}. Save wide data as libsvm, or as a vector column in Parquet.`,
  );
}

/** Refuses a header that names a column twice. */
export function checkHeader(names: readonly string[], place: string): void {
  checkColumnCount(names.length, place);
  const positions = new Map<string, number>();
  for (const [at, name] of names.map(trimmed).entries()) {
    const first = positions.get(name);
    if (first !== undefined && name !== "") {
      throw new InputError(
        `${place}: columns ${first + 1} and ${at + 1} are both named ${quote(name)}. Rename one, or set data.header if this is not the header.`,
      );
    }
    positions.set(name, at);
  }
}

/**
 * The name that each column goes by. An `asked` name takes the column that is spelt the same or, failing that,
 * the only one that differs in letter case and spacing alone, unless it names an output.
 * A column with no name is `_c0`, `_c1`, ... as in Spark.
 */
export function resolveNames(
  written: readonly string[],
  asked: readonly string[],
  isOutput: (name: string) => boolean,
  note?: (text: string) => void,
): string[] {
  const exact = new Set(asked);
  const names = written.map((name, at) => (exact.has(name) ? name : trimmed(name) || `_c${at}`));
  const present = new Set(names);
  const absent = [...exact].filter((name) => !present.has(name) && !isOutput(name));
  if (absent.length === 0) return names;
  const unclaimed = new Map<string, number[]>();
  for (const [at, name] of names.entries()) {
    if (!exact.has(name)) unclaimed.set(looseName(name), [...(unclaimed.get(looseName(name)) ?? []), at]);
  }
  for (const name of absent) {
    const candidates = unclaimed.get(looseName(name));
    if (candidates?.length !== 1) continue;
    unclaimed.delete(looseName(name));
    note?.(`column ${quote(names[candidates[0]])} is taken for ${quote(name)}`);
    names[candidates[0]] = name;
  }
  return names;
}
