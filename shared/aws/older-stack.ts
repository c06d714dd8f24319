// A stack does not check a stored experiment's keys again, so it would silently ignore one that came after its release.
// An older stack is therefore sent only what stack-releases.ts lists for it.
import { InputError } from "../base/errors.ts";
import { isRecord } from "../base/json.ts";
import { classOfType } from "../persistence/registry.ts";
import type { Experiment } from "../run/experiment/schema.ts";
import { tuningOf } from "../run/experiment/to-tuning.ts";
import { BUILT_IN } from "../stages/built-in.ts";
import type { StackSettings } from "./settings.ts";
import { ANY, earlierReleaseOf, type StackRelease } from "./stack-releases.ts";

/** Top-level keys that change neither a model nor a score. A stack that lacks one is sent the experiment without it. */
const DISPENSABLE_KEYS = ["columnImportance", "reuseFits"];

interface Lack {
  readonly field: string;
  /** What the stack would do, or fail to do, as the end of a sentence. */
  readonly effect: string;
}

const WOULD_IGNORE = "would ignore this";

const tooOld = ({ field, effect }: Lack) =>
  new InputError(
    `${field}: the stack runs an earlier release of fanfold, which ${effect}. Deploy it again with this release, which keeps its runs and models.`,
    { field },
  );

const below = (path: string, key: string) => (path ? `${path}.${key}` : key);

/** `path` is `field` without the places in lists: `pipeline.params` for `pipeline[2].params`. */
function unknownKeys(release: StackRelease, value: unknown, path = "", field = ""): Lack[] {
  const known = release.keys[path] ?? [];
  if (known === ANY) return [];
  if (Array.isArray(value)) return value.flatMap((item, at) => unknownKeys(release, item, path, `${field}[${at}]`));
  if (typeof value === "string" && release.choices[path]?.includes(value) === false)
    return [{ field, effect: `does not know ${JSON.stringify(value)}` }];
  if (!isRecord(value)) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    known.includes(key)
      ? unknownKeys(release, item, below(path, key), below(field, key))
      : [{ field: below(field, key), effect: WOULD_IGNORE }],
  );
}

/** A user's own stage is deployed with the stack, and may have a name that a built-in one has since been given. */
const isBuiltIn = (type: string) => BUILT_IN.has(type) && BUILT_IN.get(type)?.() === classOfType(type);

/** Stages may stand at any depth: in the pipeline, in another stage's params, or in the grid. */
function unknownTypes(release: StackRelease, value: unknown, field: string): Lack[] {
  if (Array.isArray(value)) return value.flatMap((item, at) => unknownTypes(release, item, `${field}[${at}]`));
  if (!isRecord(value)) return [];
  const { type } = value;
  if (typeof type === "string" && !release.types.includes(type) && isBuiltIn(type))
    return [{ field: below(field, "type"), effect: `has no ${type}` }];
  return Object.entries(value).flatMap(([key, item]) =>
    unknownTypes(release, item, key.includes(".") ? `${field}[${JSON.stringify(key)}]` : below(field, key)),
  );
}

/** The experiment as the stack is to be sent it. Throws an InputError if it needs something that the stack lacks. */
export function experimentForStack(settings: StackSettings, experiment: Experiment): Experiment {
  const release = earlierReleaseOf(settings);
  if (!release) return experiment;
  const isSent = (key: string) => release.keys[""].includes(key) || !DISPENSABLE_KEYS.includes(key);
  const sent = Object.fromEntries(Object.entries(experiment).filter(([key]) => isSent(key))) as Experiment;
  const { pipeline, grid, evaluator, metrics } = sent;
  const [lack] = [...unknownKeys(release, sent), ...unknownTypes(release, { pipeline, grid, evaluator, metrics }, "")];
  if (!lack) return sent;
  // A misspelt param is unknown to this release too, which has a better message for it.
  tuningOf(experiment);
  throw tooOld(lack);
}

export function checkStackTakesNewLimit(settings: StackSettings): void {
  if (earlierReleaseOf(settings)?.takesNewCostLimit === false)
    throw tooOld({ field: "maxCostUsd", effect: WOULD_IGNORE });
}
