// What plan learns from the data. `validate` uses it too, as it needs no run.

import { InputError, placed } from "../base/errors.ts";
import { stopwatch } from "../base/stopwatch.ts";
import { Schema } from "../frame/schema.ts";
import type { ShardJob, ShardManifest } from "../io/shards/index.ts";
import { shardSource } from "../io/shards/index.ts";
import { manifestKey } from "../io/shards/manifest.ts";
import { listSource } from "../io/source.ts";
import { valueOptions } from "../predict/inputs.ts";
import { getDocument } from "../store/documents.ts";
import type { Store } from "../store/store.ts";
import { checkSchemas } from "../tuning/check.ts";
import { columnUses } from "../tuning/column-uses.ts";
import { columnRoles, foldingColumns, mentionedNames } from "../tuning/columns.ts";
import { surveyFolds } from "../tuning/folds/survey.ts";
import { checkTwoClasses } from "../tuning/threshold/apply.ts";
import { metricNameOf, type Tuning } from "../tuning/tuning.ts";
import { checkExperiment } from "./estimate.ts";
import type { Experiment } from "./experiment/schema.ts";
import { checkTestData } from "./held-out.ts";
import type { Capacity } from "./host.ts";
import { loadOrRebuild } from "./load-or-rebuild.ts";
import { checkRoomForData, estimateMemoryMb, memoryWarnings } from "./memory/estimate.ts";
import type { Plan, Sources } from "./records.ts";

export const schemaOf = ({ fields, unread }: ShardManifest): Schema => new Schema(fields, unread);

/** The key of a manifest in this very store, which is how a DataFrame from the library arrives. */
export function manifestKeyOf(store: Store, uri: string): string | undefined {
  const [, id] = /([0-9a-f]{64})\.json$/.exec(uri) ?? [];
  return id && store.uri(manifestKey(id)) === uri ? manifestKey(id) : undefined;
}

async function within<T>(field: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    throw placed(error, field.split(".")[0], field);
  }
}

/** Test rows have their labels cleaned as the training rows do. */
const labelOptions = ({ replace, dropMissing }: Experiment["data"]) => ({
  ...(replace && { replace }),
  ...(dropMissing && { dropMissing }),
});

export async function listSources(store: Store, experiment: Experiment, tuning: Tuning): Promise<Sources> {
  // Which rows are left out must not depend on which columns the candidates read.
  const columns = mentionedNames(tuning)?.concat(experiment.data.dropMissing ?? []);
  const jobOf = async ({ uri, sample, ...options }: Experiment["data"], field: string): Promise<ShardJob> => ({
    source: await within(`${field}.uri`, listSource(uri)),
    options,
    sample,
    columns,
    uses: columnUses(tuning),
  });
  const { data, test } = experiment;
  return {
    data: manifestKeyOf(store, data.uri) ? undefined : await jobOf(data, "data"),
    test: test && (await jobOf({ ...valueOptions(data), ...labelOptions(data), ...test }, "test")),
  };
}

async function shardData(store: Store, { data }: Experiment, job: ShardJob | undefined): Promise<ShardManifest> {
  const manifest = job
    ? await within("data", shardSource(store, job))
    : await getDocument<ShardManifest>(store, manifestKeyOf(store, data.uri) ?? "");
  if (!manifest) throw new InputError(`${data.uri} has expired. Call fit again.`, { field: "data.uri" });
  if (manifest.numRows === 0) throw new InputError(`${data.uri} has no rows.`, { field: "data.uri" });
  return manifest;
}

/** Shards the data into `store`, and makes every check that can be made before a fit. */
export async function inspect(
  store: Store,
  experiment: Experiment,
  capacity: Capacity,
  listed?: Sources,
): Promise<Plan> {
  const elapsed = stopwatch();
  const { tuning, estimate } = checkExperiment(experiment, capacity);
  const sources = listed ?? (await listSources(store, experiment, tuning));
  const data = await shardData(store, experiment, sources.data);
  const schema = schemaOf(data);
  checkSchemas(tuning, schema);

  checkRoomForData(data, capacity);
  const roles = columnRoles(tuning, schema);
  const columns = [...new Set([...foldingColumns(tuning, roles), ...roles.strictCategories.keys()])];
  const survey = surveyFolds(await loadOrRebuild(store, data, sources.data, columns), tuning.validation, roles);
  checkTwoClasses(tuning, survey);
  const testHash = sources.test && (await within("test", checkTestData(store, sources.test, tuning, data)));
  const metric = { name: metricNameOf(tuning.evaluator), largerIsBetter: tuning.evaluator.isLargerBetter() };
  const memoryMb = await estimateMemoryMb(store, tuning, data, survey, capacity);
  const warnings = [...survey.warnings, ...memoryWarnings(memoryMb, capacity)];
  return { sources, data, testHash, survey: { ...survey, warnings }, estimate, metric, memoryMb, seconds: elapsed() };
}
