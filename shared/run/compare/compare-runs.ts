import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { canonicalJson } from "../../base/json.ts";
import { grouped, listOf } from "../../base/wording.ts";
import { getDocument } from "../../store/documents.ts";
import { areTied } from "../../tuning/analysis/statistics.ts";
import type { Experiment } from "../experiment/schema.ts";
import { type Plan, type Report, readRun } from "../records.ts";
import { runKeys } from "../run-keys.ts";
import { filesKey, rowsKey } from "../same-rows.ts";
import type { RunService } from "../service.ts";
import { type RunSummary, summaryOf } from "../status.ts";
import { type Difference, differencesOf } from "./differences.ts";

const MAX_RUNS = 10;

export interface ComparedRun extends RunSummary {
  /** The scores of the model that the run saved. Left out unless the run succeeded. */
  readonly scores?: {
    readonly metric: number;
    readonly stdMetric: number | null;
    readonly metrics: Readonly<Record<string, number | null>>;
    readonly baselineMetric?: number;
    readonly testMetric?: number | null;
    readonly rows: number;
    readonly numCandidates: number;
    /** How many members the model has, if it is a blend. */
    readonly numMembers?: number;
  };
  /** Given if the runs' scores can be set against each other. The folds cannot tell one that is tied from the best. */
  readonly verdict?: "best" | "tied" | "behind";
}

export interface Comparison {
  readonly runs: readonly ComparedRun[];
  readonly differences: readonly Difference[];
  /** Why the scores cannot be set against each other. */
  readonly warnings: readonly string[];
}

interface Scored {
  readonly experiment: Experiment;
  readonly report: Report;
  readonly plan: Plan | undefined;
}

/** The scores of the model that the run saved. */
const savedScores = (report: Report) => report.blend ?? report.candidates[report.bestIndex];

function scoresOf(report: Report): ComparedRun["scores"] {
  const { avgMetric, stdMetric, metrics = {} } = savedScores(report);
  return {
    metric: avgMetric ?? report.bestMetric,
    stdMetric,
    metrics: Object.fromEntries(Object.entries(metrics).map(([name, scores]) => [name, scores.avgMetric])),
    baselineMetric: report.baselineMetric,
    testMetric: report.test?.metric,
    rows: report.data.rows,
    numCandidates: report.candidates.length,
    numMembers: report.blend?.members.length,
  };
}

function foldsKey({ experiment: { validation }, report }: Scored): unknown {
  const { seed, foldCol, groupCol, timeCol, stratify } = validation.params ?? {};
  return [validation.type, seed, foldCol || null, groupCol, timeCol, Boolean(stratify), report.folds];
}

function metricKey({ experiment: { evaluator }, report }: Scored): unknown {
  const { labelCol, weightCol, metricLabel, beta, k } = evaluator.params ?? {};
  // The area under the ROC curve is the same for either class.
  const positive = report.metricName === "areaUnderROC" ? undefined : report.positiveLabels?.[report.metricName];
  return [report.metricName, labelCol ?? "label", weightCol, positive ?? metricLabel, beta, k];
}

function obstacles(runs: readonly Scored[]): string[] {
  const differ = (keyOf: (run: Scored) => unknown) => new Set(runs.map((run) => canonicalJson(keyOf(run)))).size > 1;
  if (differ(metricKey))
    return ["The runs differ in their metric, or in its label, class or weights, so their scores do not compare."];
  const plansDiffer = (keyOf: (plan: Plan) => string) =>
    differ(({ plan, report }) => (plan ? keyOf(plan) : report.runId));
  if (differ(({ report }) => report.data.hash) && plansDiffer(rowsKey) && plansDiffer(filesKey))
    return [
      "The runs read different data, so a better score may come from easier rows. Compare them on one test file.",
    ];
  if (differ(foldsKey))
    return ["The runs have different folds, which moves scores by chance. Give them the same validation and seed."];
  // A report without `scoredRows` is left out of this check.
  const scoredRows = runs
    .map(({ report }) => report.candidates[report.bestIndex].scoredRows ?? [])
    .filter(({ length }) => length > 0);
  if (new Set(scoredRows.map(String)).size < 2) return [];
  const counts = listOf(scoredRows.map((byFold) => grouped(sumOf(byFold.map(Number)))));
  return [
    `The runs were scored on different rows (${counts} of them), so a better score may come from easier rows. Look for a stage that skips rows.`,
  ];
}

function verdictsOf(reports: readonly Report[]): Map<string, ComparedRun["verdict"]> {
  const gainOf = (report: Report) => (report.largerIsBetter ? 1 : -1) * (savedScores(report).avgMetric ?? Number.NaN);
  const best = reports.reduce((leader, report) => (gainOf(report) > gainOf(leader) ? report : leader));
  const byFold = (report: Report) => savedScores(report).foldMetrics.map((metric) => metric ?? Number.NaN);
  const isTied = (report: Report) =>
    gainOf(report) === gainOf(best) || areTied(byFold(best), byFold(report), best.folds);
  return new Map(
    reports.map((report) => [report.runId, report.runId === best.runId ? "best" : isTied(report) ? "tied" : "behind"]),
  );
}

/** `names` are as `find` takes them. */
export async function compareRuns(service: RunService, names: readonly string[]): Promise<Comparison> {
  if (names.length < 2 || names.length > MAX_RUNS)
    throw new InputError(`name from 2 to ${MAX_RUNS} runs to compare, not ${names.length}.`, { field: "runs" });
  const { runner } = service;
  const runs = await Promise.all(
    names.map(async (name) => {
      const runId = await service.find(name);
      const summary = await summaryOf(runner, runId);
      return {
        summary,
        experiment: (await readRun(runner.store, runId)).experiment,
        report: summary.status === "succeeded" ? await service.report(runId) : undefined,
        plan: await getDocument<Plan>(runner.store, runKeys(runId).plan),
      };
    }),
  );
  const scored = runs.flatMap(({ report, ...run }) => (report ? [{ ...run, report }] : []));
  const warnings = obstacles(scored);
  const verdicts =
    scored.length > 1 && warnings.length === 0 ? verdictsOf(scored.map(({ report }) => report)) : undefined;
  return {
    runs: runs.map(({ summary, report }) => ({
      ...summary,
      scores: report && scoresOf(report),
      verdict: verdicts?.get(summary.runId),
    })),
    differences: differencesOf(runs.map(({ experiment }) => experiment)),
    warnings,
  };
}
