// A validator's fit as a run: on worker threads or on a stack.

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FitContext } from "../../base/fit-context.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { shardFrame } from "../../io/shards/index.ts";
import type { ShardFormat } from "../../io/shards/manifest.ts";
import { loadComponent } from "../../persistence/load.ts";
import { flatten } from "../../pipeline/component.ts";
import type { PipelineModel } from "../../pipeline/pipeline.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { toSpec, valueToJson } from "../../pipeline/stage-spec.ts";
import type { Experiment } from "../../run/experiment/schema.ts";
import type { Limits } from "../../run/host.ts";
import { LocalRunner } from "../../run/local/local-runner.ts";
import { type Report, requireDocument } from "../../run/records.ts";
import { runKeys } from "../../run/run-keys.ts";
import { RunService } from "../../run/service.ts";
import { readOutOfFold } from "../../run/steps/out-of-fold.ts";
import type { Ranking } from "../../run/steps/reduce.ts";
import { searchedIn } from "../../run/steps/refit.ts";
import { Session } from "../../run/steps/session.ts";
import { FolderStore } from "../../store/folder-store.ts";
import type { Store } from "../../store/store.ts";
import { configure } from "../../tuning/candidate.ts";
import { mentionedNames } from "../../tuning/columns.ts";
import { finalModel, reportWith } from "../../tuning/final-model.ts";
import { withClasses } from "../../tuning/folds/survey.ts";
import { refitPathSeconds, withLongerPath } from "../../tuning/longest-path.ts";
import { finalClasses } from "../../tuning/scoring/class-order.ts";
import { isRange } from "../../tuning/search/space.ts";
import type { TaskAddress } from "../../tuning/task.ts";
import { metricNameOf, type Tuning } from "../../tuning/tuning.ts";
import type { Tuned } from "./fit-in-memory.ts";

async function experimentOf(
  tuning: Tuning,
  data: DataFrame,
  store: Store,
  limits?: Partial<Limits>,
  shardFormat?: ShardFormat,
): Promise<Experiment> {
  const { estimator, evaluator, metrics, space, validation, blend, threshold, columnImportance } = tuning;
  const { type, ...searchParams } = tuning.search;
  // Only a metric that was given by name can have kept that name from an evaluator before it.
  const isContested = (name: string, at: number) =>
    [...metrics.values()].slice(0, at).some((each) => metricNameOf(each) === name);
  const pipeline = [toSpec(estimator)];
  const mentioned = mentionedNames(tuning);
  const manifest = await shardFrame(
    store,
    data.select(data.columns.filter((name) => mentioned?.includes(name) ?? true)),
    shardFormat,
  );
  const experiment: Experiment = {
    name: estimator.declaration.type,
    data: { uri: store.uri(manifest.key) },
    pipeline,
    grid: space.map((grid) =>
      Object.fromEntries(
        Object.entries(grid).map(([key, domain]) => [key, isRange(domain) ? domain : domain.map(valueToJson)]),
      ),
    ),
    evaluator: toSpec(evaluator),
    validation: { type: validation.numFolds ? "CrossValidator" : "TrainValidationSplit", params: { ...validation } },
    search: { type, params: searchParams },
    metrics: Array.from(metrics, ([name, metric], at) => (isContested(name, at) ? name : toSpec(metric))),
    blend,
    threshold,
    columnImportance,
    limits: limits && { ...limits, maxSeconds: tuning.maxSeconds },
  };
  // As it will be stored: without the keys that are undefined.
  return JSON.parse(JSON.stringify(experiment));
}

async function outOfFoldOf(
  tuning: Tuning,
  model: Model,
  data: DataFrame,
  store: Store,
  runId: string,
  folds: readonly TaskAddress[],
) {
  return folds.length > 0 ? readOutOfFold(store, runId, folds, finalClasses(tuning, model, data)) : undefined;
}

async function collect(tuning: Tuning, data: DataFrame, store: Store, runId: string): Promise<Tuned> {
  const keys = runKeys(runId);
  const report = await requireDocument<Report>(store, keys.report);
  const saved = (await loadComponent({ store, key: keys.model })) as PipelineModel;
  const bestModel = report.blend ? saved.adopt(tuning.estimator.uid, []) : saved.stages[0];
  const parents = flatten(configure(tuning.estimator, report.bestParams)).filter((stage) => stage instanceof Estimator);
  for (const model of report.blend ? [] : flatten(bestModel)) {
    if (model instanceof Model) model.parent = parents.find(({ uid }) => uid === model.uid);
  }
  const { predictionResults } = await requireDocument<Ranking>(store, keys.ranking);
  const outOfFold = await outOfFoldOf(tuning, bestModel as Model, data, store, runId, predictionResults);
  return {
    bestModel: bestModel as Model,
    report,
    candidates: report.candidates.map(({ params }) => params),
    outOfFold,
  };
}

/** Refits the winner here, as a model that went through its saved form would lose its training summary. */
async function refitHere(
  tuning: Tuning,
  rows: DataFrame,
  context: FitContext,
  store: Store,
  runId: string,
): Promise<Tuned> {
  const elapsed = stopwatch();
  const keys = runKeys(runId);
  const ranking = await requireDocument<Ranking>(store, keys.ranking);
  const { report, predictionResults } = ranking;
  const session = await Session.open(store, runId);
  const data = withClasses(rows, session.plan.survey);
  const final = await finalModel(tuning, await searchedIn(store, session, ranking), data, context);
  return {
    bestModel: final.model,
    report: reportWith(withLongerPath(report, refitPathSeconds(elapsed(), final.model)), final),
    candidates: report.candidates.map(({ params }) => params),
    outOfFold: await outOfFoldOf(tuning, final.model, data, store, runId, predictionResults),
  };
}

export async function fitOnThreads(
  tuning: Tuning,
  data: DataFrame,
  context: FitContext,
  workers: number,
): Promise<Tuned> {
  const folder = await mkdtemp(join(tmpdir(), "fanfold-"));
  try {
    const store = new FolderStore(folder);
    const runner = new LocalRunner(store, { workers, leavesRefit: true });
    const experiment = await experimentOf(tuning, data, store, { maxFits: Number.MAX_SAFE_INTEGER });
    const { runId, plan } = await runner.open({ ...experiment, reuseFits: false }, "library");
    await runner.run(runId, plan);
    return await refitHere(tuning, data, context, store, runId);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function fitOnStack(
  tuning: Tuning,
  data: DataFrame,
  stack: string,
  limits?: Partial<Limits>,
): Promise<Tuned> {
  const { StackRunner } = await import("../../aws/stack-runner.ts");
  const runner = await StackRunner.connect(stack);
  const service = new RunService(runner);
  const { store, settings } = runner;
  const { runId } = await service.start(await experimentOf(tuning, data, store, limits, settings.shardFormat ?? 1), {
    origin: "library",
  });
  await service.follow(runId);
  return collect(tuning, data, store, runId);
}
