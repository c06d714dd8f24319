import type { FitContext } from "../../base/fit-context.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { leafStages } from "../../pipeline/leaf-stages.ts";
import { Pipeline, PipelineModel } from "../../pipeline/pipeline.ts";
import type { Estimator, Model, Transformer } from "../../pipeline/stage.ts";
import { needsFoldModel } from "../../tuning/blend/fold-predictions.ts";
import { measureStages } from "../../tuning/blend/size-limit.ts";
import { loadersOf } from "../../tuning/blend/stage-loaders.ts";
import { weighBlend } from "../../tuning/blend/weigh.ts";
import { configure } from "../../tuning/candidate.ts";
import { columnRoles } from "../../tuning/columns.ts";
import { finalModel, reportWith, type Searched } from "../../tuning/final-model.ts";
import { Folds } from "../../tuning/folds/folds.ts";
import { surveyFolds, withClasses } from "../../tuning/folds/survey.ts";
import { refitPathSeconds, slowestTasksSeconds, withPath } from "../../tuning/longest-path.ts";
import type { TuningReport } from "../../tuning/report.ts";
import { groupTasks } from "../../tuning/scoring/batches.ts";
import { finalClasses, renumbered } from "../../tuning/scoring/class-order.ts";
import { deadlineAfter, scoreBefore } from "../../tuning/scoring/deadline.ts";
import { FoldFitter } from "../../tuning/scoring/fold-fitter.ts";
import { mergePredictions } from "../../tuning/scoring/out-of-fold.ts";
import { type Scored, TaskScorer } from "../../tuning/scoring/task-scorer.ts";
import type { CandidateParams } from "../../tuning/search/space.ts";
import { searchAndSelect } from "../../tuning/search-and-select.ts";
import type { Finished, TaskAddress } from "../../tuning/task.ts";
import { checkTwoClasses } from "../../tuning/threshold/apply.ts";
import { needsRowNumbers, type Tuning } from "../../tuning/tuning.ts";
import { withoutUnusedStages } from "../../tuning/unused-stages.ts";

export interface Tuned {
  readonly bestModel: Model;
  readonly report: TuningReport;
  readonly candidates: readonly CandidateParams[];
  /** The folds' models, indexed by fold and then by candidate. Undefined where the fit failed or was never made. */
  readonly subModels?: readonly (readonly (Model | undefined)[])[];
  readonly outOfFold?: DataFrame;
}

/** The model that `estimator.fit` would give, put together from its fitted stages. */
function assemble(estimator: Estimator, fitted: Transformer[]): Model {
  const build = (stage: Parameters<typeof leafStages>[0]): Transformer => {
    const [first, ...others] = leafStages(stage);
    if (first === stage && others.length === 0) return fitted.shift() as Transformer;
    const isList = stage instanceof Pipeline || stage instanceof PipelineModel;
    const model = new PipelineModel((isList ? (stage.children as Transformer[]) : leafStages(stage)).map(build)).adopt(
      stage.uid,
      [],
    );
    return Object.assign(model, { parent: stage instanceof PipelineModel ? stage.parent : stage });
  };
  return build(estimator) as Model;
}

/** Tunes on this thread, with the pieces that a run's steps use. */
export async function fitInMemory(
  tuning: Tuning,
  rows: DataFrame,
  context: FitContext,
  collectSubModels: boolean,
): Promise<Tuned> {
  const elapsed = stopwatch();
  let taskSeconds = 0;
  const { estimator, validation } = tuning;
  const roles = columnRoles(tuning, rows.schema);
  const survey = surveyFolds(rows, validation, roles);
  checkTwoClasses(tuning, survey);
  const data = withClasses(rows, survey);
  const folds = new Folds(data, validation, roles.label, roles.labelIsClass);
  const scorer = new TaskScorer(tuning, new FoldFitter(data, folds, needsRowNumbers(tuning)));
  const subModels = survey.folds.map((): (Model | undefined)[] => []);

  const history: Finished[][] = [];
  const keptForBlend: Scored[][] = [];
  const deadline = deadlineAfter(tuning.maxSeconds);
  const rounds = searchAndSelect(tuning, survey);
  let step = rounds.next([]);
  while (!step.done) {
    const tasks = step.value;
    const results: Finished[] = [];
    const kept: Scored[] = [];
    const order = groupTasks(tuning, tasks).flat();
    const scoring = stopwatch();
    for (const index of order) {
      const { candidate, params, fold, outer } = tasks[index];
      const { result, fitted, foldPredictions } = await scoreBefore(deadline, scorer, tasks[index]);
      if (foldPredictions)
        kept[index] = { result, foldPredictions, fitted: needsFoldModel(tuning, tasks[index]) ? fitted : undefined };
      results[index] = { ...result, round: history.length, index };
      if (collectSubModels && !result.outOfTime && fold !== undefined && outer === undefined) {
        subModels[fold][candidate] =
          fitted && assemble(withoutUnusedStages(tuning, configure(estimator, params)), [...fitted]);
      }
    }
    taskSeconds += scoring();
    history.push(results);
    keptForBlend.push(kept);
    step = rounds.next(results);
  }

  const { candidates, winnerResults, predictionResults } = step.value;
  const keptAt = ({ round, index }: TaskAddress) => keptForBlend[round][index] as Required<Scored>;
  const { report, plan, predictionsOf } = await weighBlend(
    tuning,
    step.value,
    async (address) => keptAt(address).foldPredictions,
    (address) => measureStages(keptAt(address).fitted),
  );
  const resultAt = ({ round, index }: TaskAddress) => history[round][index];
  const searched: Searched = {
    report,
    blend: plan,
    bestParams: candidates[report.bestIndex],
    diagnostics: winnerResults.map((address) => resultAt(address).diagnostics),
    readFoldModel: async (address) => loadersOf(keptAt(address).fitted),
  };
  const final = await finalModel(tuning, searched, data, context);
  const classes = validation.outOfFold ? finalClasses(tuning, final.model, data) : undefined;
  const predicted =
    validation.outOfFold && predictionsOf
      ? await Promise.all(winnerResults.map((_, fold) => predictionsOf(fold)))
      : predictionResults.map(resultAt);
  const predictions = predicted.map(
    (fold) => fold.predictions && renumbered(fold.predictions, fold.predictedClasses, classes),
  );
  const pathSeconds = slowestTasksSeconds(history) + refitPathSeconds(elapsed() - taskSeconds, final.model);
  return {
    bestModel: final.model,
    report: reportWith(withPath(report, pathSeconds), final),
    candidates,
    subModels: collectSubModels
      ? subModels.map((models) => Array.from(candidates, (_, candidate) => models[candidate]))
      : undefined,
    outOfFold: predictions.length > 0 ? mergePredictions(predictions) : undefined,
  };
}
