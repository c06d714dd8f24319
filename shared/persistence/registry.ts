import { InputError } from "../base/errors.ts";
import type { Declaration } from "../params/declaration.ts";
import type { PersistentClass } from "./saved-form.ts";
import { offerSparkIo } from "./spark-io.ts";

/** Gives a stage's class. The command runs a built-in stage's module only then, which keeps its start short. */
export type ClassLoader = () => PersistentClass;

const loaders = new Map<string, ClassLoader>();
const classes = new Map<string, PersistentClass>();

const isStageClass = (value: unknown): value is PersistentClass =>
  typeof value === "function" && typeof (value as Partial<PersistentClass>).declaration?.type === "string";

export function registerLoaders(byType: ReadonlyMap<string, ClassLoader>): void {
  for (const [type, load] of byType) loaders.set(type, load);
}

function keep(stageClass: PersistentClass): void {
  classes.set(stageClass.declaration.type, stageClass);
  offerSparkIo(stageClass);
}

/** Makes stages, models and evaluators known to experiments and to `load`. Takes a list, or a module's exports. */
export function registerStages(exported: readonly unknown[] | object): void {
  for (const stageClass of Object.values(exported).filter(isStageClass)) {
    const { type } = stageClass.declaration;
    if ((classOfType(type) ?? stageClass) !== stageClass) {
      throw new InputError(`two stages are named ${type}. Give yours another type.`);
    }
    keep(stageClass);
  }
}

/** For tests, whose files share a process and must not see each other's stages. */
export function unregisterStage(type: string): void {
  classes.delete(type);
}

export function classOfType(type: string): PersistentClass | undefined {
  const load = loaders.get(type);
  if (load && !classes.has(type)) keep(load());
  return classes.get(type);
}

/** The user's own, and those of the built-in ones that have been asked for. */
export const loadedClasses = (): PersistentClass[] => [...classes.values()];

/** This loads every stage, so prefer `classOfType`. */
export function registeredClasses(): PersistentClass[] {
  for (const type of loaders.keys()) classOfType(type);
  return loadedClasses();
}

/** The `class` in saved metadata. For a stage that Spark lacks it is one that Spark's own error will name. */
export const savedClassName = ({ spark, type }: Declaration): string => spark ?? `fanfold.${type}`;
