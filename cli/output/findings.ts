// What the terminal says of the saved model: its members, its columns, its classes and its threshold.
import { sumOf } from "../../shared/base/arrays.ts";
import { counted, grouped, quote } from "../../shared/base/wording.ts";
import { describeCandidate } from "../../shared/tuning/analysis/candidate-stages.ts";
import { describeBlend, describeSecondLayer } from "../../shared/tuning/blend/describe.ts";
import type { ClassMetrics, TuningReport } from "../../shared/tuning/report.ts";
import { describeRule } from "../../shared/tuning/threshold/describe.ts";
import { readingWidth, table } from "./table.ts";
import { score, spread, valueText } from "./values.ts";

const MAX_COLUMNS = 8;
const MAX_CLASSES = 15;
const MAX_MEMBERS = 10;

type Fact = [name: string, text: string];

const share = (value: number | null) => (value === null ? "-" : value.toFixed(3));
const andMore = (count: number, remark = "") =>
  count > 0 ? `\n… and ${grouped(count)} more${remark}; --json has them` : "";

function membersTable({ blend, candidates, metricName }: TuningReport): string | undefined {
  if (!blend) return undefined;
  const [shown, others] = [blend.members.slice(0, MAX_MEMBERS), blend.members.slice(MAX_MEMBERS)];
  const members = shown.map(({ candidate }) => candidates[candidate]);
  const names = members.map(({ params }) => describeCandidate(params, valueText) || "the pipeline as it is");
  return (
    table(
      [
        { heading: "weight", cells: shown.map(({ weight }) => weight.toFixed(2)) },
        { heading: "member of the blend", cells: names, wraps: true },
        { heading: `${metricName} alone`, cells: members.map(({ avgMetric }) => score(avgMetric)) },
      ],
      { width: readingWidth() },
    ) + andMore(others.length, `, of weight ${sumOf(others.map(({ weight }) => weight)).toFixed(2)} together`)
  );
}

function columnsText({ columnImportance = [], metricName, largerIsBetter }: TuningReport): string {
  const shown = columnImportance
    .slice(0, MAX_COLUMNS)
    .map(({ column, importance }) => `${column} ${Number(importance.toPrecision(3))}`);
  const rest = columnImportance.length > MAX_COLUMNS ? ", …" : "";
  return `${shown.join(", ")}${rest} (importance: the ${largerIsBetter ? "fall" : "rise"} in ${metricName} when it is shuffled)`;
}

/** A table of the classes' scores. If there are many, it shows those that are predicted worst. */
export function classTable(classes: readonly ClassMetrics[]): string {
  const shown = classes.length > MAX_CLASSES ? classes.toSorted((a, b) => a.f1 - b.f1).slice(0, MAX_CLASSES) : classes;
  const columns = [
    {
      heading: shown === classes ? "class" : "class, worst first",
      cells: shown.map(({ label }) => label),
      wraps: true,
    },
    { heading: "rows", cells: shown.map(({ rows }) => grouped(rows)) },
    ...(["precision", "recall", "f1"] as const).map((heading) => ({
      heading,
      cells: shown.map((each) => share(each[heading])),
    })),
  ];
  return table(columns, { width: readingWidth() }) + andMore(classes.length - shown.length);
}

export function findingTables(report: TuningReport): string[] {
  const { classMetrics = [] } = report;
  const classes = classMetrics.length > 2 ? classTable(classMetrics) : undefined;
  return [membersTable(report), classes].filter((text) => text !== undefined);
}

export function findingFacts(report: TuningReport): Fact[] {
  const { blend, threshold, metricName, columnImportance } = report;
  const facts: Fact[] = [];
  if (blend) {
    const deviation = blend.foldMetrics.length > 1 ? ` ± ${spread(blend.stdMetric)}` : "";
    const further = Object.entries(blend.metrics ?? {}).map(([name, { avgMetric }]) => `, ${name} ${score(avgMetric)}`);
    facts.push(
      [
        "blend",
        `${metricName} ${score(blend.avgMetric)}${deviation}${further.join("")}, on rows that did not choose its weights${threshold && further.length > 0 ? ", before the threshold was set" : ""}`,
      ],
      ["saved", `the blend of ${counted(blend.members.length, "candidate")}, ${describeBlend(blend)}`],
    );
    if (blend.secondLayer) facts.push(["second layer", describeSecondLayer(blend.secondLayer)]);
  }
  if (threshold) {
    const { positiveLabel, rule, precision, recall } = threshold;
    facts.push([
      "threshold",
      `${quote(positiveLabel)} above ${threshold.threshold}, for ${describeRule(rule)}: precision ${share(precision)}, recall ${share(recall)}`,
    ]);
  }
  if (columnImportance?.length) facts.push(["columns", columnsText(report)]);
  return facts;
}
