import { createColors } from "picocolors";

export const colours = createColors(Boolean(process.stdout.isTTY) && !process.env.NO_COLOR);

/** Users' text must not move the cursor or set colours. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");

export const printJson = (value: unknown): void => console.log(JSON.stringify(value, undefined, 2));

/** For stderr. */
export const say = (text: string): void => console.error(printable(text));

/** Aligned columns under a header. `paint` may colour a whole line. */
export function table(
  header: readonly string[],
  rows: readonly (readonly string[])[],
  paint = (line: string, _row: number) => line,
): string {
  const cells = [header, ...rows].map((row) => row.map((cell) => printable(cell).replace(/\s/g, " ")));
  const widths = header.map((_, at) => cells.reduce((width, row) => Math.max(width, row[at].length), 0));
  const [top, ...lines] = cells.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at]))
      .join("  ")
      .trimEnd(),
  );
  return [colours.bold(top), ...lines.map(paint)].join("\n");
}

/** A word for a command that the user may paste into a shell. */
export const shellWord = (word: string): string =>
  /^[\w./:@=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
