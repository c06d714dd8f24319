// Permutation importance (Breiman, 2001): how much worse the metric gets on held-out rows when one column is shuffled.
import { sumOf } from "../../base/arrays.ts";
import { Random } from "../../base/random.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { outputColumnsOf } from "../../predict/outputs.ts";
import { answersIn } from "../../stages/blend/weighted-mean.ts";
import type { ColumnImportance } from "../report.ts";
import type { Tuning } from "../tuning.ts";
import { type HeldOut, shuffledOutput, shuffledOutputs } from "./shuffled-outputs.ts";

export const MIN_ROWS = 100;
const MAX_ROWS = 10_000;
const MAX_SHUFFLES = 5;
/** This many columns are measured whatever the budget. */
const MIN_COLUMNS = 100;
/** Wider data is screened in this many blocks of columns at a time, on this share of the rows. */
const NUM_BLOCKS = 100;
const SCREENING_SHARE = 1 / 4;
/** How many passes over the rows the budget allows for predictions without a shuffle. */
const UNSHUFFLED_PASSES = 3;
const SHUFFLE_STREAM = -3;

type Group = readonly string[];
/** Given the output without a shuffle, measures how far one after a shuffle is from it. */
type Change = (unshuffled: DataFrame) => (shuffled: DataFrame) => number;

export interface ImportancePlan {
  /** How many rows each column is measured on. */
  readonly numRows: number;
  /** How many columns are measured. If there are more, screening picks them. */
  readonly numColumns: number;
}

/** `numPredictions` is how many rows the model may answer in all. Screening takes about half of them. */
export function planImportance(numPredictions: number, numColumns: number): ImportancePlan {
  const affordable = Math.max(Math.floor(numPredictions / MIN_ROWS), MIN_COLUMNS);
  if (numColumns > affordable) return { numRows: MIN_ROWS, numColumns: Math.floor(affordable / 2) };
  return {
    numRows: Math.round(Math.min(Math.max(numPredictions / (numColumns + UNSHUFFLED_PASSES), MIN_ROWS), MAX_ROWS)),
    numColumns,
  };
}

/** Each group's mean change. All groups get the same shuffles, so that they compare. */
function changesOf(tuning: Tuning, part: HeldOut, groups: readonly Group[], numShuffles: number, change: Change) {
  const { evaluator, validation } = tuning;
  const random = Random.stream(validation.seed, SHUFFLE_STREAM);
  const orders = Array.from({ length: numShuffles }, () =>
    random.shuffle(new Int32Array(part.rows.numRows).map((_, row) => row)),
  );
  const shuffles = groups.flatMap((columns) => orders.map((donors) => ({ columns, donors })));
  const changeIn = change(part.model.transform(part.rows));
  // Other models, such as recommenders, may make one answer of many rows.
  const changes = evaluator.declaration.problem
    ? Array.from(shuffledOutputs(part, shuffles, new Set(Object.values(evaluator.settings).flat())), changeIn)
    : shuffles.map((shuffle) => changeIn(shuffledOutput(part, shuffle)));
  return groups.map((_, at) => sumOf(changes.slice(at * numShuffles, (at + 1) * numShuffles)) / numShuffles);
}

function riseInLoss({ evaluator }: Tuning): Change {
  return (unshuffled) => {
    const before = evaluator.evaluate(unshuffled);
    return (shuffled) => {
      const after = evaluator.evaluate(shuffled);
      return evaluator.isLargerBetter() ? before - after : after - before;
    };
  };
}

/** How far the answers move. That needs no labels, and so tells columns apart on far fewer rows than the metric does. */
function movementIn(column: string): Change {
  return (unshuffled) => (shuffled) => {
    if (shuffled.numRows !== unshuffled.numRows) return Infinity;
    const [now, then] = [shuffled, unshuffled].map((output) => answersIn(output, { column, isRaw: false }));
    return sumOf(now.map((values, slot) => sumOf(values.map((value, row) => Math.abs(value - then[slot][row]) || 0))));
  };
}

/** Keeps the blocks of columns that matter most, and cuts those into smaller blocks, until `numKept` columns are left. */
function screen(tuning: Tuning, { model, rows }: HeldOut, columns: Group, numKept: number): Group {
  const { schema } = model.transform(rows.limit(0));
  const { probability = "rawPrediction", prediction = "" } = outputColumnsOf([model]);
  const answers = tuning.evaluator.declaration.problem && [probability, prediction].find((name) => schema.has(name));
  const [part, change] = answers
    ? [{ model, rows: rows.limit(SCREENING_SHARE * MIN_ROWS) }, movementIn(answers)]
    : [{ model, rows }, riseInLoss(tuning)];
  let kept = columns;
  while (kept.length > numKept) {
    const size = Math.ceil(kept.length / Math.max(NUM_BLOCKS, 2 * numKept));
    const blocks = Array.from({ length: Math.ceil(kept.length / size) }, (_, at) =>
      kept.slice(at * size, (at + 1) * size),
    );
    const changes = changesOf(tuning, part, blocks, 1, change);
    kept = [...blocks.keys()]
      .sort((a, b) => changes[b] - changes[a] || a - b)
      .flatMap((at) => blocks[at])
      .slice(0, size === 1 ? numKept : Math.max(2 * numKept, Math.floor(kept.length / 4)));
  }
  return kept;
}

/** Largest first. Where `parts` hold fewer rows than the plan asks for, they are shuffled several times. */
export function columnImportance(
  tuning: Tuning,
  parts: readonly HeldOut[],
  columns: Group,
  plan: ImportancePlan,
): ColumnImportance[] {
  const numRows = sumOf(parts.map(({ rows }) => rows.numRows));
  const numShuffles = Math.min(Math.max(Math.floor(plan.numRows / numRows), 1), MAX_SHUFFLES);
  const measured = columns.length > plan.numColumns ? screen(tuning, parts[0], columns, plan.numColumns) : columns;
  const groups = measured.map((name) => [name]);
  const rises = parts.map((part) => changesOf(tuning, part, groups, numShuffles, riseInLoss(tuning)));
  return measured
    .map((column, at) => ({
      column,
      importance: sumOf(parts.map(({ rows }, part) => rises[part][at] * rows.numRows)) / numRows,
    }))
    .filter(({ importance }) => Number.isFinite(importance))
    .sort((a, b) => b.importance - a.importance);
}
