import { describeCandidate, stagesDiffer } from "../../../shared/tuning/analysis/candidate-stages.ts";
import { metricTitle } from "../../../shared/tuning/analysis/metric-title.ts";
import { countScoredRows, scoredRowsDiffer } from "../../../shared/tuning/analysis/scored-rows.ts";
import type { CandidateReport, TuningReport } from "../../../shared/tuning/report.ts";
import { formatCount, formatScore, formatSeconds, formatValue } from "../format.ts";
import { paramNamesOf, paramValue, varies } from "./axes.ts";

/** More would push the params, which say who each row is, out of view. */
const MAX_LEADING_METRICS = 3;

export interface Column {
  readonly heading: string;
  /** In a param's column, the param's stage, which stands above the heading. */
  readonly owner?: string;
  /** What it sorts by. `index` is the candidate's place in the report. */
  value(index: number): number | string | null | undefined;
  text(index: number): string;
  /** It holds words, which may take several lines. */
  readonly wraps?: boolean;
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

/** The scores, which come before the picture of the folds, and the columns after it. */
export function columnsOf(report: TuningReport): { leading: Column[]; trailing: Column[] } {
  const { candidates, timing, largerIsBetter, folds } = report;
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

  const varied = paramNamesOf(report).filter((param) => varies(candidates, param));
  const describe = (index: number) =>
    describeCandidate(
      Object.fromEntries(Object.entries(candidates[index].params).filter(([key]) => varied.includes(key))),
      formatValue,
    );
  const params: Column[] = stagesDiffer(candidates)
    ? [{ heading: "Params", value: describe, text: describe, wraps: true }]
    : varied.map(paramColumn);
  // A name alone is short enough to stand beside the score, where a narrow screen shows it too.
  const areNamed = varied.length === 1 && varied[0].endsWith(".choice");

  const { train, undefinedFolds, metrics = {} } = candidates[report.bestIndex];
  const further = Object.keys(metrics).map((name) =>
    scores(metricTitle(report, name), (candidate) => candidate.metrics?.[name]?.avgMetric, true),
  );
  return {
    leading: [
      numbers("Rank", (index) => candidates[index].rank),
      scores(metricTitle(report), ({ avgMetric }) => avgMetric, largerIsBetter),
      ...(areNamed ? params : []),
      ...(folds.length > 1 ? [scores("± std", ({ stdMetric }) => stdMetric)] : []),
      ...(undefinedFolds
        ? [scores("Defined folds", ({ avgOfDefinedFolds }) => avgOfDefinedFolds, largerIsBetter)]
        : []),
      ...(scoredRowsDiffer(report)
        ? [numbers("Rows", (index) => countScoredRows(candidates[index]), formatCount)]
        : []),
      ...(train ? [scores("Training", (candidate) => candidate.train?.avgMetric, largerIsBetter)] : []),
      ...further.slice(0, MAX_LEADING_METRICS),
    ],
    trailing: [
      ...(areNamed ? [] : params),
      ...further.slice(MAX_LEADING_METRICS),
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
