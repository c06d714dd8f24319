import { earlyStoppingOf, withChosenIterations } from "./analysis/early-stopping.ts";
import { select } from "./analysis/selection.ts";
import { allFailed, paramsAsJson, scoresOf, summarise } from "./analysis/summary.ts";
import { withTimeLimit } from "./analysis/time-limit.ts";
import type { Found } from "./blend/weigh.ts";
import type { FoldSurvey } from "./folds/survey.ts";
import type { TuningReport } from "./report.ts";
import { gains } from "./search/candidate-state.ts";
import { runSearch } from "./search/search.ts";
import type { CandidateParams } from "./search/space.ts";
import { Study } from "./search/study.ts";
import type { Rounds, Task, TaskAddress } from "./task.ts";
import type { Tuning } from "./tuning.ts";

export interface Outcome {
  /** The report without its ModelFindings, which are added later from the results at `winnerResults`. */
  readonly report: TuningReport;
  readonly winnerResults: readonly TaskAddress[];
  /** The results that hold the out-of-fold predictions, if those were asked for. */
  readonly predictionResults: readonly TaskAddress[];
}

/** Runs several searches at once: each round holds the tasks of all that have not ended. */
function* sideBySide(searches: readonly Rounds<void>[]): Rounds<void> {
  let steps = searches.map((search) => search.next([]));
  while (steps.some(({ done }) => !done)) {
    const results = yield steps.flatMap(({ value }) => value ?? []);
    let taken = 0;
    steps = steps.map((step, at) => {
      if (step.done) return step;
      taken += step.value.length;
      return searches[at].next(results.slice(taken - step.value.length, taken));
    });
  }
}

/**
 * A whole tuning, short of the refit, as rounds of tasks. `CrossValidator.fit` steps through it in memory; a run's
 * reduce step replays it from the stored results. Throws RunError if every candidate fails.
 */
export function* searchAndSelect(
  tuning: Tuning,
  survey: FoldSurvey,
): Rounds<Outcome & Found & { readonly candidates: readonly CandidateParams[] }> {
  const main = new Study(
    tuning,
    survey.folds.reduce((fewest, { trainRows }) => Math.min(fewest, trainRows), Infinity),
  );
  const outers = survey.outerTrainRows.map((trainRows, outer) => new Study(tuning, trainRows, outer));
  yield* sideBySide([main, ...outers].map(runSearch));

  const selection = select(main);
  if (!selection) throw allFailed(main);
  const { index: candidate, params, results } = selection.selected;
  const isNestedComplete = !outers.some(({ isCut }) => isCut);
  const winners = isNestedComplete ? outers.map((study) => select(study)?.selected) : [];
  const outerTasks = winners.flatMap((winner, outer): Task[] =>
    winner
      ? [
          {
            candidate: winner.index,
            params: withChosenIterations(winner.params, earlyStoppingOf(tuning, winner)),
            outer,
          },
        ]
      : [],
  );
  // A blend has every candidate's predictions already.
  const predictionTasks =
    tuning.validation.outOfFold && !(tuning.blend && !main.fraction)
      ? results.map((_, fold): Task => ({ candidate, params, fold, keepPredictions: true }))
      : [];
  const lastTasks = [...outerTasks, ...predictionTasks];
  const last = lastTasks.length > 0 ? yield lastTasks : [];

  const report = withTimeLimit(summarise(main, selection, survey), main, outers);
  const nested = {
    ...scoresOf(outers.map(({ outer }) => last[outerTasks.findIndex((task) => task.outer === outer)]?.metric)),
    bestParams: winners.map((winner) => (winner ? paramsAsJson(winner.params) : null)),
  };
  const outerFits = outers.flatMap(({ candidates }) => candidates).reduce((sum, { spent }) => sum + spent.length, 0);
  const address = ({ round, index }: TaskAddress) => ({ round, index });
  return {
    report: {
      ...report,
      nested: winners.length > 0 ? nested : undefined,
      numFits: report.numFits + outerFits + last.length,
    },
    candidates: main.candidates.map((candidate) => candidate.params),
    fitsByCandidate: main.candidates.map(({ spent }) => spent.length),
    scoredCandidates: [...new Set([selection.selected, ...main.ranked()])]
      .filter((candidate) => !main.fraction && !candidate.stopped && gains(candidate, main.largerIsBetter))
      .map(({ index, params, results }) => ({ candidate: index, params, results: results.map(address) })),
    winnerResults: results.map(address),
    predictionResults: last.slice(outerTasks.length).map(address),
  };
}
