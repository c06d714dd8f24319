// Reads runs in the earliest form of format 1, which the first release wrote (test/fixtures/format-1).
// Fields that are merely absent from them, such as a report's `scoredRows`, are optional where they are declared.
import { mapConcurrently } from "../base/concurrency.ts";
import { addUsage, type Usage } from "../base/cost.ts";
import { DataFrame } from "../frame/data-frame.ts";
import type { ModelInput } from "../frame/model-input.ts";
import type { Field } from "../frame/schema.ts";
import { Vectors } from "../frame/vector.ts";
import type { Batch } from "../io/batch.ts";
import { withOptions } from "../io/inputs/column-readings.ts";
import type { DataOptions } from "../io/options.ts";
import { valueOptions } from "../predict/inputs.ts";
import { getDocument } from "../store/documents.ts";
import type { Store } from "../store/store.ts";
import type { Plan, RunRecord, StoredResult } from "./records.ts";
import { runKeys } from "./run-keys.ts";

const PARALLEL_READS = 50;

/** Such a run's plan has no `metric`. Nor does it record the user's code, or the rows that each score rests on. */
export const recordsEnoughForReuse = ({ metric }: Plan): boolean => metric !== undefined;

/** A column with its reading. Where the plan has none, the options that the user gave stand in for it. */
export function columnAsRead({ name, type }: Field, { data }: Plan, { experiment }: RunRecord): ModelInput {
  const { readings = {} } = data;
  return Object.hasOwn(readings, name)
    ? { name, type, reading: readings[name] }
    : withOptions({ name, type }, experiment.data);
}

/** What a model saves in place of its inputs' readings, if the plan has none. */
export const statedOptionsOf = ({ data }: Plan, { experiment }: RunRecord): DataOptions | undefined =>
  data.readings ? undefined : valueOptions(experiment.data);

/** What a run has spent before it has accounts: nothing, unless its plan and its results each carry their own `usage`. */
export async function usageWithoutAccounts(store: Store, runId: string): Promise<Usage> {
  const keys = runKeys(runId);
  const usageIn = async (key: string) =>
    (await getDocument<{ usage?: Usage }>(store, key).catch(() => undefined))?.usage;
  const ofPlan = await usageIn(keys.plan);
  const results = ofPlan ? (await store.list(keys.rounds)).filter(({ key }) => /\/\d+\.json$/.test(key)) : [];
  return addUsage([ofPlan, ...(await mapConcurrently(results, PARALLEL_READS, ({ key }) => usageIn(key)))]);
}

interface InlinePredictions {
  readonly rows: readonly number[];
  readonly columns: Readonly<Record<string, readonly unknown[]>>;
}

/** Out-of-fold predictions that are stored as JSON inside a result, and not in pieces beside it. */
export function inlinePredictionsOf({
  predictions,
}: StoredResult & { predictions?: InlinePredictions }): Batch | undefined {
  if (!predictions?.rows.length) return undefined;
  const { rows, columns } = predictions;
  const cellOf = (name: string, at: number) =>
    name === "probability" ? Vectors.dense(columns[name][at] as number[]) : columns[name][at];
  const frame = DataFrame.fromRows(
    rows.map((row, at) => ({
      row,
      ...Object.fromEntries(Object.keys(columns).map((name) => [name, cellOf(name, at)])),
    })),
    { row: "integer" },
  );
  return { numRows: frame.numRows, columns: new Map(frame.columns.map((name) => [name, frame.column(name)])) };
}
