// What is to be predicted: which rows have a label, whether it is a class or a number, and how its classes are spelt.
import { InputError } from "../base/errors.ts";
import { alternatives, counted, grouped, listOf, quote } from "../base/wording.ts";
import { LABEL_TYPES } from "../frame/classes.ts";
import type { NumberColumn, StringColumn } from "../frame/column.ts";
import { compareStrings } from "../frame/row-order.ts";
import { rowsWhere } from "../frame/take.ts";
import { isNoValue, missingTest } from "../io/clean-rows.ts";
import type { DataOptions } from "../io/options.ts";
import { bareNumber, numberKind, parseNumber, withoutUnit } from "../io/typing/numbers.ts";
import { isMissingWord } from "../io/typing/spellings.ts";
import { labelScaleOf, standardized } from "../numeric/statistics/label-scale.ts";
import { isConstantToRounding } from "../numeric/statistics/rounding.ts";
import type { Task } from "./choices.ts";
import type { Mending } from "./mend.ts";
import type { LabelHints, Table } from "./table.ts";
import { countCodes, countValues, type ScalarColumn, wordsOfName } from "./tally.ts";

const MAX_CLASSES = 1000;
/** Whole numbers with up to this many values are classes, whatever they are called. */
const SURELY_CLASSES = 10;
const MAX_NUMBERED_CLASSES = 20;
const MIN_ROWS_PER_CLASS = 5;
const MIN_SKEWNESS = 1;
/** Among numbered classes these words mean a missing label, as do those that the readers know and a spreadsheet's errors. */
const NO_CLASS =
  /^(unknown|undefined|no (data|value)|not (known|available|applicable)|#(value!|div\/0!|ref!|num!|name\?))$/i;
const CLASS_NAME = / (class|code|category|cluster|group|id|kind|label|type) $/;
const COUNT_NAME = / (age|amount|count|days|num|number|qty|quantity|total|visits|years) /;

export interface Label {
  readonly name: string;
  /** In the order of the model's probabilities. Left out for a number. */
  readonly classes?: readonly string[];
  /** A numeric label's standard deviation. It is 1 for classes. */
  readonly spread: number;
  /** Whether every value of a numeric label is above 0. */
  readonly isPositive?: boolean;
  /** Whether a numeric label is never negative and has a long tail of high values. */
  readonly isSkewed?: boolean;
}

/** Whether the histogram has one peak and thins out to both ends. Counts often do, and numbered classes have no reason to. */
function isBellShaped(counts: ReadonlyMap<number, number>): boolean {
  const heights = [...counts].sort(([a], [b]) => a - b).map(([, count]) => count);
  const peak = Math.max(...heights);
  const steps = heights.slice(1).reduce((sum, height, at) => sum + Math.abs(height - heights[at]), 0);
  return Math.max(heights[0], heights[heights.length - 1]) < peak / 4 && steps < 2.5 * peak;
}

function guessTask(
  name: string,
  column: Pick<ScalarColumn, "kind" | "length">,
  counts: ReadonlyMap<number, number>,
): [Task, reason: string] {
  if (column.kind !== "number") return ["classification", `it holds ${column.kind === "string" ? "text" : "booleans"}`];
  if (counts.size === 2) return ["classification", "it has two values"];
  if (![...counts.keys()].every(Number.isInteger)) return ["regression", "it holds fractions"];
  const reason = `it holds ${counts.size > MAX_CLASSES ? `over ${grouped(MAX_CLASSES)}` : counts.size} different whole numbers`;
  if (counts.size > Math.min(MAX_CLASSES, column.length / MIN_ROWS_PER_CLASS)) return ["regression", reason];
  if (counts.size <= SURELY_CLASSES) return ["classification", reason];
  if (CLASS_NAME.test(wordsOfName(name))) return ["classification", `${reason}, and is named like a class`];
  if (counts.size > MAX_NUMBERED_CLASSES) return ["regression", reason];
  const isCount = COUNT_NAME.test(wordsOfName(name)) || isBellShaped(counts);
  return isCount ? ["regression", `${reason} that look like counts`] : ["classification", reason];
}

/** Whether a column of numbers and some stray words would be taken for classes without those words. */
function hasNumberedClasses(name: string, column: StringColumn, { unit, strays }: Mending): boolean {
  const counts = new Map<number, number>();
  for (const [code, count] of countCodes(column).entries()) {
    const text = unit ? withoutUnit(column.dictionary[code], unit) : column.dictionary[code];
    const value = strays.includes(text) ? Number.NaN : parseNumber(bareNumber(text.trim()), ".");
    if (count > 0 && Number.isFinite(value)) counts.set(value, (counts.get(value) ?? 0) + count);
  }
  const [task] = guessTask(name, { kind: "number", length: column.length }, counts);
  return counts.size < 2 || task === "classification";
}

/** Among classes, a stray word such as the U of grades 1, 2, 3 and U is a class. Only a known word for a missing value is not. */
export const labelHints = (
  name: string,
  task: Task | undefined,
  options: DataOptions,
  note: (text: string) => void,
): LabelHints => ({
  name,
  isNumber: task === "regression",
  amend(mending, column) {
    if (task === "regression" || mending.strays.length === 0 || column.kind !== "string") return mending;
    if (!task && mending.type === "double" && !hasNumberedClasses(name, column, mending)) return mending;
    const isMissing = (text: string) =>
      options.missing?.includes(text.trim()) ?? (isMissingWord(text.trim()) || NO_CLASS.test(text.trim()));
    const words = mending.strays.filter((text) => !isMissing(text) && !isNoValue(text));
    if (words.length === 0) return mending;
    note(
      `in ${quote(name)}, ${listOf(words.map(quote))} ${words.length > 1 ? "are classes" : "is a class"} like the others. If a word stands for a missing label, list it with --read missing=…`,
    );
    return { type: "string", strays: column.dictionary.filter((text) => isMissing(text) && !isNoValue(text)) };
  },
});

function describeNumbers(name: string, { values }: NumberColumn): Label {
  const scale = labelScaleOf(values);
  const skewness = standardized(values, scale).reduce((sum, value) => sum + value ** 3, 0) / values.length;
  const least = values.reduce((min, value) => Math.min(min, value));
  return { name, spread: scale.unit, isPositive: least > 0, isSkewed: least >= 0 && skewness > MIN_SKEWNESS };
}

/** A key that is equal for spellings of one class, such as Yes and YES. Case counts in short codes, such as the letters a and A. */
const keyOfText = (text: string): string => {
  const trimmed = text.trim().normalize();
  // A whole number that was once stored as a float, as pandas does beside missing values.
  if (/^-?\d+[.,]00?$/.test(trimmed)) return trimmed.replace(/[.,]0+$/, "");
  return /^\p{L}(?:[\p{Ll} ]{2,}|[\p{Lu} ]{2,})$/u.test(trimmed) || /^no$/i.test(trimmed)
    ? trimmed.toLowerCase()
    : trimmed;
};

/** Which of the `known` numbers a text spells, or the empty text if it was read as missing. */
function keyOfNumber(text: string, known: ReadonlyMap<number, unknown>): string {
  const bare = bareNumber(text.trim());
  const readings = numberKind(bare) ? [parseNumber(bare, "."), parseNumber(bare, ",")] : [];
  return String(readings.find((value) => known.has(value)) ?? "");
}

/** Each class goes by its shortest spelling, and of those by its commonest. */
function joinSpellings(column: StringColumn, isMissing: (row: number) => boolean, keyOf: (text: string) => string) {
  const counts = new Map<string, number>();
  for (const row of rowsWhere(column.length, (row) => !isMissing(row))) {
    const text = column.dictionary[column.codes[row]];
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const preferred = [...counts].sort(([a, countA], [b, countB]) => a.length - b.length || countB - countA);
  const nameOfKey = new Map([["", ""]]);
  const replacements = preferred.flatMap(([text]) => {
    const name = nameOfKey.get(keyOf(text)) ?? text;
    nameOfKey.set(keyOf(text), name);
    return name === text ? [] : [[text, name] as const];
  });
  return { classes: [...nameOfKey.values()].filter((name) => name !== "").sort(compareStrings), replacements };
}

const neverChanges = (name: string) =>
  new InputError(`the label column ${quote(name)} never changes, so there is nothing to learn. Name another.`);

function withoutMissingLabels(name: string, { data, options }: Table, note: (text: string) => void): Table {
  const isMissing = missingTest(data.column(name, LABEL_TYPES), options);
  const rows = rowsWhere(data.numRows, (row) => !isMissing(row));
  if (rows.length === data.numRows) return { data, options };
  if (rows.length === 0) throw new InputError(`the label column ${quote(name)} has no value in any row. Name another.`);
  note(
    `left out ${counted(data.numRows - rows.length, "row")} whose ${quote(name)} is blank, NA, NaN or infinite (data.dropMissing)`,
  );
  const dropMissing = [...new Set([...(options.dropMissing ?? []), name])];
  return { data: data.takeRows(rows), options: { ...options, dropMissing } };
}

/** The label, and the table without the rows that lack it. */
export async function settleLabel(
  name: string,
  given: Table,
  { task: chosen, asText, note }: { task?: Task; asText(): Promise<StringColumn>; note(text: string): void },
): Promise<{ label: Label; table: Table }> {
  const table = withoutMissingLabels(name, given, note);
  const { data, options } = table;
  const column = data.column(name) as ScalarColumn;
  const counts = countValues(column, MAX_CLASSES + 1);
  const values = [...counts.keys()];
  if (
    counts.size < 2 ||
    (column.kind === "number" &&
      counts.size <= MAX_CLASSES &&
      isConstantToRounding(Math.min(...values), Math.max(...values)))
  )
    throw neverChanges(name);
  const [task, reason] = chosen ? [chosen] : guessTask(name, column, counts);
  if (reason) {
    const other = task === "regression" ? "classification" : "regression";
    const override = column.kind === "number" ? ` (--task ${other} overrides that)` : "";
    note(`the task is taken to be ${task} of ${quote(name)}, as ${reason}${override}`);
  }
  const readAs = (type: "string" | "double") => ({ ...options, types: { ...options.types, [name]: type } });

  if (task === "regression") {
    if (column.kind === "number") return { label: describeNumbers(name, column), table };
    if (column.kind === "boolean") return { label: { name, spread: 0.5 }, table: { data, options: readAs("double") } };
    const word = column.dictionary[values.find((code) => !numberKind(column.dictionary[code])) ?? values[0]];
    throw new InputError(
      `the label column ${quote(name)} holds text, such as ${quote(word)}, and regression needs numbers. Use --task classification, or list the words for a missing value with --read missing=….`,
    );
  }
  if (counts.size > Math.min(MAX_CLASSES, Math.max(2, data.numRows / 2))) {
    const remedy = column.kind === "number" ? "Use --task regression." : "Name another.";
    const many = counts.size > MAX_CLASSES ? `over ${grouped(MAX_CLASSES)}` : counts.size;
    throw new InputError(
      `the label column ${quote(name)} has ${many} different values, too many for classes. ${remedy}`,
    );
  }
  const asClasses = (classes: readonly string[], classOptions = options) => ({
    label: { name, classes, spread: 1 },
    table: { data, options: classOptions },
  });
  if (column.kind === "boolean") return asClasses(["false", "true"]);
  if (
    column.kind === "number" &&
    values.every((value) => Number.isInteger(value) && value >= 0 && value < values.length)
  )
    return asClasses(values.map((_, index) => String(index)));

  // Numbers other than 0, 1, 2 … serve as classes only if they are read as text, which keeps every spelling apart.
  const texts = column.kind === "string" ? column : await asText();
  const keyOf = column.kind === "string" ? keyOfText : (text: string) => keyOfNumber(text, counts);
  const { classes, replacements } = joinSpellings(texts, missingTest(texts, options), keyOf);
  if (classes.length < 2) throw neverChanges(name);
  if (column.kind === "number" && classes.some((each, at) => Number(each) < Number(classes[at - 1])))
    note(`the classes of ${quote(name)} are read as text, so probability lists them as ${listOf(classes.map(quote))}`);
  const textOptions = column.kind === "string" ? options : readAs("string");
  if (replacements.length === 0) return asClasses(classes, textOptions);
  note(
    `in ${quote(name)}, ${listOf(replacements.map(([from, to]) => `${quote(from)} is read as ${quote(to)}`))} (data.replace)`,
  );
  const replace = { ...options.replace, [name]: { ...options.replace?.[name], ...Object.fromEntries(replacements) } };
  return asClasses(classes, { ...textOptions, replace });
}

/** The class that `--positive` names, however it is spelt. */
export function positiveClass({ name, classes = [] }: Label, given: string): string {
  const found =
    classes.find((each) => each === given) ??
    classes.find(
      (each) => keyOfText(each) === keyOfText(given) || (given.trim() !== "" && Number(each) === Number(given)),
    );
  if (found !== undefined) return found;
  throw new InputError(
    `--positive: ${quote(name)} has no class ${quote(given)}. ${alternatives(given, classes, "classes")}`,
  );
}
