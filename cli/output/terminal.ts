import { createColors } from "picocolors";

export const colours = createColors(Boolean(process.stdout.isTTY) && !process.env.NO_COLOR);

/** Users' text must not move the cursor or set colours. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");

export const printJson = (value: unknown): void => console.log(JSON.stringify(value, undefined, 2));

/** Prints a line to stderr, which leaves stdout to the results. */
export const say = (text: string): void => console.error(printable(text));

/** A word for a command that the user may paste into a shell. */
export const shellWord = (word: string): string =>
  /^[\w./:@=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
