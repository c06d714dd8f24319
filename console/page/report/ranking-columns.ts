import type { CandidateReport, TuningReport } from "../../../shared/tuning/report.ts";
import { formatScore, formatSeconds, formatValue } from "../format.ts";
import { paramNamesOf, paramValue, varies } from "./axes.ts";

export interface Column {
  readonly heading: string;
  /** Of a param: its stage, which stands above the heading. */
  readonly owner?: string;
  /** What it sorts by. `index` is the candidate's place in the report. */
  value(index: number): number | string | null | undefined;
  text(index: number): string;
  /** Its first click puts the largest on top. */
  readonly startsDescending?: boolean;
}

export interface Order {
  readonly column: Column;
  readonly descending: boolean;
}

function numbers(
  heading: string,
  value: (index: number) => number,
  format: (value: number) => string = String,
): Column {
  return { heading, value, text: (index) => format(value(index)) };
}

/** Those before the picture of the folds, and those after it. */
export function columnsOf(report: TuningReport): { leading: Column[]; trailing: Column[] } {
  const { candidates, timing, metricName, largerIsBetter, folds } = report;
  const scores = (
    heading: string,
    pick: (candidate: CandidateReport) => number | null | undefined,
    startsDescending = false,
  ): Column => ({
    heading,
    startsDescending,
    value: (index) => pick(candidates[index]),
    text: (index) => formatScore(pick(candidates[index])),
  });
  const paramColumn = (param: string): Column => ({
    heading: param.slice(param.lastIndexOf(".") + 1),
    owner: param.slice(0, param.lastIndexOf(".") + 1),
    value: (index) => paramValue(candidates[index], param),
    text: (index) => formatValue(candidates[index].params[param]),
  });

  const { train, metrics = {} } = candidates[report.bestIndex];
  return {
    leading: [
      numbers("Rank", (index) => candidates[index].rank),
      scores(metricName, ({ avgMetric }) => avgMetric, largerIsBetter),
      ...(folds.length > 1 ? [scores("± std", ({ stdMetric }) => stdMetric)] : []),
    ],
    trailing: [
      ...paramNamesOf(report)
        .filter((param) => varies(candidates, param))
        .map(paramColumn),
      ...(train ? [scores("Training", (candidate) => candidate.train?.avgMetric, largerIsBetter)] : []),
      ...Object.keys(metrics).map((name) => scores(name, (candidate) => candidate.metrics?.[name]?.avgMetric, true)),
      numbers("Fit time", (index) => timing.fitSeconds[index], formatSeconds),
      numbers("Score time", (index) => timing.scoreSeconds[index], formatSeconds),
      numbers("#", (index) => index),
    ],
  };
}

/** Those without a value come last either way, and equal ones keep their order. */
export function sortBy(indices: readonly number[], { column, descending }: Order): number[] {
  const collator = new Intl.Collator(undefined, { numeric: true });
  return indices
    .map((index) => ({ index, value: column.value(index) ?? null }))
    .sort(({ value: a }, { value: b }) => {
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      const order = typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b));
      return descending ? -order : order;
    })
    .map(({ index }) => index);
}
