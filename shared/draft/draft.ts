// From a table to an experiment.
import { basename } from "node:path";
import { InputError } from "../base/errors.ts";
import { counted, listOf, quote } from "../base/wording.ts";
import type { StringColumn } from "../frame/column.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { DataOptions } from "../io/options.ts";
import { listSource } from "../io/source.ts";
import { forgetPipe } from "../io/sources/pipes.ts";
import { DEFAULT_PRESET, type Preset, type Task } from "./choices.ts";
import { durationOf } from "./duration.ts";
import { experimentText } from "./experiment-text.ts";
import { type Label, labelHints, positiveClass, settleLabel } from "./label.ts";
import { copiesOfLabel, timeOrder } from "./pitfalls.ts";
import { columnsUsedAs, type Problem } from "./plan.ts";
import { budgetOfMinutes, PRESET_BUDGETS } from "./portfolio/budget.ts";
import { planBlend } from "./portfolio/plan-blend.ts";
import { useOf } from "./profile.ts";
import { planForSpark, useInSpark } from "./spark-preset.ts";
import { readTable, reread, type Table } from "./table.ts";
import type { Use } from "./use.ts";

const MIN_ROWS = 3;

export interface DraftOptions {
  readonly label: string;
  readonly preset?: Preset;
  /** How much of the portfolio to draft, in minutes of one core. It takes the place of the preset's budget. */
  readonly cpuMinutes?: number;
  /** Without it, the task is guessed from the label. */
  readonly task?: Task;
  /** The class that the reported metrics are about. */
  readonly positive?: string;
  /** How the experiment is to name the data, if not by `uri`. */
  readonly writtenUri?: string;
  readonly dataOptions?: DataOptions;
  /** Called for each thing that was guessed or left out. */
  onNote?(note: string): void;
}

type Note = (text: string) => void;

async function readLabelled(uri: string, { label, task, positive, dataOptions = {} }: DraftOptions, note: Note) {
  if (positive !== undefined && task === "regression")
    throw new InputError("--positive names a class, and regression has none. Leave out one of the two flags.");
  const source = await listSource(uri);
  const settled = positive === undefined ? task : "classification";
  const table = await readTable(source, dataOptions, labelHints(label, settled, dataOptions, note), note);
  table.data.schema.require(label);
  const asText = async () => {
    const types = { ...table.options.types, [label]: "string" as const };
    return (await reread(source, [label], { ...table.options, types })).column(label) as StringColumn;
  };
  return settleLabel(label, table, { task: settled, asText, note });
}

function usesOf({ data, options }: Table, label: string, preset: Preset): Map<string, Use> {
  const hasNames = data.columns.some((name) => !/^_c\d+$/.test(name));
  return new Map(
    data.drop(label).columns.map((name) => {
      const column = data.column(name);
      const use = useOf(name, column, {
        isUnnamed: hasNames && name === "_c0",
        hasUnit: Object.hasOwn(options.strip ?? {}, name),
      });
      return [name, preset === "spark" ? useInSpark(use, column) : use];
    }),
  );
}

/** One note for each reason, as a wide table may lose thousands of columns. */
function noteLeftOut(leftOut: readonly (readonly [string, string])[], note: Note): void {
  for (const reason of new Set(leftOut.map(([, because]) => because))) {
    const names = leftOut.filter(([, because]) => because === reason).map(([name]) => quote(name));
    note(`left out ${listOf(names)}: ${names.length > 1 ? reason.replace(/^it /, "each ") : reason}`);
  }
}

/** Says what may make the scores optimistic, and returns the column to make folds in time by, if there is one. */
function notePitfalls(data: DataFrame, uses: ReadonlyMap<string, Use>, label: Label, note: Note): string | undefined {
  for (const name of copiesOfLabel(data, uses, label))
    note(
      `${quote(name)} gives ${quote(label.name)} away. Unless it is known before the label is, take it out of the experiment`,
    );
  const ids = columnsUsedAs({ uses }, "category", ({ isId }) => isId);
  if (ids.length > 0)
    note(
      `rows share their ${listOf(ids.map(quote))}. If the model is meant for new ones, set validation.params.groupCol, or its scores will be optimistic`,
    );
  const order = timeOrder(data, uses);
  if (!order) return undefined;
  const remedy = order.makesFolds
    ? "so each fold is scored on later rows than it is fitted on (validation.params.timeCol)"
    : "and shuffled folds will give optimistic scores to a model that is meant for later times. If this one is, set validation.params.timeCol";
  note(`the rows are in the time order of ${quote(order.name)}, ${remedy}`);
  return order.makesFolds ? order.name : undefined;
}

/** Reads a table, and settles its label and the use of each other column. */
export async function studyTable(uri: string, options: DraftOptions) {
  const { preset = DEFAULT_PRESET, onNote: note = () => {} } = options;
  const { label, table } = await readLabelled(uri, options, note).finally(() => forgetPipe(uri));
  const { data } = table;
  if (data.numRows < MIN_ROWS)
    throw new InputError(
      `${uri} has only ${counted(data.numRows, "row")} with a label, too few to validate a model. Add rows.`,
    );
  const uses = usesOf(table, label.name, preset);
  const leftOut = [...uses].flatMap(([name, use]) => (use.as === "nothing" ? [[name, use.because] as const] : []));
  if (leftOut.length === uses.size) {
    const reasons = leftOut.map(([name, because]) => ` ${quote(name)}: ${because}.`);
    throw new InputError(`no column besides ${quote(label.name)} can serve as a feature.${reasons.join("")}`);
  }
  noteLeftOut(leftOut, note);
  const timeCol = notePitfalls(
    data,
    preset === "spark" ? usesOf(table, label.name, DEFAULT_PRESET) : uses,
    label,
    note,
  );

  // Readers match names without regard to case, so a new name must differ from the old ones by more than that.
  const taken = new Set(data.columns.map((name) => name.toLowerCase()));
  const fresh = (name: string): string => (taken.has(name.toLowerCase()) ? fresh(`${name}_`) : name);
  const problem: Problem = { numRows: data.numRows, label, uses, timeCol, fresh };
  return { problem, table, leftOut };
}

/** A commented experiment, in YAML, that suits the table. */
export async function draftExperiment(uri: string, options: DraftOptions): Promise<string> {
  const { preset = DEFAULT_PRESET, positive, writtenUri = uri, onNote: note = () => {} } = options;
  const { cpuMinutes } = options;
  if (cpuMinutes !== undefined && preset === "spark")
    throw new InputError("--cpu-minutes sizes a blend, and --preset spark has none. Leave out one of the two flags.");
  const { problem, table, leftOut } = await studyTable(uri, options);
  const plan =
    preset === "spark"
      ? planForSpark(problem)
      : planBlend(problem, cpuMinutes === undefined ? PRESET_BUDGETS[preset] : budgetOfMinutes(cpuMinutes));
  const duration = durationOf(problem, plan);
  for (const sentence of duration) note(sentence[0].toLowerCase() + sentence.slice(1, -1));
  return experimentText(problem, plan, {
    name: basename(uri).replace(/\..*$/, "").slice(0, 100) || "experiment",
    data: { uri: writtenUri, ...table.options },
    positiveLabel: positive === undefined ? undefined : positiveClass(problem.label, positive),
    flag: cpuMinutes === undefined ? `--preset ${preset}` : `--cpu-minutes ${cpuMinutes}`,
    duration,
    leftOut,
  });
}
