import { InputError } from "../base/errors.ts";
import { listOf, quote } from "../base/wording.ts";
import type { Field } from "../frame/schema.ts";
import { type ColumnReadings, columnReadings } from "./inputs/column-readings.ts";
import type { Readings, Survey } from "./scan.ts";
import { decide } from "./typing/decide.ts";
import { agrees, type Reading, rulesFor, type Typing } from "./typing/reading.ts";
import { addTallies, type Tally } from "./typing/tally.ts";

interface Settlement {
  readonly fields: Field[];
  readonly readings: Readings;
  /** The readings together with the user's options, as a model saves them. */
  readonly columnReadings: ColumnReadings;
  readonly unread: string[];
  readonly notes: string[];
}

/** Notes are cut off at this many, as each of thousands of files or columns could have its own. */
const MAX_NOTES = 30;

function checkHeaders(headers: Survey["headers"], names: readonly string[]): void {
  for (const { uri, names: own } of headers) {
    const present = new Set(own);
    const absent = names.filter((name) => !present.has(name));
    if (absent.length === 0) continue;
    throw new InputError(
      `${uri} lacks columns that other files have: ${listOf(absent.map(quote))}. Give all files the same columns, or move it out of the folder.`,
    );
  }
}

/** Settles every column's type from the surveys of all files, in order. Throws if a column cannot be read. */
export function settle(surveys: readonly Survey[], typing: Typing): Settlement {
  const tallies = new Map<string, Tally>();
  for (const { name, tally } of surveys.flatMap((survey) => survey.columns)) {
    tallies.set(name, addTallies(tallies.get(name), tally));
  }
  checkHeaders(
    surveys.flatMap((survey) => survey.headers),
    [...tallies.keys()],
  );
  const notes = surveys.flatMap((survey) => survey.notes);
  const readings = new Map<string, Reading>();
  for (const [name, tally] of tallies) {
    const verdict = decide(tally, rulesFor(name, typing));
    if (verdict.fault) throw new InputError(verdict.fault);
    readings.set(name, verdict.reading);
    notes.push(...(verdict.notes ?? []));
  }
  return {
    fields: Array.from(readings, ([name, { type }]) => ({ name, type })),
    readings,
    columnReadings: columnReadings(readings, tallies, typing.options),
    unread: [...new Set(surveys.flatMap((survey) => survey.unread))],
    notes: [...new Set(notes)].slice(0, MAX_NOTES),
  };
}

/** Whether a scan converted every cell as the settled readings would. If not, the files must be scanned again. */
export const readingsAgree = (survey: Survey, readings: Readings): boolean =>
  survey.columns.every(({ name, used }) => used.every((way) => way && agrees(way, readings.get(name) as Reading)));
