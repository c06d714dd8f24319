import { InputError, NotFoundError } from "../../base/errors.ts";
import { counted, grouped, quote, shortNumber } from "../../base/wording.ts";
import type { ModelInput } from "../../frame/model-input.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import type { Store } from "../../store/store.ts";
import type { Answers } from "../held-out.ts";
import { runKeys } from "../run-keys.ts";
import { currentVersion, type ModelVersion, moveName, readNamedModel } from "./names.ts";

export interface Promotion {
  readonly name: string;
  readonly promoted: boolean;
  readonly reason: string;
  /** The name's current version, afterwards. */
  readonly version?: number;
  /** Where the name points today, if it has moved since. It is looked up when the report is read. */
  readonly movedTo?: { readonly version: number; readonly runId: string };
}

/** How a new model is compared with the current one, on the same test rows. */
export interface Contest {
  readonly largerIsBetter: boolean;
  readonly newcomer: Answers;
  ask(model: Transformer, inputs: readonly ModelInput[]): Promise<Answers>;
}

type Verdict = Pick<Promotion, "promoted" | "reason">;

const refused = (reason: string): Verdict => ({ promoted: false, reason });
const unscorable = (version: number, cause?: string) =>
  refused(`version ${version} cannot be scored on the test rows, so compare and promote by hand: ${cause}`);

/** Skipping hard rows makes a score optimistic, so both models are scored on the rows that both answer, and answering fewer loses. */
function compare({ newcomer, largerIsBetter }: Contest, rival: Answers, version: number): Verdict {
  const [ours, theirs] = [newcomer.score(rival.answered), rival.score(newcomer.answered)];
  const alone = theirs.metric === null ? rival.score() : theirs;
  if (alone.metric === null) return unscorable(version, alone.error);
  const [numOurs, numTheirs] = [newcomer.numAnswered, rival.numAnswered];
  if (numOurs < numTheirs) {
    return refused(
      `it answers ${grouped(numOurs)} of the ${counted(newcomer.numAsked, "test row")}, and version ${version} answers ${grouped(numTheirs)}`,
    );
  }
  if ([newcomer, rival].some(({ numAsked, numAnswered, answered }) => numAnswered < numAsked && !answered))
    return refused(`it or version ${version} skips test rows, and a stage hides which, so compare and promote by hand`);
  if (ours.metric === null || theirs.metric === null)
    return refused(
      `too few test rows are answered both by it and by version ${version}, so compare and promote by hand`,
    );
  if (ours.positive?.label !== theirs.positive?.label && !ours.positive?.symmetric) {
    return refused(
      `its score is for the class ${quote(ours.positive?.label)}, and that of version ${version} for ${quote(theirs.positive?.label)}. Set the evaluator's positiveLabel`,
    );
  }
  const promoted = largerIsBetter ? ours.metric > theirs.metric : ours.metric < theirs.metric;
  const rows = newcomer.answered || rival.answered ? "the test rows that both answer" : "the test rows";
  const scores = `${shortNumber(ours.metric)} against ${shortNumber(theirs.metric)}`;
  return {
    promoted,
    reason: `it is ${promoted ? "better" : "no better"} than version ${version} on ${rows} (${scores})`,
  };
}

async function judge(store: Store, contest: Contest, current: ModelVersion | undefined): Promise<Verdict> {
  const { metric, error } = contest.newcomer.score();
  if (metric === null) return refused(`the new model has no test score: ${error}`);
  if (!current) return { promoted: true, reason: "it is the first model of this name" };
  // Only a contest needs this, which loads every stage.
  const { loadModel } = await import("../../predict/open-model.ts");
  try {
    const model = await loadModel({ store, key: runKeys(current.runId).model });
    return compare(contest, await contest.ask(model, model.savedInputs ?? []), current.version);
  } catch (fault) {
    if (!(fault instanceof InputError)) throw fault;
    return unscorable(current.version, fault.message);
  }
}

/** Points the name at a run's model: always, or only if it wins the contest. Safe to repeat. */
export async function promoteRun(store: Store, name: string, runId: string, contest?: Contest): Promise<Promotion> {
  let verdict = { promoted: true, reason: "promoted without a comparison" };
  const { history } = await moveName(store, name, async (versions) => {
    const current = versions.at(-1);
    if (current?.runId === runId) {
      verdict = { promoted: true, reason: current.reason };
      return undefined;
    }
    if (contest) verdict = await judge(store, contest, current);
    return verdict.promoted ? { runId, reason: verdict.reason } : undefined;
  });
  return { name, ...verdict, version: history.at(-1)?.version };
}

/** Adds `movedTo` to a stored promotion if the name has moved to another version since. */
export async function withLaterMove(store: Store, promotion: Promotion): Promise<Promotion> {
  try {
    const { version, runId } = currentVersion(await readNamedModel(store, promotion.name));
    return version === promotion.version ? promotion : { ...promotion, movedTo: { version, runId } };
  } catch (error) {
    if (error instanceof NotFoundError) return promotion;
    throw error;
  }
}
