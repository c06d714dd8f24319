// Weighs the candidates of a finished search, and scores the blend on rows that had no say in its weights.

import { mapConcurrently } from "../../base/concurrency.ts";
import { counted } from "../../base/wording.ts";
import type { Batch } from "../../io/batch.ts";
import { withChosenIterations } from "../analysis/early-stopping.ts";
import { mean, standardError } from "../analysis/statistics.ts";
import { scoresOf } from "../analysis/summary.ts";
import { configure } from "../candidate.ts";
import type { BlendReport, TuningReport } from "../report.ts";
import { indexedClasses } from "../scoring/class-order.ts";
import { diagnose, type FoldDiagnostics } from "../scoring/diagnostics.ts";
import { predictionsIn } from "../scoring/out-of-fold.ts";
import { finiteOrNull, scoreFurther, unlessItFails } from "../scoring/task-scorer.ts";
import type { ScoredCandidate, TaskAddress, TaskResult } from "../task.ts";
import { metricNameOf, type Tuning } from "../tuning.ts";
import { blendedOutput, type FoldRows, rowsForWeights } from "./cross-fit.ts";
import type { FoldPredictions } from "./fold-predictions.ts";
import { type LossRows, selectWeights } from "./greedy.ts";
import { FoldSample, lossOf } from "./loss-rows.ts";
import { type Blend, foldsTrainOnAllRows } from "./options.ts";
import { candidateOutputs } from "./outputs.ts";

/** These two bound the selection's time and memory, whatever the size of the search and of the data. */
const MAX_CANDIDATES = 50;
const MAX_ROWS = 100_000;
const PARALLEL_READS = 4;
/** Probabilities are stored in single precision, so a blend's score may differ by this share through rounding alone. */
const ROUNDING_TOLERANCE = 1e-6;

export type ReadPredictions = (address: TaskAddress) => Promise<FoldPredictions>;

/** What a blend is made of: the best candidate, which names its outputs, and the members. It is plain JSON in a run. */
export interface BlendPlan {
  readonly best: ScoredCandidate;
  readonly members: readonly (ScoredCandidate & { readonly weight: number })[];
  /** The diagnostics of the blend's predictions, for each fold. */
  readonly diagnostics: readonly (FoldDiagnostics | undefined)[];
}

export interface Weighed {
  readonly report: TuningReport;
  /** Left out, with a warning that says why, if the best candidate is to be refitted alone. */
  readonly plan?: BlendPlan;
  /** Makes a fold's out-of-fold predictions. Left out if the search has tasks of its own for those. */
  predictionsOf?(fold: number): Promise<Pick<TaskResult, "predictedClasses"> & { readonly predictions: Batch }>;
}

/** The candidates that predict every row that the best one does, and each fold's `LossRows` for them. */
async function readLossRows(
  tuning: Tuning,
  candidates: readonly ScoredCandidate[],
  labelCol: string,
  read: ReadPredictions,
) {
  const [{ results }] = candidates;
  const folds: { values: (Float64Array | undefined)[]; weights?: Float64Array; places: Int32Array }[] = [];
  for (const [fold, address] of results.entries()) {
    const sample = new FoldSample(tuning, await read(address), labelCol, Math.ceil(MAX_ROWS / results.length));
    const values = await mapConcurrently(candidates, PARALLEL_READS, async (entry) =>
      sample.valuesOf(await read(entry.results[fold])),
    );
    folds.push({ values, weights: sample.weights, places: sample.places });
  }
  const answersAllRows = (_: unknown, at: number) => folds.every(({ values }) => values[at]);
  return {
    eligible: candidates.filter(answersAllRows),
    folds: folds.map(
      ({ values, ...rest }): FoldRows => ({ byCandidate: values.filter(answersAllRows) as Float64Array[], ...rest }),
    ),
  };
}

/** Whether a blend's fold `metrics` fall behind the best candidate's by more than one standard error of their differences. */
function isClearlyWorse(metrics: readonly number[], report: TuningReport): boolean {
  const best = report.candidates[report.bestIndex].foldMetrics as number[];
  const deficits = metrics.map((metric, fold) => (report.largerIsBetter ? 1 : -1) * (best[fold] - metric));
  const margin = deficits.length > 1 ? standardError(deficits) : 0;
  return !(mean(deficits) <= margin + ROUNDING_TOLERANCE * Math.abs(report.bestMetric));
}

function warningsAbout(
  tuning: Tuning,
  blend: Blend,
  members: readonly ScoredCandidate[],
  numLeftOut: number,
): string[] {
  const { validation, estimator } = tuning;
  const withoutProbabilities = members
    .map(({ params }) => candidateOutputs(tuning, configure(estimator, params)))
    .find(({ source }) => source.isRaw);
  return [
    numLeftOut > 0 &&
      `The blend leaves out ${counted(numLeftOut, "candidate")} that gave no prediction for some of the rows that the best one did.`,
    withoutProbabilities &&
      `${withoutProbabilities.learner} gives no probabilities, so the blend takes the softmax of its raw scores. Rank by the blend's probabilities, but do not take them at face value.`,
    blend.members === "folds" &&
      !foldsTrainOnAllRows(validation) &&
      `No model in the blend was fitted on the ${validation.timeCol ? "latest" : "validation"} rows. Set blend.members to "refit" to learn from them too.`,
    validation.outerFolds &&
      "The nested score is that of choosing one candidate. The blend's own score is under blend.",
  ].filter((warning) => typeof warning === "string");
}

/** Adds the blend, if the tuning asks for one, to a search's report. `candidates` come best first. */
export async function weighBlend(
  tuning: Tuning,
  report: TuningReport,
  candidates: readonly ScoredCandidate[],
  read: ReadPredictions,
): Promise<Weighed> {
  const { blend, evaluator } = tuning;
  if (!blend) return { report };
  const unblended = (cause: string) => ({
    ...report,
    warnings: [...report.warnings, `${cause}, so the model is the best candidate alone.`],
  });
  const [best] = candidates;
  if (!best) return { report: unblended("No candidate was fitted on whole folds, which a blend needs") };
  const outputs = candidateOutputs(tuning, configure(tuning.estimator, best.params));
  const roles = { prediction: outputs.columns.predictionCol, probability: outputs.columns.probabilityCol };
  const shortlist = candidates.slice(0, MAX_CANDIDATES);
  const { eligible, folds } = await readLossRows(tuning, shortlist, outputs.columns.labelCol, read);
  if (eligible[0] !== best) return { report: unblended("Some of the best candidate's predictions are not finite") };

  const select = (parts: readonly LossRows[]) => selectWeights(parts, lossOf(tuning), blend);
  const weights = select(folds);
  const heldOutWeights = folds.map((_, fold) => rowsForWeights(fold, folds, tuning).map(select));
  /** Reads the fold's predictions once, and blends them in each way. A way is a list of weights for each part of the fold. */
  const blendFold = async (fold: number, ...ways: number[][][]) => {
    const predictions = await mapConcurrently(eligible, PARALLEL_READS, async ({ results }, at) =>
      at === 0 || ways.flat().some((each) => each[at] > 0) ? read(results[fold]) : undefined,
    );
    return ways.map((way) => blendedOutput(predictions[0] as FoldPredictions, predictions, way, outputs));
  };
  const scored = await mapConcurrently(heldOutWeights, 1, async (heldOut, fold) => {
    const [output, inSample] = await blendFold(fold, heldOut, [weights]);
    return {
      metric: finiteOrNull(evaluator.evaluate(output)),
      metrics: scoreFurther(tuning, output).metrics,
      diagnostics: unlessItFails(() => diagnose(tuning, output, roles)),
      inSampleMetric: evaluator.evaluate(inSample),
    };
  });
  const predictionsBy = (way: (fold: number) => number[][]) => async (fold: number) => {
    const [output] = await blendFold(fold, way(fold));
    return {
      predictions: predictionsIn(output, roles),
      predictedClasses: indexedClasses(tuning, outputs.stages, output),
    };
  };
  // The best candidate was picked on these rows, so it is compared with the blend whose weights were picked on them too.
  const inSampleMetrics = scored.map(({ inSampleMetric }) => inSampleMetric);
  if (isClearlyWorse(inSampleMetrics, report)) {
    return {
      report: unblended(`Blending makes ${metricNameOf(evaluator)} worse`),
      predictionsOf: predictionsBy(() => [eligible.map((entry) => Number(entry === best))]),
    };
  }

  const members = eligible
    .map((entry, at) => {
      const stopping = blend.members === "refit" ? report.candidates[entry.candidate].earlyStopping : undefined;
      return { ...entry, params: withChosenIterations(entry.params, stopping), weight: weights[at] };
    })
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
  const further = [...tuning.metrics.keys()].map(
    (name) => [name, scoresOf(scored.map(({ metrics }) => metrics?.[name]))] as const,
  );
  const summary: BlendReport = {
    members: members.map(({ candidate, weight }) => ({ candidate, weight })),
    fittedOn: blend.members === "folds" ? "folds" : "allRows",
    numModels: members.length * (blend.members === "folds" ? folds.length : 1),
    ...scoresOf(scored.map(({ metric }) => metric)),
    metrics: further.length > 0 ? Object.fromEntries(further) : undefined,
  };
  return {
    report: {
      ...report,
      blend: summary,
      warnings: [...report.warnings, ...warningsAbout(tuning, blend, members, shortlist.length - eligible.length)],
    },
    plan: { best, members, diagnostics: scored.map(({ diagnostics }) => diagnostics) },
    predictionsOf: predictionsBy((fold) => heldOutWeights[fold]),
  };
}
