import { formatUsd } from "../../shared/base/cost.ts";
import { counted, grouped, listOf, quote } from "../../shared/base/wording.ts";
import type { Estimate } from "../../shared/run/estimate.ts";
import { describePromotion } from "../../shared/run/named-models/describe-promotion.ts";
import type { Report } from "../../shared/run/records.ts";
import { stageOf, withinStage } from "../../shared/tuning/analysis/candidate-stages.ts";
import type { CommandOptions } from "../options.ts";
import { findingFacts, findingTables } from "./findings.ts";
import { nearby, predictCommand } from "./next-command.ts";
import { rankingTable } from "./ranking.ts";
import { readingWidth } from "./table.ts";
import { colours, printable, printJson, say } from "./terminal.ts";
import { padded, widthOf, wrapped } from "./text-width.ts";
import { paramsText, score, spread } from "./values.ts";

const MAX_FAILURES = 5;
/** These are copied and pasted, so they stay on one line. */
const UNWRAPPED = ["out of fold", "run", "model", "next"];

export function estimateText({
  candidates,
  folds,
  fits,
  rounds,
  expectedCostUsd = 0,
  costCeilingUsd,
}: Estimate): string {
  const size = `${counted(candidates, "candidate")}, ${counted(folds, "fold")}: ${rounds > 1 ? "at most " : ""}${counted(fits, "fit")}`;
  return costCeilingUsd === undefined
    ? size
    : `${size}; about ${formatUsd(expectedCostUsd)} if each takes a second, and at most ${formatUsd(costCeilingUsd)}`;
}

/** Such as `"fraud" in areaUnderPR, recallByLabel`. */
function positiveClasses({ positiveLabels = {} }: Report): string {
  const names = Object.keys(positiveLabels);
  return [...new Set(Object.values(positiveLabels))]
    .map((label) => `${quote(label)} in ${listOf(names.filter((name) => positiveLabels[name] === label))}`)
    .join("; ");
}

function facts(report: Report, options: CommandOptions): [string, string | false | undefined][] {
  const { metricName, baselineMetric, nested, test, promotion, cost } = report;
  const { importance } = withinStage(report, stageOf(report.bestParams));
  const { undefinedFolds, avgOfDefinedFolds } = report.candidates[report.bestIndex];
  const { reusedFits, longestPathSeconds } = report.timing;
  const baseline = baselineMetric === undefined ? "" : ` (a constant prediction scores ${score(baselineMetric)})`;
  return [
    [report.blend ? "best single" : "best", paramsText(report.bestParams)],
    [metricName, score(report.bestMetric) + baseline],
    [
      "iterations",
      report.earlyStopping &&
        `${grouped(report.earlyStopping.iterations)}, by the folds' validation curves (their own best: ${listOf(report.earlyStopping.foldIterations.map(String))})`,
    ],
    ...findingFacts(report),
    ["positive class", positiveClasses(report)],
    [
      "defined folds",
      undefinedFolds &&
        `${score(avgOfDefinedFolds)} without the ${counted(undefinedFolds.length, "fold")} whose rows hold one class`,
    ],
    [
      "reused",
      reusedFits !== undefined && `${grouped(reusedFits)} of ${counted(report.numFits, "fit")}, from earlier runs`,
    ],
    [
      "nested",
      nested &&
        `${score(nested.avgMetric)} ± ${spread(nested.stdMetric)} over ${nested.foldMetrics.length} outer folds`,
    ],
    [
      "test",
      test &&
        `${score(test.metric)} on ${counted(test.rows, "row")}${test.skippedRows ? `; ${grouped(test.skippedRows)} more got no answer` : ""}`,
    ],
    [
      "mattered",
      importance.length > 1 &&
        importance
          .slice(0, 5)
          .map(({ param, share }) => `${param} ${Math.round(share * 100)}%`)
          .join(", "),
    ],
    ...report.failures
      .slice(0, MAX_FAILURES)
      .map(({ cause, candidates }): [string, string] => [
        "failed",
        `${counted(candidates.length, "candidate")}: ${cause}`,
      ]),
    ["promotion", promotion && describePromotion(promotion, report.runId)],
    [
      "longest path",
      longestPathSeconds !== undefined && `${longestPathSeconds.toFixed(1)} s: the time with a core for every fit`,
    ],
    ["cost", cost && formatUsd(cost.usd)],
    ["out of fold", report.outOfFoldUri],
    ["run", report.runId],
    ["model", process.stdout.isTTY ? nearby(report.modelUri) : report.modelUri],
    ["next", predictCommand(report, options)],
  ];
}

/** The report goes to stdout, and the warnings that were not `said` before to stderr. */
export function printReport(report: Report, options: CommandOptions, said: readonly string[] = []): void {
  for (const warning of report.warnings) if (!said.includes(warning)) say(`warning: ${warning}`);
  if (options.json) {
    printJson(report);
    return;
  }
  const known = facts(report, options).filter((fact): fact is [string, string] => Boolean(fact[1]));
  const nameWidth = Math.max(...known.map(([name]) => widthOf(name)));
  const room = process.stdout.isTTY ? Math.max(readingWidth() - nameWidth - 2, 20) : Infinity;
  const lines = known.map(([name, text]) => {
    const parts = wrapped(printable(text), UNWRAPPED.includes(name) ? Infinity : room);
    return `${colours.bold(padded(printable(name), nameWidth))}  ${parts.join(`\n${" ".repeat(nameWidth + 2)}`)}`;
  });
  console.log([rankingTable(report), ...findingTables(report), lines.join("\n")].join("\n\n"));
}
