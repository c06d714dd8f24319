// What the run that made a model knows, and the model does not: how it was scored, and how its labels were read.
import type { ModelInput } from "../../frame/model-input.ts";
import { getDocument } from "../../store/documents.ts";
import type { Location } from "../../store/locate.ts";
import type { Tuning } from "../../tuning/tuning.ts";
import { tuningOf } from "../experiment/to-tuning.ts";
import { columnAsRead } from "../format-1-runs.ts";
import type { Plan, RunRecord } from "../records.ts";

export interface ModelOrigin {
  readonly tuning: Tuning;
  /** The training data's columns, with how each was read. */
  readonly columns: readonly ModelInput[];
}

/** Reads what the model's run recorded. Undefined if the model is not in a run's folder, as after a copy. */
export async function originOf({ store, key }: Location): Promise<ModelOrigin | undefined> {
  if (!/[/\\]runs[/\\][^/\\]+[/\\]model$/.test(store.uri(key))) return undefined;
  const run = await getDocument<RunRecord>(store, key.replace(/model$/, "run.json"));
  const plan = await getDocument<Plan>(store, key.replace(/model$/, "plan.json"));
  if (!run || !plan) return undefined;
  return {
    tuning: tuningOf(run.experiment),
    columns: plan.data.fields.map((field) => columnAsRead(field, plan, run)),
  };
}
