import { RunError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { valueForReport } from "../../pipeline/stage-spec.ts";
import type { FoldSurvey } from "../folds/survey.ts";
import type { CandidateReport, Scores, TuningReport } from "../report.ts";
import type { CandidateState } from "../search/candidate-state.ts";
import type { CandidateParams } from "../search/space.ts";
import type { Study } from "../search/study.ts";
import { metricNameOf } from "../tuning.ts";
import { baselineWarnings, edgeWarnings } from "./advice.ts";
import { earlyStoppingOf, earlyStoppingWarnings } from "./early-stopping.ts";
import { importanceOf } from "./importance.ts";
import { pairingWarnings } from "./pairings.ts";
import {
  positiveClassWarnings,
  positiveLabelsOf,
  undefinedFoldWarnings,
  withUndefinedFolds,
} from "./positive-class.ts";
import { type Selection, tiedWith } from "./selection.ts";
import { skippedRowWarnings } from "./skipped-rows.ts";
import { mean, sumOfSquares } from "./statistics.ts";

const MAX_FIT_WARNINGS = 10;

export const paramsAsJson = (params: CandidateParams): CandidateParams =>
  Object.fromEntries(Object.entries(params).map(([key, value]) => [key, valueForReport(value)]));

/** The one place where folds are averaged. Folds beyond those given were not run, and are null. */
export function scoresOf(given: readonly (number | null | undefined)[], numFolds = given.length): Scores {
  const foldMetrics = Array.from({ length: numFolds }, (_, fold) => given[fold] ?? null);
  if (given.length === 0 || !given.every((metric) => typeof metric === "number"))
    return { foldMetrics, avgMetric: null, stdMetric: null };
  return { foldMetrics, avgMetric: mean(given), stdMetric: Math.sqrt(sumOfSquares(given) / given.length) };
}

const errorOf = ({ results }: CandidateState) => results.find(({ error }) => error)?.error;

function failuresOf(candidates: readonly CandidateState[]): TuningReport["failures"] {
  const byCause = new Map<string, number[]>();
  for (const candidate of candidates) {
    const cause = errorOf(candidate);
    if (cause)
      byCause
        .set(cause, byCause.get(cause) ?? [])
        .get(cause)
        ?.push(candidate.index);
  }
  return Array.from(byCause, ([cause, candidates]) => ({ cause, candidates })).sort(
    (a, b) => b.candidates.length - a.candidates.length,
  );
}

export function allFailed({ candidates }: Study): RunError {
  const [{ cause, candidates: failed }] = failuresOf(candidates);
  return new RunError(
    `all candidates failed, so no model was saved. The commonest cause (${failed.length} of ${candidates.length}): ${cause}`,
  );
}

export function summarise(study: Study, { selected, oneStandardError }: Selection, survey: FoldSurvey): TuningReport {
  const { tuning, candidates } = study;
  const numFolds = survey.folds.length;
  const metricName = metricNameOf(tuning.evaluator);
  const rankOf = new Map(study.ranked().map((candidate, at) => [candidate, at + 1]));
  const tied = tiedWith(selected, study, survey.folds);
  const reports = candidates.map((candidate): CandidateReport => {
    const scores = (pick: (result: CandidateState["results"][number]) => number | null | undefined) =>
      scoresOf(candidate.results.map(pick), numFolds);
    const metrics = [...tuning.metrics.keys()].map(
      (name) =>
        [
          name,
          withUndefinedFolds(
            scores((result) => result.metrics?.[name]),
            candidate,
            name,
          ),
        ] as const,
    );
    return {
      params: paramsAsJson(candidate.params),
      ...withUndefinedFolds(
        scores(({ metric }) => metric),
        candidate,
        metricName,
      ),
      scoredRows: Array.from({ length: numFolds }, (_, fold) => candidate.results[fold]?.scoredRows ?? null),
      rank: rankOf.get(candidate) ?? 0,
      error: errorOf(candidate),
      stopped: candidate.stopped,
      tiedWithBest: tied.has(candidate) || undefined,
      metrics: metrics.length > 0 ? Object.fromEntries(metrics) : undefined,
      train: tuning.validation.trainScores ? scores(({ trainMetric }) => trainMetric) : undefined,
      earlyStopping: earlyStoppingOf(tuning, candidate),
    };
  });

  const best = reports[selected.index];
  const bestMetric = best.avgMetric as number;
  const baselineMetric = scoresOf(selected.results.map((result) => result.baselineMetric)).avgMetric ?? undefined;
  const failures = failuresOf(candidates);
  const numFailed = failures.reduce((sum, failure) => sum + failure.candidates.length, 0);
  const fitWarnings = new Set(candidates.flatMap(({ results }) => results.flatMap(({ warnings = [] }) => warnings)));
  const seconds = (kind: "fitSeconds" | "scoreSeconds") =>
    candidates.map(({ spent }) => Number(spent.reduce((sum, result) => sum + result[kind], 0).toFixed(4)));
  // Halving scores every candidate on the same resource only once, in its first round.
  const halved = tuning.search.type === "halving" ? tuning.search : undefined;
  const comparable = halved
    ? reports.map((report, at) => ({
        ...report,
        ...scoresOf(candidates[at].spent.slice(0, numFolds).map(({ metric }) => metric)),
      }))
    : reports;
  return {
    metricName,
    positiveLabels: positiveLabelsOf(tuning, selected),
    largerIsBetter: study.largerIsBetter,
    candidates: reports,
    bestIndex: selected.index,
    bestParams: best.params,
    bestMetric,
    earlyStopping: best.earlyStopping,
    oneStandardErrorIndex: oneStandardError?.index,
    baselineMetric,
    importance: importanceOf(comparable, halved?.resource),
    folds: survey.folds,
    failures,
    warnings: [
      ...survey.warnings,
      ...undefinedFoldWarnings(metricName, best),
      ...skippedRowWarnings(selected, study.ranked()),
      ...positiveClassWarnings(tuning, selected),
      ...pairingWarnings(tuning, selected.params),
      ...[...fitWarnings].slice(0, MAX_FIT_WARNINGS),
      ...(numFailed > 0
        ? [
            `${numFailed} of ${counted(candidates.length, "candidate")} failed. The commonest cause: ${failures[0].cause}`,
          ]
        : []),
      ...edgeWarnings(tuning, selected.params),
      ...earlyStoppingWarnings(tuning, selected, best),
      ...baselineWarnings(tuning, bestMetric, baselineMetric),
    ],
    numFits: candidates.reduce((sum, { spent }) => sum + spent.length, 0),
    timing: { fitSeconds: seconds("fitSeconds"), scoreSeconds: seconds("scoreSeconds") },
  };
}
