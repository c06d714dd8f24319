import { InputError } from "../errors.ts";
import { quote } from "../wording.ts";

/** A checked copy of the words from which a user builds a model. */
export function distinctWords(words: readonly string[], name: string): string[] {
  if (!Array.isArray(words) || words.length === 0 || words.some((word) => typeof word !== "string")) {
    throw new InputError(`the ${name} must be a list of one or more strings, not ${quote(words)}.`);
  }
  const seen = new Set<string>();
  for (const word of words) {
    if (seen.has(word)) throw new InputError(`${quote(word)} is in the ${name} twice. List it once.`);
    seen.add(word);
  }
  return [...seen];
}
