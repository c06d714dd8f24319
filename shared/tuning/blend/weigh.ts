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
import type { ScoredCandidate, TaskResult } from "../task.ts";
import { metricNameOf, type Tuning } from "../tuning.ts";
import { blendedOutput, type Recipe } from "./blended-output.ts";
import { lossByFits } from "./by-fits.ts";
import type { FoldPredictions } from "./fold-predictions.ts";
import { selectWeights } from "./greedy.ts";
import { LayerLearner, type LearntLayer } from "./layer-learner.ts";
import { lossOf, PARALLEL_READS, type ReadPredictions, readLossRows } from "./loss-rows.ts";
import { type Blend, foldsTrainOnAllRows } from "./options.ts";
import { candidateOutputs } from "./outputs.ts";
import { type ReadStageBytes, sizeLimit } from "./size-limit.ts";
import { type FoldRows, splitsOfFold } from "./splits.ts";

/** How many of the best candidates the selection sees. Without the options that widen it, earlier releases' results stand. */
const maxCandidatesOf = ({ secondLayer, maxMegabytes }: Blend) => (secondLayer || maxMegabytes ? 1000 : 50);
/** Probabilities are stored in single precision, so a blend's score may differ by this share through rounding alone. */
const ROUNDING_TOLERANCE = 1e-6;

/** What a search has found. */
export interface Found {
  readonly report: TuningReport;
  /** Best first. */
  readonly scoredCandidates: readonly ScoredCandidate[];
  /** For each candidate, in the search's order. */
  readonly fitsByCandidate: readonly number[];
}

/** What a blend is made of: the best candidate, which names its outputs, and the members. It is plain JSON in a run. */
export interface BlendPlan {
  readonly best: ScoredCandidate;
  readonly members: readonly (ScoredCandidate & { readonly weight: number })[];
  /** Its weights are in the order of `members`. */
  readonly secondLayer?: LearntLayer;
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

/** Whether a blend's fold `metrics` fall behind one candidate's by more than one standard error of their differences. */
function isClearlyWorse(metrics: readonly number[], report: TuningReport, candidate: number): boolean {
  const own = report.candidates[candidate].foldMetrics as number[];
  const deficits = metrics.map((metric, fold) => (report.largerIsBetter ? 1 : -1) * (own[fold] - metric));
  const margin = deficits.length > 1 ? standardError(deficits) : 0;
  // Rounding a probability near 1 moves the log loss by a fixed amount, however small that loss is.
  const scale = Math.max(Math.abs(report.bestMetric), report.metricName === "logLoss" ? 0.1 : 0);
  return !(mean(deficits) <= margin + ROUNDING_TOLERANCE * scale);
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

/** Heaviest first. */
function membersOf(
  blend: Blend,
  report: TuningReport,
  candidates: readonly ScoredCandidate[],
  { weights, layer }: Recipe,
): Pick<BlendPlan, "members" | "secondLayer"> {
  const chosen = candidates
    .map((entry, at) => {
      const stopping = blend.members === "refit" ? report.candidates[entry.candidate].earlyStopping : undefined;
      return { ...entry, params: withChosenIterations(entry.params, stopping), weight: weights[at] };
    })
    .filter(({ weight }) => weight > 0);
  const members = chosen.toSorted((a, b) => b.weight - a.weight);
  return {
    members,
    secondLayer: layer && { ...layer, weights: members.map((member) => layer.weights[chosen.indexOf(member)]) },
  };
}

/** Adds the blend, if the tuning asks for one, to a search's report. */
export async function weighBlend(
  tuning: Tuning,
  { report, scoredCandidates: candidates, fitsByCandidate }: Found,
  read: ReadPredictions,
  readStageBytes: ReadStageBytes,
): Promise<Weighed> {
  const { blend, evaluator, validation } = tuning;
  if (!blend) return { report };
  const unblended = (cause: string) => ({
    ...report,
    warnings: [...report.warnings, `${cause}, so the model is the best candidate alone.`],
  });
  const [best] = candidates;
  if (!best) return { report: unblended("No candidate was fitted on whole folds, which a blend needs") };
  const outputs = candidateOutputs(tuning, configure(tuning.estimator, best.params));
  const roles = { prediction: outputs.columns.predictionCol, probability: outputs.columns.probabilityCol };
  const shortlist = candidates.slice(0, maxCandidatesOf(blend));
  const { eligible, samples, folds } = await readLossRows(tuning, shortlist, outputs.columns.labelCol, read);
  if (eligible[0] !== best) return { report: unblended("Some of the best candidate's predictions are not finite") };

  const loss = lossOf(tuning);
  const { mayJoin, warning: tooLarge } = await sizeLimit(tuning, eligible, readStageBytes);
  const selections = new Map<string, number[]>();
  const select = (parts: readonly FoldRows[]) => {
    const key = parts.map(({ name }) => name).join();
    if (!selections.has(key)) selections.set(key, selectWeights(parts, loss, blend, mayJoin));
    return selections.get(key) as number[];
  };
  // The layer is fitted by least squares or log loss, which would not serve another loss.
  const layers =
    blend.secondLayer && (loss === "log" || loss === "squared")
      ? new LayerLearner(validation, samples, select, (fold, at) => read(eligible[at].results[fold]))
      : undefined;
  const recipeFrom = async (parts: readonly FoldRows[]) => ({
    weights: select(parts),
    layer: await layers?.learn(parts),
  });
  let recipe: Recipe = await recipeFrom(folds);
  let heldOut = await mapConcurrently(folds, 1, async (_, fold) => {
    const recipes: Recipe[] = [];
    for (const { choosing } of splitsOfFold(fold, folds, validation)) recipes.push(await recipeFrom(choosing));
    return recipes;
  });

  /** Reads the fold's predictions once, and blends them in each way. A way is a recipe for each part of the fold. */
  const blendFold = async (fold: number, ...ways: Recipe[][]) => {
    const predictions = await mapConcurrently(eligible, PARALLEL_READS, async ({ results }, at) =>
      at === 0 || ways.flat().some(({ weights }) => weights[at] > 0) ? read(results[fold]) : undefined,
    );
    return ways.map((way) => blendedOutput(predictions[0] as FoldPredictions, predictions, way, outputs));
  };
  const scoreFolds = () =>
    mapConcurrently(heldOut, 1, async (recipes, fold) => {
      const [output, inSample] = await blendFold(fold, recipes, [recipe]);
      return {
        metric: finiteOrNull(evaluator.evaluate(output)),
        metrics: scoreFurther(tuning, output).metrics,
        diagnostics: unlessItFails(() => diagnose(tuning, output, roles)),
        inSampleMetric: evaluator.evaluate(inSample),
      };
    });
  const predictionsOf = async (fold: number) => {
    const [output] = await blendFold(fold, heldOut[fold]);
    return {
      predictions: predictionsIn(output, roles),
      predictedClasses: indexedClasses(tuning, outputs.stages, output),
    };
  };
  let scored = await scoreFolds();
  const sizeWarnings = tooLarge ? [tooLarge] : [];
  const standsAlone = mayJoin([]);
  // The best candidate that fits was picked on these rows, so it is compared with the blend that was picked on them too.
  const rival = eligible.find((_, at) => standsAlone(at)) as ScoredCandidate;
  const inSampleMetrics = scored.map(({ inSampleMetric }) => inSampleMetric);
  if (isClearlyWorse(inSampleMetrics, report, rival.candidate)) {
    const cause = `Blending makes ${metricNameOf(evaluator)} worse`;
    recipe = { weights: eligible.map((entry) => Number(entry === rival)) };
    heldOut = folds.map(() => [recipe]);
    if (rival === best && !tooLarge) return { report: unblended(cause), predictionsOf };
    if (!tooLarge)
      sizeWarnings.push(`${cause}, so the model is the best candidate that fits in blend.maxMegabytes, alone.`);
    scored = await scoreFolds();
  }

  const { members, secondLayer } = membersOf(blend, report, eligible, recipe);
  const further = [...tuning.metrics.keys()].map(
    (name) => [name, scoresOf(scored.map(({ metrics }) => metrics?.[name]))] as const,
  );
  const summary: BlendReport = {
    members: members.map(({ candidate, weight }) => ({ candidate, weight })),
    fittedOn: blend.members === "folds" ? "folds" : "allRows",
    numModels: members.length * (blend.members === "folds" ? folds.length : 1),
    ...scoresOf(scored.map(({ metric }) => metric)),
    metrics: further.length > 0 ? Object.fromEntries(further) : undefined,
    secondLayer: secondLayer && {
      weights: secondLayer.weights,
      share: secondLayer.share,
      penalty: secondLayer.penalty,
      gain: secondLayer.gain,
    },
    ...lossByFits(folds, validation, loss, {
      candidates: eligible,
      numFits: fitsByCandidate,
      standsAlone,
      select: (parts, isOffered) =>
        selectWeights(parts, loss, blend, (chosen) => {
          const hasRoomFor = mayJoin(chosen);
          return (at) => isOffered(at) && hasRoomFor(at);
        }),
    }),
  };
  const warnings = warningsAbout(tuning, blend, members, shortlist.length - eligible.length);
  return {
    report: { ...report, blend: summary, warnings: [...report.warnings, ...sizeWarnings, ...warnings] },
    plan: { best, members, secondLayer, diagnostics: scored.map(({ diagnostics }) => diagnostics) },
    predictionsOf,
  };
}
