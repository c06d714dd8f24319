// Named models: a pointer for each name, with its history.
import { setTimeout as sleep } from "node:timers/promises";
import { mapConcurrently } from "../../base/concurrency.ts";
import { ConflictError, InputError, NotFoundError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { getDocument, putDocument } from "../../store/documents.ts";
import type { Store } from "../../store/store.ts";

export const MODEL_NAME = /^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$/;
export const MODEL_NAME_RULE =
  'a model\'s name has up to 64 letters, digits, ".", "_" and "-", and starts with a letter or digit';

const FOLDER = "models";
const ATTEMPTS = 20;

export interface ModelVersion {
  /** Versions count from 1. */
  readonly version: number;
  /** The run whose model this is. */
  readonly runId: string;
  readonly at: string;
  readonly reason: string;
  /** If this version is a rollback, the version that it brought back. */
  readonly restores?: number;
}

export interface NamedModel {
  readonly name: string;
  /** Oldest first. The last is the current one. */
  readonly history: readonly ModelVersion[];
}

export const currentVersion = ({ history }: NamedModel): ModelVersion => history[history.length - 1];

function keyOf(name: string): string {
  if (MODEL_NAME.test(name)) return `${FOLDER}/${name}.json`;
  throw new InputError(`${quote(name)} cannot be used: ${MODEL_NAME_RULE}.`, { field: "name" });
}

const noSuchModel = (name: string) =>
  new NotFoundError(`there is no model named ${quote(name)}. \`fanfold models\` lists those that there are.`, {
    field: "name",
  });

export async function readNamedModel(store: Store, name: string): Promise<NamedModel> {
  const named = await getDocument<NamedModel>(store, keyOf(name));
  if (named) return { name, history: named.history };
  throw noSuchModel(name);
}

export async function listNamedModels(store: Store): Promise<NamedModel[]> {
  const names = (await store.list(FOLDER)).map(({ key }) => key.slice(FOLDER.length + 1, -".json".length));
  return mapConcurrently(
    names.filter((name) => MODEL_NAME.test(name)),
    16,
    (name) => readNamedModel(store, name),
  );
}

export type Move = Omit<ModelVersion, "version" | "at">;

/** Moves a name by conditional write. `decide` is asked again if someone else moves it first; undefined leaves it be. */
export async function moveName(
  store: Store,
  name: string,
  decide: (history: readonly ModelVersion[]) => Move | undefined | Promise<Move | undefined>,
): Promise<NamedModel> {
  const key = keyOf(name);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    // The version is taken before the content, so a change between the two makes the write fail rather than be lost.
    const seen = await store.head(key);
    const history = seen ? (await readNamedModel(store, name)).history : [];
    const move = await decide(history);
    if (!move) return { name, history };
    const moved = {
      name,
      history: [...history, { version: history.length + 1, at: new Date().toISOString(), ...move }],
    };
    if (await putDocument(store, key, moved, seen ? { ifVersion: seen.version } : { ifAbsent: true })) return moved;
    await sleep(Math.random() * 20 * attempt);
  }
  throw new ConflictError(`the model ${quote(name)} is being moved by others. Try again.`);
}

/** Goes back to `version`, or to the one before the current. Each further rollback goes one further back. */
export function rollBack(store: Store, name: string, version?: number): Promise<NamedModel> {
  return moveName(store, name, (history) => {
    if (history.length === 0) throw noSuchModel(name);
    const original = (entry: ModelVersion): ModelVersion =>
      entry.restores ? original(history[entry.restores - 1]) : entry;
    const target = history[(version ?? original(currentVersion({ name, history })).version - 1) - 1];
    if (target)
      return { runId: target.runId, reason: `rolled back to version ${target.version}`, restores: target.version };
    const cause =
      version === undefined ? "has no earlier version" : `has versions 1 to ${history.length}, not ${version}`;
    throw new InputError(`the model ${quote(name)} ${cause}.`, { field: "version" });
  });
}
