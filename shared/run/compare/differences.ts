// What differs between experiments, by the place where a user would edit it.
import { canonicalJson, isRecord } from "../../base/json.ts";
import type { Experiment } from "../experiment/schema.ts";

export interface Difference {
  /** Such as `pipeline.lr.regParam` or `validation.numFolds`. */
  readonly setting: string;
  /** The setting's value in each run. Null where a run does not have the setting. */
  readonly values: readonly unknown[];
}

type Setting = [name: string, value: unknown];

const isStage = (value: unknown): value is { id?: string; type: string } =>
  isRecord(value) && typeof value.type === "string";

/** Stages go by id, or else by type, so that one more stage does not make all those after it differ. */
function stageSettings(path: string, stages: readonly { id?: string; type: string }[]): Setting[] {
  const seen = new Map<string, number>();
  const names = stages.map(({ id, type }) => {
    const count = (seen.get(id ?? type) ?? 0) + 1;
    seen.set(id ?? type, count);
    return count === 1 ? (id ?? type) : `${id ?? type}[${count}]`;
  });
  return [[path, names], ...stages.flatMap(({ id: _, ...stage }, at) => settingsAt(`${path}.${names[at]}`, stage))];
}

function settingsAt(path: string, value: unknown): Setting[] {
  if (Array.isArray(value) && value.length > 0 && value.every(isStage)) return stageSettings(path, value);
  if (!isRecord(value)) return [[path, value]];
  return Object.entries(value).flatMap(([key, item]) => settingsAt(key === "params" ? path : `${path}.${key}`, item));
}

function settingsOf({ name: _, grid, ...rest }: Experiment): Map<string, unknown> {
  const grids = [grid].flat();
  const domains = grids.flatMap((each, at) =>
    Object.entries(each).map(([key, domain]): Setting => [`grid${grids.length > 1 ? `[${at}]` : ""}.${key}`, domain]),
  );
  return new Map([...Object.entries(rest).flatMap(([key, value]) => settingsAt(key, value)), ...domains]);
}

export function differencesOf(experiments: readonly Experiment[]): Difference[] {
  const all = experiments.map(settingsOf);
  const names = new Set(all.flatMap((settings) => [...settings.keys()]));
  const differs = (setting: string) => {
    // A stage's params are compared among the runs that have it. That the others lack it shows in its type.
    const type = setting.replace(/\.[^.]*$/, ".type");
    const having = type !== setting && names.has(type) ? all.filter((each) => each.has(type)) : all;
    return new Set(having.map((each) => canonicalJson(each.get(setting) ?? null))).size > 1;
  };
  return [...names]
    .filter(differs)
    .map((setting) => ({ setting, values: all.map((each) => each.get(setting) ?? null) }));
}
