// What follows a search, on any runner: the model, and what the report says of it.

import { isDeepStrictEqual } from "node:util";
import { InputError, messageOf, StoreError } from "../base/errors.ts";
import { type FitContext, FitPaused } from "../base/fit-context.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { Model } from "../pipeline/stage.ts";
import { textSetting } from "../pipeline/wiring.ts";
import { withChosenIterations } from "./analysis/early-stopping.ts";
import { assembleBlend, foldOfBlend, type ReadFoldModel, type ReadRefitted } from "./blend/assemble.ts";
import type { BlendPlan } from "./blend/weigh.ts";
import { configure } from "./candidate.ts";
import { type FoldModels, type Importance, measurableColumns, measureColumns } from "./held-out-models.ts";
import type { ModelFindings, TuningReport } from "./report.ts";
import { reviewModel } from "./review/review.ts";
import { type FoldDiagnostics, mergeDiagnostics, scoreCountsIn } from "./scoring/diagnostics.ts";
import type { Outcomes } from "./scoring/score-counts.ts";
import { isOutOfMemory } from "./scoring/task-scorer.ts";
import type { CandidateParams } from "./search/space.ts";
import { countSplits } from "./settings.ts";
import { applyThreshold, majorityWarnings } from "./threshold/apply.ts";
import { chooseThreshold } from "./threshold/choose.ts";
import type { Tuning } from "./tuning.ts";
import { withoutUnusedStages } from "./unused-stages.ts";

/** What a search leaves behind. */
export interface Searched {
  readonly report: TuningReport;
  readonly bestParams: CandidateParams;
  /** The best candidate's diagnostics, for each fold. */
  readonly diagnostics: readonly (FoldDiagnostics | undefined)[];
  readonly blend?: BlendPlan;
  readonly readFoldModel: ReadFoldModel;
  readonly readRefitted?: ReadRefitted;
}

/** A context that drops warnings, for a fit whose warnings the search has given already. */
const quiet = (context: FitContext): FitContext => ({
  ...context,
  warn() {},
  within: (uid) => quiet(context.within(uid)),
});

function foldModelsOf(
  tuning: Tuning,
  { blend, readFoldModel }: Searched,
  model: Model,
  data: DataFrame,
  context: FitContext,
): FoldModels | undefined {
  if (!blend || !tuning.blend) return undefined;
  const numMembers = blend.members.length;
  if (tuning.blend.members === "folds")
    return {
      numMembers,
      hasEveryFold: true,
      blendOf: async (fold) => foldOfBlend(model, fold, countSplits(tuning.validation)),
    };
  const ofFolds: Tuning = { ...tuning, blend: { ...tuning.blend, members: "folds" } };
  const membersOf = (fold: number) => blend.members.map((member) => ({ ...member, results: [member.results[fold]] }));
  return {
    numMembers,
    hasEveryFold: false,
    blendOf: (fold) => assembleBlend(ofFolds, { ...blend, members: membersOf(fold) }, data, context, readFoldModel),
  };
}

const winnerOf = (tuning: Tuning, { bestParams, report }: Searched) =>
  withoutUnusedStages(tuning, configure(tuning.estimator, withChosenIterations(bestParams, report.earlyStopping)));

/** Measures the columns' importance. A blend needs its `model` for that. A single winner does not, so this can run during the refit. */
export function measureWinner(
  tuning: Tuning,
  searched: Searched,
  data: DataFrame,
  context: FitContext,
  model?: Model,
): Promise<Importance> {
  const aside = quiet(context.within("columnImportance"));
  const ofBlend = model && foldModelsOf(tuning, searched, model, data, aside);
  const source = ofBlend ?? { winner: winnerOf(tuning, searched), context: aside };
  return measureColumns(tuning, searched.report, data, source, model);
}

/** The matrix and the classes' scores at a chosen threshold. They count rows, so weighted outcomes give none. */
function decidedBy({ evaluator }: Tuning, { classMetrics = [], curves }: ModelFindings, outcomes: Outcomes) {
  const labels = classMetrics.filter(({ rows }) => rows > 0).map(({ label }) => label);
  const { truePositives, falsePositives, falseNegatives, trueNegatives } = outcomes;
  const counts =
    labels[0] === curves?.positiveLabel
      ? [
          [truePositives, falseNegatives],
          [falsePositives, trueNegatives],
        ]
      : [
          [trueNegatives, falsePositives],
          [falseNegatives, truePositives],
        ];
  const isWeighted = Boolean(textSetting(evaluator, "weightCol"));
  const merged = mergeDiagnostics([isWeighted ? undefined : { kind: "confusion", labels, counts }]);
  return { diagnostics: merged.diagnostics, classMetrics: merged.classMetrics };
}

interface Final {
  readonly model: Model;
  readonly findings: ModelFindings;
  readonly warnings: string[];
}

/** The search's report, with the final model's findings and warnings, and then any `laterWarnings`. No warning is given twice. */
export const reportWith = (
  report: TuningReport,
  { findings, warnings }: Final,
  laterWarnings: readonly string[] = [],
): TuningReport => ({
  ...report,
  ...findings,
  warnings: [...new Set([...report.warnings, ...warnings, ...laterWarnings])],
});

/**
 * `data` is all the rows. The warnings of the fits go to `context`. `measuring` is `measureWinner` at work on another
 * thread, and gives undefined if that fails.
 */
export async function finalModel(
  tuning: Tuning,
  searched: Searched,
  data: DataFrame,
  context: FitContext,
  measuring?: Promise<Importance | undefined>,
): Promise<Final> {
  const { blend } = searched;
  const model = await (blend
    ? assembleBlend(tuning, blend, data, context, searched.readFoldModel, searched.readRefitted)
    : winnerOf(tuning, searched).fitWithin(data, context));
  const diagnostics = blend?.diagnostics ?? searched.diagnostics;
  const merged = mergeDiagnostics(diagnostics);
  const warnings = reviewModel(tuning, model, data, merged.diagnostics);

  let importance = await measuring;
  try {
    // A stage that picks its own inputs may have picked others in a fold.
    const isUsable = importance && isDeepStrictEqual(importance.columns, measurableColumns(tuning, model, data));
    if (tuning.columnImportance && !isUsable) importance = await measureWinner(tuning, searched, data, context, model);
  } catch (error) {
    if (error instanceof FitPaused || error instanceof StoreError || isOutOfMemory(error)) throw error;
    importance = undefined;
    warnings.unshift(`The columns' importance could not be measured: ${messageOf(error)}`);
  }

  const findings = { ...merged, columnImportance: importance?.columnImportance };
  if (!tuning.threshold) return { model, findings, warnings };
  if (!findings.curves?.thresholds)
    throw new InputError("threshold: the validation rows do not hold exactly two classes. Remove threshold.", {
      field: "threshold",
    });
  const {
    threshold,
    outcomes,
    warnings: missed,
  } = chooseThreshold(scoreCountsIn(diagnostics), tuning.threshold, tuning.validation.numFolds);
  warnings.push(...majorityWarnings(tuning, findings.curves));
  applyThreshold(model, threshold);
  return {
    model,
    findings: { ...findings, ...decidedBy(tuning, findings, outcomes), threshold },
    warnings: [...warnings, ...missed],
  };
}
