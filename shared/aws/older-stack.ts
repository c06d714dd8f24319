// A stack of the first release does not check a stored experiment again, so it would pass over the keys that came later.
import { InputError } from "../base/errors.ts";
import type { Experiment } from "../run/experiment/schema.ts";
import type { StackSettings } from "./settings.ts";

const FIRST_DATA_OPTIONS = new Set([
  "uri",
  "format",
  "encoding",
  "delimiter",
  "header",
  "totals",
  "quotes",
  "trim",
  "normalize",
  "sheet",
  "decimal",
  "thousands",
  "missing",
  "dateOrder",
  "types",
  "numFeatures",
]);

/** Those that change what a run does, and not only what it reports. */
function laterFields({ blend, threshold, limits, data, test }: Experiment): string[] {
  const fields = Object.entries<unknown>({ blend, threshold, "limits.maxSeconds": limits?.maxSeconds });
  for (const [name, options] of Object.entries<Record<string, unknown> | undefined>({ data, test }))
    for (const [option, value] of Object.entries(options ?? {}))
      if (!FIRST_DATA_OPTIONS.has(option)) fields.push([`${name}.${option}`, value]);
  return fields.filter(([, value]) => value !== undefined).map(([field]) => field);
}

/** `field` is one that came after the first release. */
export function checkStackHeeds({ shardFormat }: StackSettings, field: string): void {
  // Every later release says which shards it reads.
  if (shardFormat !== undefined) return;
  throw new InputError(
    `${field}: the stack runs an earlier release of fanfold, which would ignore this. Deploy it again with this release, which keeps its runs and models.`,
    { field },
  );
}

export function checkStackKnows(settings: StackSettings, experiment: Experiment): void {
  for (const field of laterFields(experiment)) checkStackHeeds(settings, field);
}
