import { mapConcurrently } from "../../base/concurrency.ts";
import { costOf } from "../../base/cost.ts";
import { InputError, RunError } from "../../base/errors.ts";
import { createFitContext } from "../../base/fit-context.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { writeComponent } from "../../persistence/save.ts";
import { describeInputs, featureInputs } from "../../pipeline/model-inputs.ts";
import type { Model } from "../../pipeline/stage.ts";
import { putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";
import { finalModel, measureWinner, reportWith, type Searched } from "../../tuning/final-model.ts";
import type { Importance } from "../../tuning/held-out-models.ts";
import { refitPathSeconds, withLongerPath } from "../../tuning/longest-path.ts";
import { finalClasses } from "../../tuning/scoring/class-order.ts";
import { statedOptionsOf } from "../format-1-runs.ts";
import { answerTestData, readTestData, testScoresOf, testWarnings } from "../held-out.ts";
import type { Host } from "../host.ts";
import { type Contest, promoteRun } from "../named-models/promotion.ts";
import { isCancelled, type Report, requireDocument, type StoredResult } from "../records.ts";
import { runKeys } from "../run-keys.ts";
import { runPausable } from "./checkpoint.ts";
import { noteShardsLost } from "./evaluate.ts";
import { dropFoldFiles, foldModelReader } from "./fold-store.ts";
import type { Next } from "./next.ts";
import { writeOutOfFold } from "./out-of-fold.ts";
import type { Ranking } from "./reduce.ts";
import { refittedMemberReader } from "./refit-member.ts";
import { checkSameStages } from "./same-stages.ts";
import { Session } from "./session.ts";

const PARALLEL_REQUESTS = 16;

/** What the search left in the store. */
export async function searchedIn(
  store: Store,
  session: Session,
  { report, blend, winnerResults }: Ranking,
  onRefitted?: (seconds: number) => void,
): Promise<Searched> {
  const { runId } = session.run;
  const results = await mapConcurrently(winnerResults, PARALLEL_REQUESTS, (address) =>
    requireDocument<StoredResult>(store, runKeys(runId).result(address)),
  );
  return {
    report,
    blend,
    bestParams: report.bestParams,
    diagnostics: results.map(({ diagnostics }) => diagnostics),
    readFoldModel: foldModelReader(store, session),
    readRefitted: refittedMemberReader(store, runId, onRefitted),
  };
}

/** The part of refit that another thread can do meanwhile, unless the run blends. Refit then takes it from its host. */
export async function measure(store: Store, runId: string): Promise<Importance> {
  const session = await Session.open(store, runId);
  const searched = await searchedIn(store, session, await requireDocument<Ranking>(store, runKeys(runId).ranking));
  return measureWinner(session.tuning, searched, await session.allRows(), createFitContext());
}

async function fitFinalModel(store: Store, session: Session, ranking: Ranking, data: DataFrame, host: Host) {
  const { tuning, run } = session;
  const memberSeconds: number[] = [];
  const searched = await searchedIn(store, session, ranking, (seconds) => memberSeconds.push(seconds));
  return runPausable(store, host, runKeys(run.runId).checkpoint("refit"), async (pausing) => {
    const fitWarnings: string[] = [];
    const context = createFitContext({ ...pausing, warn: (message) => fitWarnings.push(message) });
    try {
      return { final: await finalModel(tuning, searched, data, context, host.measured), fitWarnings, memberSeconds };
    } catch (error) {
      throw error instanceof InputError
        ? new RunError(`the refit on all rows failed: ${error.message}`, { cause: error })
        : error;
    }
  });
}

/** Scores the new model on the test rows, and offers to score another on the same. */
async function testModel(store: Store, { plan, tuning }: Session, model: Model, data: DataFrame) {
  const job = plan.sources.test;
  if (!job) return {};
  const columns = describeInputs(data, plan.data.readings);
  const newcomer = answerTestData(model, await readTestData(store, job, columns), tuning);
  const contest: Contest = {
    largerIsBetter: tuning.evaluator.isLargerBetter(),
    newcomer,
    async ask(other, inputs) {
      const labels = columns.filter(({ name }) => !inputs.some((input) => input.name === name));
      return answerTestData(other, await readTestData(store, job, [...inputs, ...labels]), tuning);
    },
  };
  return { test: testScoresOf(job.source.uri, newcomer), contest };
}

/** Fits the winner on all rows, or puts the blend together, and writes the model. Its name moves once all else has worked, and then the report is written. */
export async function refit(store: Store, runId: string, host: Host): Promise<Next> {
  const elapsed = stopwatch();
  const keys = runKeys(runId);
  if (await store.head(keys.report)) return { step: "done" };
  if (await isCancelled(store, runId)) return { step: "cancelled" };
  const session = await Session.open(store, runId);
  const { run, plan } = session;
  if (host.stagesHash) checkSameStages(runId, plan, host);
  const ranking = await requireDocument<Ranking>(store, keys.ranking);

  const data = await session.allRows().catch((error: unknown) => noteShardsLost(store, runId, error));
  if (!data) return { step: "plan" };
  const fit = await fitFinalModel(store, session, ranking, data, host);
  if (!fit) return { step: "refit" };
  const { final, fitWarnings, earlierSeconds, memberSeconds } = fit;
  const { model } = final;
  const { test, contest } = await testModel(store, session, model, data);
  const hasOutOfFold = ranking.predictionResults.length > 0;
  if (hasOutOfFold)
    await writeOutOfFold(store, runId, ranking.predictionResults, finalClasses(session.tuning, model, data));

  if (await isCancelled(store, runId)) return { step: "cancelled" };
  const written = await writeComponent(
    model,
    { store, key: keys.model },
    { inputs: featureInputs(model, data, plan.data.readings), reading: statedOptionsOf(plan, run) },
  );
  if (await isCancelled(store, runId)) {
    await mapConcurrently(written.toReversed(), PARALLEL_REQUESTS, (key) => store.delete(key));
    return { step: "cancelled" };
  }
  const { name, promote } = run.experiment;
  const promotion =
    promote && (await promoteRun(store, promote.name, runId, promote.when === "better" ? contest : undefined));

  const prices = host.capacity.lambda?.prices;
  const usage = host.usageOfRun?.();
  const timed = withLongerPath(ranking.report, earlierSeconds + refitPathSeconds(elapsed(), model, memberSeconds));
  const report: Report = {
    runId,
    name,
    modelUri: store.uri(keys.model),
    ...reportWith(timed, final, [...fitWarnings, ...testWarnings(test)]),
    data: { uri: run.experiment.data.uri, rows: plan.data.numRows, hash: plan.data.hash, notes: plan.data.notes },
    test,
    promotion,
    outOfFoldUri: hasOutOfFold ? store.uri(keys.predictions) : undefined,
    cost: prices && usage && { usd: costOf(usage, prices), usage },
    createdAt: run.createdAt,
    finishedAt: new Date().toISOString(),
  };
  await putDocument(store, keys.report, report, { ifAbsent: true });
  if (session.tuning.blend && run.experiment.reuseFits === false) await dropFoldFiles(store, runId);
  return { step: "done" };
}
