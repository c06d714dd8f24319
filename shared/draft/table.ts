// Reads a table as its drafted run will.
import { InputError } from "../base/errors.ts";
import { listOf, quote } from "../base/wording.ts";
import type { Column } from "../frame/column.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { DataOptions } from "../io/options.ts";
import { readSource } from "../io/read-data.ts";
import type { Source } from "../io/source.ts";
import { type Mending, mendingOf, withMending } from "./mend.ts";

export interface Table {
  readonly data: DataFrame;
  /** What the experiment needs to read the same. */
  readonly options: DataOptions;
}

type Mendings = readonly (readonly [string, Mending])[];

/** Reads some columns once more, with the same rows left out. */
export const reread = (source: Source, names: readonly string[], options: DataOptions): Promise<DataFrame> =>
  readSource(source, { ...options, columns: [...names, ...(options.dropMissing ?? [])] }, "text");

/** The table with these columns mended, or why they cannot be. */
async function mended(source: Source, table: Table, mendings: Mendings): Promise<Table | InputError> {
  const names = mendings.map(([name]) => name);
  const options = mendings.reduce((sofar, mending) => withMending(sofar, ...mending), table.options);
  try {
    const frame = await reread(source, names, options);
    if (frame.numRows !== table.data.numRows) return new InputError("data.dropMissing would leave out other rows.");
    return { data: names.reduce((data, name) => data.withColumn(name, frame.column(name)), table.data), options };
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** A column whose decimal mark or date order is unclear stays text, and must not hold the others back. */
async function mendedWherePossible(source: Source, given: Table, mendings: Mendings, note: (text: string) => void) {
  if (mendings.length === 0) return { table: given, done: mendings };
  const together = await mended(source, given, mendings);
  if (!(together instanceof InputError)) return { table: together, done: mendings };
  const { data, options } = given;
  if (!options.decimal && !options.thousands && data.columns.every((name) => data.readingOf(name)?.decimal !== ",")) {
    const withPoint = await mended(source, { data, options: { ...options, decimal: "." } }, mendings);
    if (!(withPoint instanceof InputError)) {
      note("a comma in an amount such as $1,234 is taken to mark thousands (data.decimal)");
      return { table: withPoint, done: mendings };
    }
  }
  let [table, done]: [Table, Mendings] = [given, []];
  for (const mending of mendings) {
    const next = await mended(source, table, [mending]);
    if (next instanceof InputError) note(`${quote(mending[0])} stays as it is written: ${next.message}`);
    else [table, done] = [next, [...done, mending]];
  }
  return { table, done };
}

function mendingNotes(mendings: Mendings): string[] {
  const typed = (wanted: string) => mendings.filter(([, { type }]) => type === wanted).map(([name]) => quote(name));
  const [numbers, vectors] = [typed("double"), typed("vector")];
  const units = mendings.flatMap(([name, { unit }]) => (unit ? `${quote(unit)} in ${quote(name)}` : []));
  return [
    numbers.length > 0 && `the text in ${listOf(numbers)} is read as numbers (data.types)`,
    vectors.length > 0 && `the lists in ${listOf(vectors)} are read as vectors (data.types)`,
    units.length > 0 && `numbers are read without their unit: ${listOf(units)} (data.strip)`,
    ...mendings.map(
      ([name, { strays }]) =>
        strays.length > 0 &&
        `in ${quote(name)}, a missing value is read for ${listOf(strays.map(quote))} (data.replace)`,
    ),
  ].filter((note) => typeof note === "string");
}

/** What is known of the label before the table is read. */
export interface LabelHints {
  readonly name: string;
  readonly isNumber: boolean;
  /** The label's mending may differ from a feature's, as a word among numbered classes is a class. */
  amend(mending: Mending, column: Column): Mending | undefined;
}

export async function readTable(
  source: Source,
  options: DataOptions,
  label: LabelHints,
  note: (text: string) => void,
): Promise<Table> {
  const notes: string[] = [];
  // Where text will do, a word among numbers is no fault.
  const data = await readSource(source, { ...options, onNote: (text) => notes.push(text) }, "text");
  const mendings: Mendings = data.columns.flatMap((name) => {
    if (data.readingOf(name)?.dates) return [];
    const [column, isLabel] = [data.column(name), name === label.name];
    const usual = mendingOf(name, column, options, isLabel && label.isNumber);
    const mending = usual && isLabel ? label.amend(usual, column) : usual;
    return mending ? [[name, mending] as const] : [];
  });
  const { table, done } = await mendedWherePossible(source, { data, options }, mendings, (text) => notes.push(text));
  const isOutdated = (text: string) => done.some(([name]) => text.startsWith(`column ${quote(name)} is read as text`));
  for (const text of [...notes.filter((each) => !isOutdated(each)), ...mendingNotes(done)]) note(text);
  return table;
}
